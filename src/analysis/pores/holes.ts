/** The holes in a flat membrane, seen from above: where the tails have less than half of their usual areal density. */

import { LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import { type Beads, beadsOfTypes, noBeads } from '../beads.js';

export interface HoleOptions {
  /** The types of the tails. */
  readonly tails: readonly number[];
  /** The standard deviation of the Gaussian that smooths the density: by default, twice the lateral spacing of the tails. */
  readonly smoothing?: number;
}

export interface Holes {
  /** Of circles with the areas of the pores, from the largest down. */
  readonly radii: number[];
  /** Whether a gap runs right across the box, which makes the membrane a ribbon or a patch. */
  readonly isTorn: boolean;
}

/** Below this share of the usual density, a dip is a hole and no thin spot. */
const EMPTY = 0.15;
/** Tails whose circular mean along z is shorter than this form no layer. */
const LEAST_ORDER = 0.3;
const MOST_CELLS = 2 ** 24;

type Counts = readonly [number, number];

const around = (cell: number, count: number): number => ((cell % count) + count) % count;

function checkFlat({ box, positions }: Beads, tails: Int32Array, types: readonly number[]): void {
  if (box.dimension === 2 || !box.isPeriodic(0) || !box.isPeriodic(1) || box.tilt.some((tilt) => tilt !== 0))
    throw new LamellaError('pores are found only in an upright box that is periodic in x and y', 'Run in such a box.');
  if (tails.length === 0) throw noBeads(types);
  if (!box.isPeriodic(2)) return;
  const [cosine, sine] = [Portable.cos, Portable.sin].map((part) =>
    tails.reduce((sum, index) => sum + part((2 * Math.PI * positions[3 * index + 2]) / box.lengths[2]), 0),
  );
  if (Portable.hypot(cosine, sine) > LEAST_ORDER * tails.length) return;
  throw new LamellaError(
    `the beads of type ${types.join(' and ')} form no flat membrane normal to z`,
    'Name the types of the tails, in a trajectory of one membrane that lies along x and y.',
  );
}

/** `width` is in cells. */
function smoothed(field: Float64Array, [columns, rows]: Counts, axis: 0 | 1, width: number): Float64Array {
  const result = new Float64Array(field.length);
  for (let shift = -Math.ceil(3.5 * width); shift <= Math.ceil(3.5 * width); shift++) {
    const weight = Portable.exp(-0.5 * (shift / width) ** 2);
    for (let y = 0; y < rows; y++) {
      const [from, along] = axis === 0 ? [y, around(shift, columns)] : [around(y + shift, rows), 0];
      for (let x = 0; x < columns; x++)
        result[y * columns + x] += weight * field[from * columns + ((x + along) % columns)];
    }
  }
  return result;
}

/** Each connected set of cells below a level. One that meets its own image reaches across the box. */
function* basins(
  field: Float64Array,
  [columns, rows]: Counts,
  level: number,
): Generator<{ cells: number; least: number; wraps: boolean }> {
  const [seen, places] = [new Uint8Array(field.length), new Int32Array(2 * field.length)];
  for (let start = 0; start < field.length; start++) {
    if (seen[start] || field[start] >= level) continue;
    const basin = { cells: 0, least: Infinity, wraps: false };
    const waiting = [[start % columns, Math.floor(start / columns)]];
    for (let next = waiting.pop(); next; next = waiting.pop()) {
      const [x, y] = next;
      const cell = around(y, rows) * columns + around(x, columns);
      if (field[cell] >= level) continue;
      if (seen[cell]) {
        basin.wraps ||= places[2 * cell] !== x || places[2 * cell + 1] !== y;
        continue;
      }
      seen[cell] = 1;
      places.set(next, 2 * cell);
      basin.cells++;
      basin.least = Math.min(basin.least, field[cell]);
      waiting.push([x + 1, y], [x - 1, y], [x, y + 1], [x, y - 1]);
    }
    yield basin;
  }
}

export function findHoles(beads: Beads, options: HoleOptions): Holes {
  const [tails, { lo, lengths }] = [beadsOfTypes(beads, options.tails), beads.box];
  checkFlat(beads, tails, options.tails);
  const area = lengths[0] * lengths[1];
  const { smoothing = 2 * Math.sqrt(area / tails.length) } = options;
  const counts: Counts = [Math.ceil((3 * lengths[0]) / smoothing), Math.ceil((3 * lengths[1]) / smoothing)];
  if (!(Math.min(...counts) >= 12 && counts[0] * counts[1] <= MOST_CELLS)) {
    throw new LamellaError(
      `a smoothing of ${smoothing} does not suit a membrane of ${lengths[0]} x ${lengths[1]}`,
      'Give a length of about the spacing of the lipids, in a box that is at least four times as wide.',
    );
  }
  let field: Float64Array = new Float64Array(counts[0] * counts[1]);
  const cellOf = (index: number, axis: 0 | 1): number =>
    around(Math.floor(((beads.positions[3 * index + axis] - lo[axis]) * counts[axis]) / lengths[axis]), counts[axis]);
  for (const index of tails) field[cellOf(index, 1) * counts[0] + cellOf(index, 0)]++;
  for (const axis of [0, 1] as const) field = smoothed(field, counts, axis, (smoothing * counts[axis]) / lengths[axis]);

  const mean = field.reduce((a, b) => a + b) / field.length;
  const covered = field.filter((density) => density > mean / 2).sort();
  const usual = covered[covered.length >> 1];
  const holes = [...basins(field, counts, usual / 2)].filter(({ least }) => least < EMPTY * usual);
  // Smoothing draws the half level of a circle inwards, by smoothing^2 in the square of the radius.
  const radii = holes.flatMap(({ cells, wraps }) =>
    wraps ? [] : Math.sqrt((area * cells) / (Math.PI * field.length) + smoothing ** 2),
  );
  return { radii: radii.sort((a, b) => b - a), isTorn: holes.some(({ wraps }) => wraps) };
}
