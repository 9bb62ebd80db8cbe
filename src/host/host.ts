/** All that the engine asks of the platform. Physics reaches files and threads through this and nothing else. */
export interface Host {
  readonly cores: number;
  startWorker(events: WorkerEvents): WorkerHandle;
  /** Resolves once pending events, such as signals and messages, have been handled. */
  nextTurn(): Promise<void>;
  /** A block may be overwritten by the next. */
  readBlocks(path: string): Iterable<Uint8Array>;
  createFile(path: string, mode: FileMode): OutputFile;
  /** Whether two names lead to one file, which need not exist yet. */
  isSameFile(first: string, second: string): boolean;
  /** The HDF5 library, on the same files. It is large, so it is loaded when first needed. */
  hdf5(): Promise<Hdf5>;
}

export type Hdf5 = typeof import('h5wasm');

/** With `replace`, an older file of the same name stays whole until the new one is closed. */
export type FileMode = 'truncate' | 'append' | 'replace';

export interface WorkerEvents {
  message(): void;
  /** The worker has ended, for whatever reason. */
  stopped(reason: string): void;
}

export interface WorkerHandle {
  post(message: unknown): void;
  /** Whether the worker keeps the program from exiting. */
  keepAlive(needed: boolean): void;
  terminate(): void;
}

export interface OutputFile {
  write(text: string): void;
  close(): void;
}

let installed: Host | undefined;

/** Called by the package's entry point for its platform. */
export function useHost(host: Host): void {
  installed = host;
}

export function currentHost(): Host {
  if (!installed) throw new Error('No host is installed: import the package through its entry point.');
  return installed;
}
