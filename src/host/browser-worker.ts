import { workerHandler } from '../parallel/worker.js';

const handle = workerHandler(() => postMessage('ready'));
addEventListener('message', ({ data }) => handle(data));
