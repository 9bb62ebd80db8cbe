import { abs, constant, type Expr, exp, ifLess, min, sloped } from '../../src/kernel/expr.js';
import { curveAt, hermitePieces } from './curves.js';

/** Past END, erf is 1 in double precision. Cubics this narrow are good to 1e-13. */
const [END, PIECES] = [6, 4096];
const PEAK = 2 / Math.sqrt(Math.PI);

/** erf(x) = erf'(x) times the sum of (2 x^2)^n x / (2n + 1)!!, whose terms are all positive. */
function series(x: number): number {
  let total = 0;
  for (let [term, n] = [x, 1]; total + term !== total; term *= (2 * x * x) / (2 * n++ + 1)) total += term;
  return total;
}

export function erf(x: Expr): Expr {
  const knots = Array.from({ length: PIECES + 1 }, (_, place) => (place * END) / PIECES);
  const slopes = knots.map((knot) => PEAK * Math.exp(-knot * knot));
  const pieces = hermitePieces(
    knots,
    knots.map((knot, place) => slopes[place] * series(knot)),
    slopes,
  );
  const size = curveAt([pieces], constant(0), min(abs(x), END).mul(PIECES / END));
  return sloped(ifLess(x, 0, size.neg(), size), x, exp(x.pow(2).neg()).mul(PEAK));
}
