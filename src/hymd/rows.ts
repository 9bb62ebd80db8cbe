/** The coefficients of HyMD's interactions, as its configurations and topologies write them. */

import type { TomlEntry } from '../formats/toml.js';
import type { FourierTerm } from '../library.js';
import * as Portable from '../portable/math.js';

/** k (x - rest)^2 / 2. An angle's `rest` is in degrees, and its k is for each radian squared. */
export interface Spring {
  readonly rest: number;
  readonly k: number;
}

export type Series = Readonly<Record<FourierTerm, number>>;

/** With the sign of IUPAC, which is the opposite of HyMD's. */
export interface Torsion {
  readonly series?: Series;
  /** The stiffness of the bend, in a peptide's backbone. */
  readonly stiffness?: Series;
  readonly spring?: Spring;
}

export const readBond = ([rest, k]: readonly TomlEntry[]): Spring => ({
  rest: rest.number('nonNegative'),
  k: k.number(),
});

export function readAngle([rest, k]: readonly TomlEntry[]): Spring {
  if (rest.number('nonNegative') > 180) throw rest.wrong('Give an angle from 0 to 180 degrees.');
  return { rest: rest.number(), k: k.number() };
}

/** The amplitudes c and the phases d of a sum of c_n [1 + cos(n phi - d_n)]. */
type Cosines = readonly [c: readonly number[], d: readonly number[]];

// The propensities of Bore, Milano and Cascella (2018).
const HELIX: Cosines = [
  [7.406, -5.298, -2.57, 1.336, 0.739],
  [-0.28632126, 1.2099146, 1.18122138, 0.49075168, 0.98495911],
];
const SHEET: Cosines = [
  [3.77, 5.929, -4.151, -0.846, 0.19],
  [-0.2300693, -0.0583289, 0.99342396, 1.03237971, 2.90160988],
];
const COIL: Cosines = [
  [1.416, -0.739, 0.99, -0.397, 0.136],
  [1.3495933, 0.45649087, 2.30441057, -0.12274901, -0.26179939],
];

function seriesOf(sums: readonly Cosines[]): Series {
  const total = (term: (c: readonly number[], d: readonly number[]) => number): number =>
    sums.reduce((sum, [c, d]) => sum + term(c, d), 0);
  const [a0, a1, a2, a3, a4] = [0, 1, 2, 3, 4].map((n) => total((c, d) => c[n] * Portable.cos(d[n])));
  const [b1, b2, b3, b4] = [1, 2, 3, 4].map((n) => total((c, d) => -c[n] * Portable.sin(d[n])));
  return { a0: a0 + total((c) => c.reduce((a, b) => a + b)), a1, a2, a3, a4, b1, b2, b3, b4 };
}

function readPreset(entry: TomlEntry): Cosines[] {
  const lambda = (entry.isList ? entry.list('[lambda]', [1])[0] : entry).number();
  if (Math.abs(lambda) > 1) throw entry.wrong('Give a lambda from -1, for a helix, to 1, for a sheet.');
  const weighted = ([c, d]: Cosines, weight: number): Cosines => [c.map((amplitude) => weight * amplitude), d];
  return [weighted(lambda < 0 ? HELIX : SHEET, Math.abs(lambda)), weighted(COIL, 1 - Math.abs(lambda))];
}

/** A preset, or amplitudes and phases in turn. */
function readSeries(entries: readonly TomlEntry[]): Series {
  if (entries.length === 1) return seriesOf(readPreset(entries[0]));
  const lists = entries.map((entry) => entry.list('five numbers, for n = 0 to 4', [5]).map((item) => item.number()));
  return seriesOf(lists.flatMap((list, at) => (at % 2 ? [] : [[list, lists[at + 1]] as const])));
}

export function readTorsion(coefficients: TomlEntry, type: TomlEntry | undefined): Torsion {
  const kind = (type?.isList ? type.list('[type]', [1])[0] : type)?.integer(0, 2) ?? 0;
  if (kind === 0)
    return { series: readSeries(coefficients.list('[lambda] or [[c...], [d...]], for type 0', [1, 2, 4])) };
  if (kind === 1) {
    const entries = coefficients.list('[[lambda], [c...], [d...]], for type 1', [3, 4, 6]);
    return { series: readSeries(entries.slice(0, -2)), stiffness: readSeries(entries.slice(-2)) };
  }
  const [rest, k] = coefficients.list('[phi0, k], for type 2', [2]);
  if (Math.abs(rest.number()) > 2 * Math.PI) throw rest.wrong('Give phi0 in radians.');
  return { spring: { rest: (-rest.number() * 180) / Math.PI, k: k.number() } };
}
