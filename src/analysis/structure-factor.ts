/** S(k) = <|sum of exp(i k . r)|^2> / N on the wavevectors of the box, averaged over shells and frames. */

import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { type Axis, triple } from '../kernel/vector.js';
import { reciprocalOf } from '../mesh/wavevectors.js';
import * as Portable from '../portable/math.js';
import type { Box } from '../system/box.js';
import { type BeadFrame, beadsOfTypes, noBeads, rowsAt } from './beads.js';
import type { Profile } from './block-statistics.js';
import { DensityWaves } from './density-waves.js';
import { FrameBlocks, profileOf } from './frame-blocks.js';

export interface StructureOptions {
  /** All, by default. */
  readonly types?: readonly number[];
  /** The greatest wave number. By default, 40 times the least that the first box has. */
  readonly kMax?: number;
  /** Of equal width, from 0 to that. By default each is half as wide as the least wave number. */
  readonly bins?: number;
}

export interface StructureFactor {
  readonly frames: number;
  readonly blocks: number;
  /** The mean length of the wavevectors in each bin that has any. */
  readonly k: number[];
  readonly s: Profile;
  /** How many there are in a frame, with k and -k as one. */
  readonly waves: number[];
  readonly warnings: string[];
}

const DEFAULT_WAVES = 40;
/** The sums of each bin. */
const [POWER, LENGTH, WAVES, WIDTH] = [0, 1, 2, 3];
/** The wavevectors of a box often lie on the edge of a bin, and rounding must not choose the side. */
const EDGE_SLACK = 1e-9;

const periodicAxes = (box: Box): Axis[] => box.axes.filter((axis) => box.isPeriodic(axis));

function leastWaveNumber(box: Box): number {
  const widths = periodicAxes(box).map((axis) => box.widths[axis]);
  if (widths.length > 0) return (2 * Math.PI) / Math.max(...widths);
  throw new LamellaError('the box has no periodic edge, and so no wavevectors', 'Use the radial distribution.');
}

async function sumsOf(
  frame: BeadFrame,
  members: Int32Array,
  waves: DensityWaves,
  kMax: number,
  bins: number,
): Promise<Float64Array> {
  const [{ box }, sums] = [frame, new Float64Array(WIDTH * bins)];
  if (members.length === 0) return sums;
  // The wave number along an edge e is k . e / 2 pi.
  const reach = triple((axis) => {
    const edge = Portable.hypot(...box.matrix.map((row) => row[axis]));
    return periodicAxes(box).includes(axis) ? Math.floor((kMax * edge) / (2 * Math.PI) + EDGE_SLACK) : 0;
  });
  const points = { box, count: members.length, positions: rowsAt(frame.positions, members) };
  const [powerAt, [[xa], [ya, yb], [za, zb, zc]]] = [await waves.transform(points, reach), reciprocalOf(box)];
  for (let c = 0; c <= reach[2]; c++) {
    for (let b = c ? -reach[1] : 0; b <= reach[1]; b++) {
      for (let a = b || c ? -reach[0] : 1; a <= reach[0]; a++) {
        const k = Math.sqrt((xa * a) ** 2 + (ya * a + yb * b) ** 2 + (za * a + zb * b + zc * c) ** 2);
        const bin = Math.max(0, Math.floor((k * bins) / kMax - EDGE_SLACK));
        if (bin >= bins) continue;
        sums[WIDTH * bin + POWER] += powerAt(a, b, c) / members.length;
        sums[WIDTH * bin + LENGTH] += k;
        sums[WIDTH * bin + WAVES]++;
      }
    }
  }
  return sums;
}

export async function structureFactor(
  frames: Iterable<BeadFrame>,
  options: StructureOptions = {},
): Promise<StructureFactor> {
  const [averages, waves] = [new FrameBlocks(), new DensityWaves()];
  let [{ kMax, bins = 0 }, open, filled] = [options, false, 0];
  if (options.bins !== undefined) checkInteger('the number of bins', bins, 1, 100_000);
  for (const frame of frames) {
    const [least, members] = [leastWaveNumber(frame.box), beadsOfTypes(frame, options.types)];
    kMax = checkNumber('the greatest wave number', kMax ?? DEFAULT_WAVES * least, 'positive');
    if (kMax < least * (1 - EDGE_SLACK))
      throw new LamellaError(`the box has no wave number up to ${kMax}`, `Give more than ${least.toPrecision(4)}.`);
    bins ||= Math.min(100_000, Math.round((2 * kMax) / least));
    averages.add(await sumsOf(frame, members, waves, kMax, bins));
    [open, filled] = [periodicAxes(frame.box).length < frame.box.dimension, filled + Math.sign(members.length)];
  }
  const { extent } = averages;
  if (filled === 0) throw noBeads(options.types);
  const starts = Array.from({ length: bins }, (_, bin) => WIDTH * bin).filter((at) => averages.mean(at + WAVES).value);
  return {
    ...extent,
    k: starts.map((at) => averages.mean(at + LENGTH, at + WAVES).value),
    s: profileOf(starts.map((at) => averages.mean(at + POWER, at + WAVES))),
    waves: starts.map((at) => Number(((averages.mean(at + WAVES).value * extent.frames) / filled).toPrecision(12))),
    warnings: open ? ['only wavevectors with no wave along the edges that are not periodic are taken'] : [],
  };
}
