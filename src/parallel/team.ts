import { LamellaError } from '../errors.js';
import type { Host, WorkerHandle } from '../host/host.js';
import { JobBoard, type KernelFunction, MAX_ITEMS } from './board.js';
import { instantiate, type LoadMessage } from './worker.js';

/** A promise only if there is something to wait for, so that an ordinary step allocates nothing. */
export type Pending = Promise<void> | undefined;

const PATIENCE_MS = 20;

/** Threads that run kernels on one shared memory. The calling thread leads, and works as thread 0. */
export class Team {
  private readonly board: JobBoard;
  private readonly workers: WorkerHandle[];
  private kernels: KernelFunction[] = [];
  private failure: LamellaError | undefined;
  private unacknowledged = 0;
  private onNews = (): void => undefined;

  constructor(
    private readonly host: Host,
    private readonly memory: WebAssembly.Memory,
    readonly size: number,
  ) {
    this.board = JobBoard.forThreads(size);
    this.workers = Array.from({ length: size - 1 }, (_, index) =>
      host.startWorker({
        message: () => {
          this.unacknowledged--;
          this.onNews();
        },
        stopped: (reason) => {
          this.failure ??= new LamellaError(
            `worker thread ${index + 1} died: ${reason}`,
            'Check that the machine has memory to spare, or run on one thread.',
          );
          this.onNews();
        },
      }),
    );
    this.keepAlive(false);
  }

  /** Replaces the kernels on every thread. A kernel's number is its index in the module. */
  async load(module: WebAssembly.Module): Promise<void> {
    const { memory, board } = this;
    board.announceMail();
    this.unacknowledged = this.workers.length;
    for (const [index, worker] of this.workers.entries()) {
      worker.post({ board: board.buffer, thread: index + 1, memory, module } satisfies LoadMessage);
    }
    this.kernels = instantiate(module, memory);
    this.keepAlive(true);
    while (this.unacknowledged > 0 && !this.failure) {
      await new Promise<void>((resolve) => {
        this.onNews = resolve;
      });
    }
    this.keepAlive(false);
    if (this.failure) throw this.failure;
  }

  /** Runs a kernel on `items` consecutive items, in any order and on any thread. */
  run(kernel: number, items: number, firstItem = 0): Pending {
    if (this.failure) throw this.failure;
    if (this.size === 1 || items < 2) {
      const doItem = this.kernels[kernel];
      for (let item = 0; item < items; item++) doItem(firstItem + item, 0);
      return undefined;
    }
    if (items > MAX_ITEMS) throw new Error(`A job of ${items} items is too long.`);
    this.board.post(kernel, firstItem, items);
    this.board.work(this.kernels, 0);
    return this.board.waitForJob(PATIENCE_MS) ? undefined : this.waitForStragglers();
  }

  // A worker's death arrives as an event, so the wait has to let events in.
  private async waitForStragglers(): Promise<void> {
    do {
      await this.host.nextTurn();
      if (this.failure) throw this.failure;
    } while (!this.board.waitForJob(PATIENCE_MS));
  }

  private keepAlive(needed: boolean): void {
    for (const worker of this.workers) worker.keepAlive(needed);
  }

  close(): void {
    for (const worker of this.workers) worker.terminate();
  }
}
