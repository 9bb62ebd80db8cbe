/** Keeps a long calculation in touch with its caller. */
import { currentHost } from '../host/host.js';

export interface FieldProgress {
  /** What is being solved, if there is more than one thing. */
  readonly stage: string;
  /** In all. */
  readonly iterations: number;
  readonly error: number;
  readonly seconds: number;
}

export interface WatchOptions {
  /** Ends the run after the present iteration. The result then says that it has not converged. */
  readonly signal?: AbortSignal;
  /** About every 50 ms, or after each iteration if they take longer. */
  onProgress?(progress: FieldProgress): void;
}

const TURN_MS = 50;

export class Watch {
  stage = '';
  iterations = 0;
  /** Called in each turn. */
  onTurn: (() => Promise<void>) | undefined;
  private readonly began = performance.now();
  private limit = Infinity;
  private error = NaN;
  private lastTurn = this.began;

  constructor(private readonly options: WatchOptions) {}

  get aborted(): boolean {
    return this.options.signal?.aborted ?? false;
  }

  /** Whether the run has been aborted, or the present state has had all its iterations. */
  get spent(): boolean {
    return this.aborted || this.iterations >= this.limit;
  }

  /** For the next state, whatever detours it takes. */
  allow(iterations: number): void {
    this.limit = this.iterations + iterations;
  }

  /** Counts an iteration, and pauses. */
  readonly tick = (error: number): Promise<boolean> => {
    this.iterations++;
    this.error = error;
    return this.pause().then(() => !this.spent);
  };

  /** Lets other events in if it is time to, and says whether to go on. */
  readonly pause = async (): Promise<boolean> => {
    const { stage, began, error } = this;
    if (performance.now() - this.lastTurn >= TURN_MS) {
      await currentHost().nextTurn();
      this.options.onProgress?.({
        stage,
        error,
        iterations: this.iterations,
        seconds: (performance.now() - began) / 1000,
      });
      await this.onTurn?.();
      this.lastTurn = performance.now();
    }
    return !this.aborted;
  };
}
