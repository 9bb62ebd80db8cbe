/** How regularly the neighbours of each particle lie around it. */

import { checkInteger, LamellaError } from '../errors.js';
import * as Portable from '../portable/math.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { addHarmonics, cubicInvariant, withNegativeOrders } from './harmonics.js';
import { forEachPair, type NeighbourOptions } from './neighbours.js';

/** Beyond this, the factorials of Wigner's symbols overflow. */
const MAX_DEGREE = 32;
/** A Q below this is rounding, and has no direction to normalise. */
const NO_ORDER = 1e-6;

export interface OrderOptions extends NeighbourOptions {
  /** Only so many neighbours count, and a particle with fewer gets zeros. By default, all within the cutoff count. */
  readonly nearest?: number;
}

/**
 * A row for each member of the group, from dx, dy, dz and r² of each of its neighbours, which may be outside it. As in
 * LAMMPS these point to the member, which sets the sign for odd degrees.
 */
function rowsFromNeighbours(
  state: Configuration,
  system: System,
  { group = 'all', nearest, cutoff, keepExcluded }: OrderOptions,
  columns: number,
  rowOf: (neighbours: Float64Array) => ArrayLike<number>,
): Float64Array {
  if (nearest !== undefined) checkInteger('the number of neighbours', nearest, 1);
  const [search, found, members] = [{ cutoff, keepExcluded }, new Int32Array(state.count), system.groups.test(group)];
  forEachPair(state, system, search, (first, second, squared) => {
    if (squared === 0) return;
    found[first]++;
    found[second]++;
  });
  const starts = new Float64Array(state.count + 1);
  for (const [index, count] of found.entries()) {
    starts[index + 1] = starts[index] + (members(index) && count >= (nearest ?? 0) ? 4 * (nearest ?? count) : 0);
  }
  const [kept, ends] = [new Float64Array(starts[state.count]), starts.slice()];
  const keep = (centre: number, squared: number, dx: number, dy: number, dz: number): void => {
    let place = ends[centre];
    if (place < starts[centre + 1]) ends[centre] += 4;
    else {
      let farthest = squared;
      for (let at = starts[centre]; at < ends[centre]; at += 4) {
        if (kept[at + 3] <= farthest) continue;
        farthest = kept[at + 3];
        place = at;
      }
      if (farthest === squared) return;
    }
    kept[place] = dx;
    kept[place + 1] = dy;
    kept[place + 2] = dz;
    kept[place + 3] = squared;
  };
  forEachPair(state, system, search, (first, second, squared, dx, dy, dz) => {
    if (squared === 0) return;
    keep(first, squared, -dx, -dy, -dz);
    keep(second, squared, dx, dy, dz);
  });
  const rows = new Float64Array(columns * state.count);
  for (let index = 0; index < state.count; index++) {
    if (ends[index] > starts[index]) rows.set(rowOf(kept.subarray(starts[index], ends[index])), columns * index);
  }
  return rows;
}

/** For each particle, the real and imaginary parts of the mean exp(i n theta) in x and y (Nelson and Halperin 1979). */
export function planarOrder(
  state: Configuration,
  system: System,
  { degree, ...options }: OrderOptions & { readonly degree: number },
): Float64Array {
  checkInteger('the degree', degree, 0);
  return rowsFromNeighbours(state, system, options, 2, (neighbours) => {
    const sums = [0, 0];
    for (let at = 0; at < neighbours.length; at += 4) {
      const angle = degree * Portable.atan2(neighbours[at + 1], neighbours[at]);
      sums[0] += Portable.cos(angle);
      sums[1] += Portable.sin(angle);
    }
    return sums.map((sum) => (4 * sum) / neighbours.length);
  });
}

export interface SphericalOrderOptions extends OrderOptions {
  readonly degrees: readonly number[];
  /** Adds W for each degree. */
  readonly cubic?: boolean;
  /** Adds W over the cube of the length of q, for each degree. */
  readonly normalisedCubic?: boolean;
  /** Adds the unit vector q of this degree: real and imaginary parts for m from -l to l. */
  readonly components?: number;
}

/** For each particle, a row that starts with Q for each degree (Steinhardt, Nelson and Ronchetti 1983). */
export function sphericalOrder(state: Configuration, system: System, options: SphericalOrderOptions): Float64Array {
  const { degrees, cubic, normalisedCubic, components } = options;
  for (const degree of degrees) checkInteger('the degree', degree, 0, MAX_DEGREE);
  const shown = components === undefined ? undefined : degrees.indexOf(components);
  if (shown === -1) throw new LamellaError(`${components} is not among the degrees`, 'Add it to them.');
  const invariants = cubic || normalisedCubic ? degrees.map(cubicInvariant) : [];
  const columns =
    degrees.length * (1 + Number(cubic ?? 0) + Number(normalisedCubic ?? 0)) +
    (components === undefined ? 0 : 4 * components + 2);
  return rowsFromNeighbours(state, system, options, columns, (neighbours) => {
    const means = degrees.map((degree) => {
      const sums = new Float64Array(2 * degree + 2);
      for (let at = 0; at < neighbours.length; at += 4) {
        const r = Math.sqrt(neighbours[at + 3]);
        addHarmonics(sums, degree, neighbours[at] / r, neighbours[at + 1] / r, neighbours[at + 2] / r);
      }
      return withNegativeOrders(sums.map((sum) => (4 * sum) / neighbours.length));
    });
    const lengths = means.map((q) => Math.sqrt(q.reduce((sum, part) => sum + part * part, 0)));
    const orders = lengths.map((length, place) => length * Math.sqrt((4 * Math.PI) / (2 * degrees[place] + 1)));
    const inverses = lengths.map((length, place) => (orders[place] < NO_ORDER ? 0 : 1 / length));
    const cubics = invariants.map((invariant, place) => invariant(means[place]));
    return [
      ...orders,
      ...(cubic ? cubics : []),
      ...(normalisedCubic ? cubics.map((w, place) => w * Portable.pow(inverses[place], 3)) : []),
      ...(shown === undefined ? [] : means[shown].map((part) => part * inverses[shown])),
    ];
  });
}
