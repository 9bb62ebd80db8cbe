import { parentPort } from 'node:worker_threads';
import { workerHandler } from '../parallel/worker.js';

parentPort?.on(
  'message',
  workerHandler(() => parentPort?.postMessage('ready')),
);
