/** Stored fields on another mesh. */
import { LamellaError } from '../errors.js';
import { AXES } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { interpolate } from './line/meshes.js';
import { matrixOf, type Rows } from './numerics/dense.js';
import type { Layout } from './space.js';

/** Applies a matrix along one axis. */
export function alongAxis(values: Float64Array, counts: readonly number[], axis: number, matrix: Rows): Float64Array {
  const [inner, length] = [counts.slice(0, axis).reduce((a, b) => a * b, 1), counts[axis]];
  const out = new Float64Array((values.length / length) * matrix.length);
  for (let outer = 0; outer < values.length / (inner * length); outer++) {
    for (const [row, weights] of matrix.entries()) {
      const to = inner * (row + matrix.length * outer);
      for (let column = 0; column < length; column++) {
        const [from, weight] = [inner * (column + length * outer), weights[column]];
        if (weight !== 0) for (let at = 0; at < inner; at++) out[to + at] += weight * values[from + at];
      }
    }
  }
  return out;
}

/** Keeps the waves that both meshes hold. */
function fourierMatrix(from: number, to: number): Rows {
  const highest = Math.floor((Math.min(from, to) - 1) / 2);
  return matrixOf(to, from, (row, column) => {
    const angle = Math.PI * (row / to - column / from);
    return (
      (Math.abs(Math.sin(angle)) < 1e-12 ? 2 * highest + 1 : Math.sin((2 * highest + 1) * angle) / Math.sin(angle)) /
      from
    );
  });
}

export function resamplePeriodic(values: Float64Array, from: Point, to: Point): Float64Array {
  const counts = [...from];
  return AXES.reduce((present, axis) => {
    const next =
      from[axis] === to[axis] ? present : alongAxis(present, counts, axis, fourierMatrix(from[axis], to[axis]));
    counts[axis] = to[axis];
    return next;
  }, values);
}

/** Places are matched as shares of the cell. */
export function resample(values: Float64Array, from: Layout, to: Layout): Float64Array {
  if (!from.positions && !to.positions) return resamplePeriodic(values, from.counts, to.counts);
  if (!from.positions || !to.positions)
    throw new LamellaError(
      `the starting fields are ${from.geometry}, and the cell is ${to.geometry}`,
      'Give the cell the same geometry.',
    );
  const shares = (positions: Float64Array): Float64Array =>
    positions.map((position) => (position - positions[0]) / (positions[positions.length - 1] - positions[0]));
  return interpolate(shares(from.positions), values, shares(to.positions));
}
