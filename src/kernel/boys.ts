/** The functions F_n(s) of Boys (1950): the integral of t^2n exp(-s t^2) from 0 to 1. F_n' = -F_(n+1). */

import * as Portable from '../portable/math.js';
import { economised } from './economise.js';

/** F_n(s) tends to this over s^(n + 1/2). */
export const boysLimit = (n: number): number => (n === 0 ? Math.sqrt(Math.PI) / 2 : (n - 0.5) * boysLimit(n - 1));

export function boys(n: number, s: number): number {
  if (!(s < 50 + 3 * n)) return boysLimit(n) / Portable.pow(s, n + 0.5);
  let total = 0;
  for (let [term, k] = [1 / (2 * n + 1), n + 1]; total + term !== total; term *= (2 * s) / (2 * k++ + 1)) total += term;
  return Portable.exp(-s) * total;
}

export const erf = (x: number): number => (x * boys(0, x * x)) / boysLimit(0);

/** Keeps its relative accuracy far out, by Laplace's continued fraction. */
export function erfc(x: number): number {
  if (x < 2) return 1 - erf(x);
  let tail = x;
  for (let k = 60; k > 0; k--) tail = x + k / 2 / tail;
  return Portable.exp(-x * x) / (Math.sqrt(Math.PI) * tail);
}

const TAYLOR_TERMS = 80;

/**
 * F_n from 0 to `end`, as a polynomial in 1 - 2 s / end. Its Taylor coefficients are all positive, so nothing cancels.
 */
export function boysPolynomial(n: number, end: number, tolerance: number): number[] {
  let scale = 1;
  const coefficients = Array.from({ length: TAYLOR_TERMS }, (_, k) => {
    if (k > 0) scale *= end / 2 / k;
    return scale * boys(n + k, end / 2);
  });
  return economised(coefficients, tolerance);
}
