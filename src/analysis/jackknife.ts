/** Errors of quantities that are not means but functions of means, such as variances and fitted parameters. */
import { type Estimate, total } from './block-statistics.js';
import type { Block } from './frame-blocks.js';

export const UNKNOWN: Estimate = { value: Number.NaN, error: Number.NaN };

/** The means over all frames. */
export function meansOf(blocks: readonly Block[]): Float64Array {
  const frames = total(blocks.map((block) => block.frames));
  return blocks[0].sums.map((_, at) => total(blocks.map(({ sums }) => sums[at])) / frames);
}

type Quantities = (means: Float64Array) => number[];

/** Each quantity, and for each block what it would have to be there, were the quantity a plain mean. */
export function pseudoValues(blocks: readonly Block[], quantities: Quantities): { value: number; byBlock: number[] }[] {
  const [means, all] = [meansOf(blocks), total(blocks.map(({ frames }) => frames))];
  const values = quantities(means);
  const shifts = blocks.map(({ frames, sums }) => {
    const without =
      frames < all ? quantities(means.map((mean, at) => (all * mean - sums[at]) / (all - frames))) : values;
    return values.map((value, place) => ((value - without[place]) * (all - frames)) / frames);
  });
  return values.map((value, place) => ({ value, byBlock: shifts.map((own) => value + own[place]) }));
}

/** Leaves out each block in turn. For a plain mean this is the error of `BlockStatistics`, with unequal blocks too. */
export function jackknife(blocks: readonly Block[], quantities: Quantities): Estimate[] {
  const all = total(blocks.map(({ frames }) => frames));
  return pseudoValues(blocks, quantities).map(({ value, byBlock }) => {
    const scatter = total(byBlock.map((own, block) => ((own - value) ** 2 * blocks[block].frames) / all));
    return { value, error: blocks.length > 1 ? Math.sqrt(scatter / (blocks.length - 1)) : Number.NaN };
  });
}
