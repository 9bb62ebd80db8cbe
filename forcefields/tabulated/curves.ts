/** Curves that are polynomials piece by piece. */
import { type Expr, floor, lookup, max, min, numberList } from '../../src/kernel/expr.js';

/** For each piece, the coefficients of 1, t, t^2 ..., where t runs from 0 to 1 across it. */
export type Pieces = readonly (readonly number[])[];

/** The cubics with the given values and slopes at the knots. */
export const hermitePieces = (knots: readonly number[], values: readonly number[], slopes: readonly number[]): Pieces =>
  knots.slice(1).map((end, at) => {
    const [width, rise] = [end - knots[at], values[at + 1] - values[at]];
    const [first, second] = [slopes[at] * width, slopes[at + 1] * width];
    return [values[at], first, 3 * rise - 2 * first - second, first + second - 2 * rise];
  });

/** The cubic spline with given slopes at its ends. Its inner slopes solve a tridiagonal system. */
export function splinePieces(
  knots: readonly number[],
  values: readonly number[],
  ends: readonly [number, number],
): Pieces {
  const last = knots.length - 1;
  const [upper, slopes] = [[0], [ends[0]]];
  for (let at = 1; at < last; at++) {
    const [before, after] = [knots[at] - knots[at - 1], knots[at + 1] - knots[at]];
    const rises = (after * (values[at] - values[at - 1])) / before + (before * (values[at + 1] - values[at])) / after;
    const pivot = 2 * (before + after) - after * upper[at - 1];
    upper.push(before / pivot);
    slopes.push((3 * rises - after * slopes[at - 1]) / pivot);
  }
  slopes.push(ends[1]);
  for (let at = last - 1; at > 0; at--) slopes[at] -= upper[at] * slopes[at + 1];
  return hermitePieces(knots, values, slopes);
}

export function curveThrough(knots: readonly number[], pieces: Pieces): (x: number) => number {
  return (x) => {
    let [low, high] = [0, pieces.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (knots[middle] > x) high = middle;
      else low = middle;
    }
    const t = (x - knots[low]) / (knots[low + 1] - knots[low]);
    return pieces[low].reduceRight((total, coefficient) => total * t + coefficient);
  };
}

/** One of several curves, each of equally many pieces, at a `position` that counts pieces from its start. */
export function curveAt(curves: readonly Pieces[], which: Expr, position: Expr): Expr {
  const [{ length }, all] = [curves[0], curves.flat()];
  const piece = min(max(floor(position), 0), length - 1);
  const [t, index] = [position.sub(piece), piece.add(which.mul(length))];
  return all[0]
    .map((_, power) => lookup(numberList(all.map((coefficients) => coefficients[power])), index))
    .reduceRight((total, coefficient) => total.mul(t).add(coefficient));
}
