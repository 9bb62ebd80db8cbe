/**
 * Potentials given as numbers. Splines through the listed energies and forces are sampled at even steps, of r^2 for
 * pairs and of the length or angle otherwise, and kernels interpolate between those samples.
 */
import type { AnglePotential } from '../../src/engine/forces/angle-force.js';
import type { BondPotential } from '../../src/engine/forces/bond-force.js';
import type { PairPotential } from '../../src/engine/forces/pair-potential.js';
import type { Potential } from '../../src/engine/forces/parameters.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { type Expr, lookup, numberList, sloped } from '../../src/kernel/expr.js';
import { curveAt, curveThrough, type Pieces, splinePieces } from './curves.js';

export interface PotentialTable {
  /** Rising distances, or angles in degrees from 0 to 180. */
  readonly positions: readonly number[];
  readonly energies: readonly number[];
  /** Minus the slope of the energy. */
  readonly forces: readonly number[];
  /** The slopes of the force at the two ends. By default they are those of the first and last interval. */
  readonly forceSlopes?: readonly [number, number];
  /** For pairs: where the samples end, if before the last position. */
  readonly cutoff?: number;
}

export interface TableOptions {
  /** `lookup` takes the value in the middle of each step. */
  readonly interpolation: 'lookup' | 'linear' | 'spline';
  /** The number of samples. */
  readonly points: number;
}

/** Single precision must count the samples of all tables exactly. */
const MAX_SAMPLES = 2 ** 20;

/** A function of the variable that is sampled evenly, and its slopes at the two ends. */
interface Sampled {
  at(x: number): number;
  readonly slopes: readonly [number, number];
}

/** `slope` is that of the energy. */
interface Resampling {
  readonly start: number;
  readonly end: number;
  readonly energy: Sampled;
  readonly slope: Sampled;
}

function resampling({ positions, energies, forces, forceSlopes }: PotentialTable): Resampling {
  const last = positions.length - 1;
  if (last < 1 || energies.length !== last + 1 || forces.length !== last + 1) {
    throw new LamellaError('a table is incomplete', 'Give two or more positions, each with an energy and a force.');
  }
  for (const value of [...positions, ...energies, ...forces, ...(forceSlopes ?? [])])
    checkNumber('an entry of a table', value);
  const fall = positions.findIndex((position, at) => at > 0 && position <= positions[at - 1]);
  if (fall > 0)
    throw new LamellaError(`a table goes from ${positions[fall - 1]} to ${positions[fall]}`, 'List rising positions.');
  const secant = (at: number): number => (forces[at + 1] - forces[at]) / (positions[at + 1] - positions[at]);
  const [low, high] = forceSlopes ?? [secant(0), secant(last - 1)];
  const spline = (values: readonly number[], slopes: readonly [number, number]): Sampled => ({
    at: curveThrough(positions, splinePieces(positions, values, slopes)),
    slopes,
  });
  return {
    start: positions[0],
    end: positions[last],
    energy: spline(energies, [-forces[0], -forces[last]]),
    slope: spline(
      forces.map((force) => -force),
      [-low, -high],
    ),
  };
}

/** The same in s = r^2, where dU/ds = U' / 2r. */
function inSquares(table: PotentialTable, points: number): Resampling {
  const plain = resampling(table);
  const [inner, outer] = [checkNumber('the start of a pair table', plain.start, 'positive'), table.cutoff ?? plain.end];
  if (!(outer > inner && outer <= plain.end)) {
    throw new LamellaError(
      `the cutoff is ${outer}, and the table runs from ${inner} to ${plain.end}`,
      'Give a cutoff within the table.',
    );
  }
  const [start, end] = [inner ** 2, outer ** 2];
  const slopeAt = (s: number): number => plain.slope.at(Math.sqrt(s)) / (2 * Math.sqrt(s));
  const tenth = (0.1 * (end - start)) / (points - 1);
  const curvatures = [inner, outer].map((r, side) => {
    const known = table.forceSlopes && r === (side ? plain.end : plain.start);
    if (known) return (plain.slope.slopes[side] - plain.slope.at(r) / r) / (4 * r * r);
    const step = side ? -tenth : tenth;
    return (slopeAt(r * r + step) - slopeAt(r * r)) / step;
  });
  return {
    ...{ start, end },
    energy: { at: (s) => plain.energy.at(Math.sqrt(s)), slopes: [slopeAt(start), slopeAt(end)] },
    slope: { at: slopeAt, slopes: [curvatures[0], curvatures[1]] },
  };
}

