/** All that the engine asks of the platform. Physics reaches files and threads through this and nothing else. */
export interface Host {
  readonly cores: number;
  startWorker(events: WorkerEvents): WorkerHandle;
  /** Resolves once pending events, such as signals and messages, have been handled. */
  nextTurn(): Promise<void>;
  /** A block may be overwritten by the next. */
  readBlocks(path: string): Iterable<Uint8Array>;
  /** A file whose name ends in .gz is compressed, and is a whole archive after each write. */
  createFile(path: string, mode: FileMode): OutputFile;
  exists(path: string): boolean;
  /** In bytes. Undefined for anything but an ordinary file. */
  fileSize(path: string): number | undefined;
  removeFile(path: string): void;
  renameFile(from: string, to: string): void;
  /** With the folders above it. It may be there already. */
  makeFolder(path: string): void;
  namesIn(folder: string): string[];
  /** Whether two names lead to one file, which need not exist yet. */
  isSameFile(first: string, second: string): boolean;
  /** The HDF5 library, on the same files. It is large, so it is loaded when first needed. */
  hdf5(): Promise<Hdf5>;
}

export type Hdf5 = typeof import('h5wasm');

/**
 * With `replace`, the name shows an older file, or none, until the new one is closed and on the disk. `update` is like
 * `append`, but can also write at a position, and does not share the file with other writers.
 */
export type FileMode = 'truncate' | 'append' | 'update' | 'replace';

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
  /** In bytes. */
  readonly size: number;
  /** Adds to the end, or writes over the bytes from `position` on. Nothing is held back. */
  write(data: string | Uint8Array, position?: number): void;
  /** Cuts the file to this size. Later writes carry on from there. */
  truncate(size: number): void;
  close(): void;
  /** Closes the file, and throws away an unfinished replacement. A failed write does this by itself. */
  discard(): void;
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
