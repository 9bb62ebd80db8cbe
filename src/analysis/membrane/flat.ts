/** One frame of a membrane that spans the box: its surfaces, and where each lipid stands in them. */

import type { Axis } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { indicesWhere } from '../../system/columns.js';
import { rowsAt } from '../beads.js';
import { pointsAlong, type Rods, type Seating } from './lipids.js';
import { type Aggregate, median, NoMembrane } from './locate.js';
import { evaluateSurface, fitSurface, type Surface } from './surface.js';
import { type Plane, type Waves, wavesUpTo } from './waves.js';

/** Bounds the cost of a frame in a large patch, whose short waves say little. */
const MOST_WAVES = 400;
/** A surface has two numbers to fix for each wave, and needs several points for each. */
const POINTS_PER_WAVE = 8;
/** Of so many points at random, none falls in a cell once in nine million times. */
const POINTS_PER_CELL = 16;

/** What stays the same from frame to frame. */
export interface Patch {
  readonly across: Axis;
  /** Of the spectrum, up to the wave number `limit`. */
  readonly waves: Waves & { readonly limit: number };
  /** The first of them, which make up the smooth shape that gives normals. */
  readonly smooth: Waves;
}

/** `points` are those of one surface. */
export function planPatch(plane: Plane, across: Axis, points: number, reach: number, smooth: number): Patch {
  const waves = wavesUpTo(plane, reach, Math.min(MOST_WAVES, points / POINTS_PER_WAVE));
  return { across, waves, smooth: wavesUpTo(plane, Math.min(smooth, waves.limit), points / POINTS_PER_WAVE / 2) };
}

/** A surface is not fixed where it has no points, and the area of the box is then not that of the membrane. */
function checkCovered({ edges, area }: Plane, charted: Float64Array): void {
  const side = Math.sqrt((3 * POINTS_PER_CELL * area) / charted.length);
  const [rows, columns] = edges.map((edge) => Math.max(1, Math.floor(Portable.hypot(...edge) / side)));
  const filled = new Uint8Array(rows * columns);
  const cell = (fraction: number, cells: number): number =>
    Math.floor((fraction - Math.floor(fraction)) * cells) % cells;
  for (let at = 0; at < charted.length; at += 3)
    filled[cell(charted[at], rows) * columns + cell(charted[at + 1], columns)] = 1;
  if (filled.includes(0)) throw new NoMembrane('the membrane has a hole', 'Lower the tension, or the area of the box.');
}

export function flatSheet(plane: Plane, { waves }: Patch, { members, positions }: Aggregate): Surface {
  const charted = plane.chart(positions);
  checkCovered(plane, charted);
  const surface = fitSurface(waves, charted);
  if (surface.scatter < plane.area / members.length) return surface;
  throw new NoMembrane(
    'the beads form a layer that is more than one bead thick',
    'For lipids, dump the column mol or give --data, and leave out --sheet.',
  );
}

export interface FlatBilayer extends Seating {
  /** Through the points halfway from tails to head, in the upper and the lower leaflet. */
  readonly surfaces: readonly Surface[];
  /** Between the heads, along the local normal. */
  readonly thickness: number;
}

export const noBilayer = (): NoMembrane =>
  new NoMembrane(
    'the lipids do not form two leaflets with their heads outside',
    'Check that --heads and --tails are the right way round.',
  );

/** Of the usual height of a head above the middle: lower ones are on their way across, and higher ones have left. */
const [SEATED_FROM, LEFT_FROM] = [0.5, 2];

/** The side of each member, and those of each leaflet that are seated, by the heights of their heads. */
function seatMembers(heights: Float64Array, rises: Float64Array): { sides: Int8Array; leaflets: Int32Array[] } {
  const usual = median(heights.map(Math.abs));
  const sides = Int8Array.from(heights, (height) => (Math.abs(height) > LEFT_FROM * usual ? 0 : height < 0 ? -1 : 1));
  const leaflets = [1, -1].map((side) =>
    indicesWhere(
      heights.length,
      (row) => sides[row] === side && side * heights[row] > SEATED_FROM * usual && side * rises[row] > 0,
    ),
  );
  const [upper, lower] = leaflets.map(({ length }) => length / heights.length);
  if (Math.min(upper, lower) < 0.2 || upper + lower < 0.75) throw noBilayer();
  return { sides, leaflets };
}

export function flatBilayer(plane: Plane, { waves, smooth }: Patch, rods: Rods, aggregate: Aggregate): FlatBilayer {
  const { members, positions } = aggregate;
  const [tails, sites, heads] = [0, 0.5, 1].map((share) =>
    plane.chart(pointsAlong(rods.axes, members, positions, share)),
  );
  checkCovered(plane, tails);
  const rough = evaluateSurface(smooth, fitSurface(smooth, tails).amplitudes, heads);
  const above = (below: Float64Array): Float64Array =>
    new Float64Array(members.length).map((_, row) => heads[3 * row + 2] - below[3 * row + 2]);
  const own = seatMembers(above(rough), above(tails));
  const surfaces = own.leaflets.map((rows) => fitSurface(waves, rowsAt(sites, rows)));

  const [upper, lower] = surfaces.map(({ amplitudes }) => amplitudes);
  const middle = evaluateSurface(
    smooth,
    upper.map((part, at) => (part + lower[at]) / 2),
    heads,
  );
  const [sides, seated] = [new Int8Array(rods.count), new Uint8Array(rods.count)];
  const [normals, heights] = [new Float64Array(3 * rods.count), above(middle)];
  const [{ normal, duals }, local] = [plane, new Float64Array(3)];
  for (let row = 0; row < members.length; row++) {
    if (own.sides[row] === 0) continue;
    for (let axis = 0; axis < 3; axis++)
      local[axis] = normal[axis] - middle[3 * row] * duals[0][axis] - middle[3 * row + 1] * duals[1][axis];
    const length = Math.sqrt(local[0] ** 2 + local[1] ** 2 + local[2] ** 2);
    for (let axis = 0; axis < 3; axis++) normals[3 * members[row] + axis] = local[axis] / length;
    heights[row] /= length;
    sides[members[row]] = own.sides[row];
  }
  const [top, bottom] = own.leaflets.map((rows) => rows.reduce((sum, row) => sum + heights[row], 0) / rows.length);
  for (const rows of own.leaflets) for (const row of rows) seated[members[row]] = 1;
  return { sides, seated, normals, surfaces, thickness: top - bottom };
}
