/** Errors of quantities that are not means but functions of means, such as variances and fitted parameters. */
import { type Estimate, total } from './block-statistics.js';
import type { Block } from './frame-blocks.js';

export const UNKNOWN: Estimate = { value: Number.NaN, error: Number.NaN };

/** The means over all frames. */
export function meansOf(blocks: readonly Block[]): Float64Array {
  const frames = total(blocks.map((block) => block.frames));
  return blocks[0].sums.map((_, at) => total(blocks.map(({ sums }) => sums[at])) / frames);
}

/** Leaves out each block in turn. For a plain mean this is the error of `BlockStatistics`, with unequal blocks too. */
export function jackknife(blocks: readonly Block[], quantities: (means: Float64Array) => number[]): Estimate[] {
  const [means, all] = [meansOf(blocks), total(blocks.map(({ frames }) => frames))];
  const values = quantities(means);
  if (blocks.length < 2) return values.map((value) => ({ value, error: Number.NaN }));
  const scatter = blocks.map(({ frames, sums }) => {
    const without = quantities(means.map((mean, at) => (all * mean - sums[at]) / (all - frames)));
    return values.map((value, place) => ((value - without[place]) * (all - frames)) ** 2 / (frames * all));
  });
  return values.map((value, place) => ({
    value,
    error: Math.sqrt(total(scatter.map((own) => own[place])) / (blocks.length - 1)),
  }));
}
