/** A mean, and its standard error from the scatter of blocks. With one block the error is NaN. */
export interface Estimate {
  readonly value: number;
  readonly error: number;
}

export interface Profile {
  readonly values: number[];
  readonly errors: number[];
}

/** @internal */
export const total = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

/** @internal Statistics of quantities that have a value in each block. Blocks count by their number of frames. */
export class BlockStatistics {
  readonly count: number;
  private readonly weights: readonly number[];

  /** Each `merge` neighbouring blocks are taken as one. Any that are left over join the last. */
  constructor(
    private readonly frames: readonly number[],
    private readonly merge: number,
  ) {
    this.count = Math.floor(frames.length / merge);
    const all = total(frames);
    this.weights = this.sumsOf(frames).map((count) => count / all);
  }

  private sumsOf(byBlock: readonly number[]): number[] {
    const { count, merge } = this;
    return Array.from({ length: count }, (_, joined) =>
      total(byBlock.slice(merge * joined, joined + 1 < count ? merge * (joined + 1) : undefined)),
    );
  }

  merged(byBlock: readonly number[]): number[] {
    const frames = this.sumsOf(this.frames);
    return this.sumsOf(byBlock.map((value, block) => value * this.frames[block])).map(
      (sum, joined) => sum / frames[joined],
    );
  }

  estimate(byBlock: readonly number[]): Estimate {
    const { weights, count } = this;
    const values = this.merged(byBlock);
    const value = total(values.map((each, block) => weights[block] * each));
    const scatter = total(values.map((each, block) => weights[block] * (each - value) ** 2));
    return { value, error: count > 1 ? Math.sqrt(scatter / (count - 1)) : Number.NaN };
  }

  /** Of each place in a profile. */
  profile(byBlock: readonly (readonly number[])[]): { values: number[]; errors: number[] } {
    const estimates = byBlock[0].map((_, place) => this.estimate(byBlock.map((profile) => profile[place])));
    return { values: estimates.map(({ value }) => value), errors: estimates.map(({ error }) => error) };
  }
}

/** @internal The correlation of each block with the next, less the bias of -1/n that independent blocks show. */
export function lagCorrelation(byBlock: readonly number[]): number {
  const mean = total(byBlock) / byBlock.length;
  const deviations = byBlock.map((value) => value - mean);
  const variance = total(deviations.map((deviation) => deviation ** 2));
  return variance > 0
    ? total(deviations.slice(1).map((later, block) => later * deviations[block])) / variance + 1 / byBlock.length
    : 0;
}

/** @internal For lists too long to spread into Math.max. */
export const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b), -Infinity);
