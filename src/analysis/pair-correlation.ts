/** The radial distribution function, over a trajectory. */

import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import * as Portable from '../portable/math.js';
import { indicesWhere, marksOf } from '../system/columns.js';
import { type BeadFrame, beadsOfTypes, noBeads, wrapped } from './beads.js';
import { ballSize } from './bins.js';
import type { Profile } from './block-statistics.js';
import { FrameBlocks, profileOf } from './frame-blocks.js';
import { forEachPairAmong } from './neighbours.js';

export interface PairCorrelationOptions {
  /** At the centre. All, by default. */
  readonly types?: readonly number[];
  /** Around it. The same as at the centre, by default. */
  readonly others?: readonly number[];
  /** By default, 5 mean spacings of the beads in the first frame, or half the box if that is less. */
  readonly cutoff?: number;
  readonly bins?: number;
}

export interface PairCorrelation {
  readonly frames: number;
  readonly blocks: number;
  /** The middles of the bins. */
  readonly radius: number[];
  readonly g: Profile;
  /** The mean number of neighbours up to the outer edge of each bin. */
  readonly coordination: Profile;
  readonly warnings: string[];
}

const DEFAULT_SPACINGS = 5;

function defaultCutoff({ box, count }: BeadFrame): number {
  const spacing = Portable.pow(box.volume / count, 1 / box.dimension);
  return Math.min(DEFAULT_SPACINGS * spacing, ...box.axes.map((axis) => box.widths[axis] / 2));
}

/** Frames count by their number of pairs, so one in which a type is missing does no harm. Bonded pairs are included. */
export function pairCorrelation(frames: Iterable<BeadFrame>, options: PairCorrelationOptions = {}): PairCorrelation {
  const { types, others = types, bins = 100 } = options;
  checkInteger('the number of bins', bins, 1, 100_000);
  // After the pairs in each bin, and those up to it: the centres, and the pairs in a unit of volume of an ideal gas.
  const [CENTRES, IDEAL] = [2 * bins, 2 * bins + 1];
  const averages = new FrameBlocks();
  let [cutoff, dimension, open] = [options.cutoff, 3, false];
  for (const frame of frames) {
    const { box, count } = frame;
    cutoff = checkNumber('the cutoff', cutoff ?? defaultCutoff(frame), 'positive');
    [dimension, open] = [box.dimension, box.axes.some((axis) => !box.isPeriodic(axis))];
    const [centres, around] = [beadsOfTypes(frame, types), beadsOfTypes(frame, others)];
    const [isCentre, isAround] = [marksOf(count, centres), marksOf(count, around)];
    const [sums, perLength] = [new Float64Array(IDEAL + 1), bins / cutoff];
    const members = indicesWhere(count, (index) => isCentre[index] + isAround[index] > 0);
    forEachPairAmong(wrapped(frame), members, cutoff, (first, second, squared) => {
      const bin = Math.min(bins - 1, Math.floor(Math.sqrt(squared) * perLength));
      if (first !== second) sums[bin] += isCentre[first] * isAround[second] + isCentre[second] * isAround[first];
    });
    for (let bin = 0, within = 0; bin < bins; bin++) sums[bins + bin] = within += sums[bin];
    const inBoth = centres.length + around.length - members.length;
    [sums[CENTRES], sums[IDEAL]] = [centres.length, (centres.length * around.length - inBoth) / box.volume];
    averages.add(sums);
  }
  if (averages.mean(CENTRES).value === 0) throw noBeads(types);
  if (averages.mean(IDEAL).value === 0)
    throw new LamellaError(
      'no frame has a pair of the chosen beads',
      'Check the types, and the group that was dumped.',
    );
  const [width, places] = [(cutoff ?? 0) / bins, Array.from({ length: bins }, (_, bin) => bin)];
  const g = places.map((bin) => {
    const { value, error } = averages.mean(bin, IDEAL);
    const shell = ballSize((bin + 1) * width, dimension) - ballSize(bin * width, dimension);
    return { value: value / shell, error: error / shell };
  });
  return {
    ...averages.extent,
    radius: places.map((bin) => (bin + 0.5) * width),
    g: profileOf(g),
    coordination: profileOf(places.map((bin) => averages.mean(bins + bin, CENTRES))),
    warnings: open ? ['the box has faces that are not periodic, and g is not corrected for them'] : [],
  };
}
