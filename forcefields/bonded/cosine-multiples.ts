import { abs, constant, type Expr, ifLess, sum } from '../../src/kernel/expr.js';

/** cos(n phi) for n from 0 to `most`, from cos(phi) by Chebyshev's recurrence. */
export function cosineMultiples(cos: Expr, most: number): Expr[] {
  const multiples = [constant(1), cos];
  for (let n = 2; n <= most; n++)
    multiples.push(
      cos
        .mul(2)
        .mul(multiples[n - 1])
        .sub(multiples[n - 2]),
    );
  return multiples;
}

/** factor x cos(n phi), for a parameter n from 0 to `most`. */
export const cosineOfMultiple = (cos: Expr, n: Expr, most: number, factor: Expr): Expr =>
  sum(cosineMultiples(cos, most).map((cosine, multiple) => cosine.mul(ifLess(abs(n.sub(multiple)), 0.5, factor, 0))));
