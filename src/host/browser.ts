import { LamellaError } from '../errors.js';
import { FileStore } from './browser-files.js';
import { hdf5On } from './browser-hdf5.js';
import type { Hdf5, Host, WorkerEvents, WorkerHandle } from './host.js';

/** The bundler puts the text of browser-worker.ts here, so that a user's own bundler has no worker file to find. */
declare const WORKER_SOURCE: string;

/** The leader of a team sleeps while it waits, which a page's main thread may not do. */
const hasThreads = globalThis.crossOriginIsolated === true && typeof document === 'undefined';

let workerAddress: string | undefined;

function startWorker(events: WorkerEvents): WorkerHandle {
  if (!hasThreads) {
    throw new LamellaError(
      'in a browser, threads need the engine to run in a worker of a cross-origin isolated page',
      'Leave out the number of threads: results do not depend on it.',
    );
  }
  workerAddress ??= URL.createObjectURL(new Blob([WORKER_SOURCE], { type: 'text/javascript' }));
  const worker = new Worker(workerAddress);
  worker.onmessage = () => events.message();
  worker.onerror = (event) => {
    event.preventDefault();
    events.stopped(event.message || 'it could not be started');
  };
  return {
    post: (message) => worker.postMessage(message),
    keepAlive: () => undefined,
    terminate: () => worker.terminate(),
  };
}

/** By a message, since timers are held back to 4 ms, and in a hidden tab to a second or more. */
function nextTurn(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(undefined);
  });
}

const store = new FileStore();
let hdf5: Promise<Hdf5> | undefined;

/** @internal */
export const browserHost: Host = {
  ...store,
  cores: hasThreads ? navigator.hardwareConcurrency : 1,
  startWorker,
  nextTurn,
  hdf5: () => (hdf5 ??= hdf5On(store)),
};

/** The files that the engine reads and writes in a browser. They last as long as the page or worker that runs it. */
export interface MemoryFiles {
  /** Of all files, in order. */
  paths(): string[];
  read(path: string): Uint8Array<ArrayBuffer>;
  /** Keeps the bytes as they are, and text as UTF-8. */
  write(path: string, data: string | Uint8Array): void;
  remove(path: string): void;
}

export const memoryFiles: MemoryFiles = {
  paths: () => store.paths(),
  read: (path) => store.find(path).contents.read(0, Infinity),
  write(path, data) {
    const file = store.createPlainFile(path, 'replace');
    file.write(data);
    file.close();
  },
  remove: store.removeFile,
};
