/**
 * A pattern in a periodic cell can be shifted at no cost, except that the nodes pull on it very slightly. An iteration would
 * creep after that pull for ever, so it is taken out of the residual.
 */
import type { Point } from '../system/box.js';
import { addScaled, dot, norm, scale } from './numerics/vectors.js';
import { indicesOf } from './periodic/symmetry.js';

/** For each site, the one before it and the one after it along an axis. */
export type Neighbours = readonly [Int32Array, Int32Array];

export function neighboursAlong(axis: number, counts: Point, nodeOf: Int32Array, siteOf: Int32Array): Neighbours {
  const [count, stride] = [counts[axis], [1, counts[0], counts[0] * counts[1]][axis]];
  const [before, after] = [count - 1, 1].map((by) =>
    nodeOf.map((node) => {
      const index = indicesOf(node, counts)[axis];
      return siteOf[node + stride * (((index + by) % count) - index)];
    }),
  );
  return [before, after];
}

/** Orthonormal changes of some arrays, one after another, that shift them all. Axes along which they are level give none. */
export function shiftsOf(arrays: readonly Float64Array[], axes: readonly Neighbours[]): Float64Array[] {
  const shifts: Float64Array[] = [];
  for (const [before, after] of axes) {
    const slope = new Float64Array(arrays.length * before.length);
    for (const [place, values] of arrays.entries())
      for (let site = 0; site < before.length; site++)
        slope[place * before.length + site] = values[after[site]] - values[before[site]];
    removeShifts(slope, shifts);
    if (norm(slope) > 1e-4 * Math.sqrt(slope.length)) shifts.push(scale(slope, 1 / norm(slope)));
  }
  return shifts;
}

export function removeShifts(values: Float64Array, shifts: readonly Float64Array[]): void {
  for (const shift of shifts) addScaled(values, -dot(shift, values), shift);
}
