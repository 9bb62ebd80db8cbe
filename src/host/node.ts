import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import type { Hdf5, Host, WorkerEvents, WorkerHandle } from './host.js';
import { nodeFiles } from './node-files.js';

function startWorker(events: WorkerEvents): WorkerHandle {
  const worker = new Worker(createRequire(import.meta.url).resolve('#worker'), { execArgv: [] });
  worker.on('message', events.message);
  worker.on('error', (error) => events.stopped(error.message));
  worker.on('exit', (code) => events.stopped(`it exited with code ${code}`));
  return {
    post: (message) => worker.postMessage(message),
    keepAlive: (needed) => (needed ? worker.ref() : worker.unref()),
    terminate: () => void worker.terminate(),
  };
}

async function hdf5(): Promise<Hdf5> {
  const library = await import('h5wasm/node');
  (await library.ready).activate_throwing_error_handler();
  return library;
}

export const nodeHost: Host = {
  cores: availableParallelism(),
  startWorker,
  nextTurn: () => setImmediate(),
  hdf5,
  ...nodeFiles,
};
