/** A kernel does one item of a job. `thread` only selects scratch space: results never depend on it. */
export type KernelFunction = (item: number, thread: number) => void;

export const MAX_ITEMS = 0x7fff;

// Words that different threads write lie a cache line apart.
const LINE = 16;
const [EPOCH, MAIL, KERNEL, FIRST_ITEM] = [0, 1, 2, 3];
const UNFINISHED = LINE;
const SLEEPERS = 2 * LINE;
const LEADER_ASLEEP = 3 * LINE;
const QUEUES = 4 * LINE;

/** Reads of a word before a thread sleeps. The most take some hundred microseconds, which covers the gaps within a step. */
const [FEWEST_SPINS, MOST_SPINS] = [2000, 100_000];

/**
 * The shared words through which threads divide a job. Each thread has a queue of consecutive items, takes from its
 * front, and then steals from the backs of the others. A job ends when its items are done, not when every thread has
 * turned up, so a thread that the system has set aside holds up nobody.
 */
export class JobBoard {
  private readonly words: Int32Array;
  private readonly threads: number;
  private spins = MOST_SPINS;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.words = new Int32Array(buffer);
    this.threads = (this.words.length - QUEUES) / LINE;
  }

  static forThreads(threads: number): JobBoard {
    return new JobBoard(new SharedArrayBuffer(4 * (QUEUES + LINE * threads)));
  }

  get epoch(): number {
    return Atomics.load(this.words, EPOCH);
  }

  /** How many messages each worker has been sent. */
  get mail(): number {
    return Atomics.load(this.words, MAIL);
  }

  post(kernel: number, firstItem: number, items: number): void {
    const { words, threads } = this;
    words[KERNEL] = kernel;
    words[FIRST_ITEM] = firstItem;
    Atomics.store(words, UNFINISHED, items);
    for (let thread = 0; thread < threads; thread++) {
      const front = Math.floor((items * thread) / threads);
      const back = Math.floor((items * (thread + 1)) / threads);
      Atomics.store(words, QUEUES + LINE * thread, front | (back << 16));
    }
    this.wakeWorkers();
  }

  announceMail(): void {
    Atomics.add(this.words, MAIL, 1);
    this.wakeWorkers();
  }

  private wakeWorkers(): void {
    Atomics.add(this.words, EPOCH, 1);
    if (Atomics.load(this.words, SLEEPERS) > 0) Atomics.notify(this.words, EPOCH);
  }

  /** Does items until none is left to claim. */
  work(kernels: readonly KernelFunction[], thread: number): void {
    const { words, threads } = this;
    let done = 0;
    for (let turn = 0; turn < threads; turn++) {
      const queue = QUEUES + LINE * ((thread + turn) % threads);
      for (let item = this.claim(queue, turn > 0); item >= 0; item = this.claim(queue, turn > 0)) {
        // The job is read after the claim, because it cannot change while one of its items is held.
        kernels[words[KERNEL]](words[FIRST_ITEM] + item, thread);
        done++;
      }
    }
    if (done > 0 && Atomics.sub(words, UNFINISHED, done) === done && Atomics.load(words, LEADER_ASLEEP)) {
      Atomics.notify(words, UNFINISHED);
    }
  }

  private claim(queue: number, fromBack: boolean): number {
    for (;;) {
      const range = Atomics.load(this.words, queue);
      const front = range & 0xffff;
      const back = range >>> 16;
      if (front >= back) return -1;
      const rest = fromBack ? range - 0x10000 : range + 1;
      if (Atomics.compareExchange(this.words, queue, range, rest) === range) return fromBack ? back - 1 : front;
    }
  }

  /** Spinning in vain may keep the awaited thread off its core, so a thread that had to sleep soon sleeps sooner. */
  private spinUntil(word: number, value: number, isEqual: boolean): boolean {
    const { words, spins } = this;
    for (let spin = 0; spin < spins; spin++) {
      if ((Atomics.load(words, word) === value) !== isEqual) continue;
      if (spin > 0) this.spins = Math.min(MOST_SPINS, spins + FEWEST_SPINS);
      return true;
    }
    this.spins = Math.max(FEWEST_SPINS, spins >> 1);
    return false;
  }

  /** A worker's wait for the next job or message. */
  waitForNews(epoch: number): void {
    if (this.spinUntil(EPOCH, epoch, false)) return;
    Atomics.add(this.words, SLEEPERS, 1);
    Atomics.wait(this.words, EPOCH, epoch);
    Atomics.sub(this.words, SLEEPERS, 1);
  }

  /** The leader's wait for the other threads. Returns false if the job is still not done after the given time. */
  waitForJob(milliseconds: number): boolean {
    const { words } = this;
    if (this.spinUntil(UNFINISHED, 0, true)) return true;
    Atomics.store(words, LEADER_ASLEEP, 1);
    const unfinished = Atomics.load(words, UNFINISHED);
    if (unfinished > 0) Atomics.wait(words, UNFINISHED, unfinished, milliseconds);
    Atomics.store(words, LEADER_ASLEEP, 0);
    return Atomics.load(words, UNFINISHED) === 0;
  }
}