function piecesOf(
  { at, slopes }: Sampled,
  start: number,
  end: number,
  { interpolation, points }: TableOptions,
): Pieces {
  const step = (end - start) / (points - 1);
  const knots = Array.from({ length: points }, (_, place) => start + place * step);
  if (interpolation === 'lookup') return knots.slice(0, -1).map((knot) => [at(knot + step / 2)]);
  const values = knots.map(at);
  if (interpolation === 'spline') return splinePieces(knots, values, slopes);
  return values.slice(1).map((next, place) => [values[place], next - values[place]]);
}

const entry = (values: readonly number[], table: Expr): Expr => lookup(numberList(values), table);

/** The parameter `table` is a place in the list, counted from 0. */
function interpolated(
  tables: readonly Resampling[],
  options: TableOptions,
): Potential<'table'> & { at(x: Expr, table: Expr): Expr } {
  const { interpolation, points } = options;
  if (!['lookup', 'linear', 'spline'].includes(interpolation)) {
    throw new LamellaError(`there is no interpolation "${interpolation}"`, 'Use lookup, linear or spline.');
  }
  checkInteger('the number of tables', tables.length, 1);
  checkInteger('the number of points', points, 2, Math.floor(MAX_SAMPLES / tables.length));
  const [energies, slopes] = (['energy', 'slope'] as const).map((part) =>
    tables.map((table) => piecesOf(table[part], table.start, table.end, options)),
  );
  const starts = tables.map(({ start }) => start);
  const perStep = tables.map(({ start, end }) => (points - 1) / (end - start));
  return {
    name: 'table',
    parameters: { table: 'nonNegative' },
    form: interpolation === 'lookup' ? 'stepwise' : undefined,
    check: ({ table }) => checkInteger('the place of the table', table, 0, tables.length - 1),
    at(x, table) {
      const position = x.sub(entry(starts, table)).mul(entry(perStep, table));
      return sloped(curveAt(energies, table, position), x, curveAt(slopes, table, position));
    },
  };
}

/** The force ends at the cutoff of the pair or of its table, whichever is shorter. */
export function tabulatedPair(tables: readonly PotentialTable[], options: TableOptions): PairPotential<'table'> {
  const { at, ...potential } = interpolated(
    tables.map((table) => inSquares(table, options.points)),
    options,
  );
  const starts = tables.map(({ positions }) => positions[0]);
  const ends = tables.map(({ positions, cutoff }) => cutoff ?? positions[positions.length - 1]);
  return {
    ...potential,
    energy: (r, { table }) => at(r.pow(2), table),
    range: ({ table, cutoff }) => Math.min(cutoff, ends[table]),
    closest: ({ table }) => entry(starts, table),
  };
}

export function tabulatedBond(tables: readonly PotentialTable[], options: TableOptions): BondPotential<'table'> {
  const all = tables.map(resampling);
  const { at, ...potential } = interpolated(all, options);
  const [starts, ends] = [all.map(({ start }) => Math.max(0, start)), all.map(({ end }) => end)];
  return {
    ...potential,
    energy: (r, { table }) => at(r, table),
    span: ({ table }) => ({ shortest: entry(starts, table), longest: entry(ends, table) }),
  };
}

export function tabulatedAngle(tables: readonly PotentialTable[], options: TableOptions): AnglePotential<'table'> {
  const all = tables.map(resampling);
  const partial = all.find(({ start, end }) => start !== 0 || end !== 180);
  if (partial)
    throw new LamellaError(
      `an angle table runs from ${partial.start} to ${partial.end}`,
      'Give one from 0 to 180 degrees.',
    );
  const { at, ...potential } = interpolated(all, options);
  return { ...potential, energy: ({ theta }, { table }) => at(theta.mul(180 / Math.PI), table) };
}
