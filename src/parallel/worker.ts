import { JobBoard, type KernelFunction } from './board.js';

/** Replaces a worker's kernels. */
export interface LoadMessage {
  readonly board: SharedArrayBuffer;
  readonly thread: number;
  readonly memory: WebAssembly.Memory;
  readonly module: WebAssembly.Module;
}

export function instantiate(module: WebAssembly.Module, memory: WebAssembly.Memory): KernelFunction[] {
  return Object.values(new WebAssembly.Instance(module, { env: { memory } }).exports) as KernelFunction[];
}

/** What a worker does with each message: it loads the kernels, and runs jobs until the next message is due. */
export function workerHandler(acknowledge: () => void): (message: LoadMessage) => void {
  return (message) => {
    const board = new JobBoard(message.board);
    const kernels = instantiate(message.module, message.memory);
    const { mail } = board;
    acknowledge();
    for (let { epoch } = board; board.mail === mail; { epoch } = board) {
      board.work(kernels, message.thread);
      board.waitForNews(epoch);
    }
  };
}
