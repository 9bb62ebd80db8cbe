/** Spherical harmonics, with the phase of Condon and Shortley, and their invariants. */

import * as Portable from '../portable/math.js';
import { factorial } from '../portable/wide.js';

/**
 * Adds Y_lm of a direction for m from 0 to l, as real and imaginary parts. Those of negative m follow from
 * Y_l,-m = (-1)^m conj(Y_lm).
 */
export function addHarmonics(sums: Float64Array, degree: number, x: number, y: number, z: number): void {
  // Y_mm is a multiple of (x + i y)^m, and the three-term recurrence in l raises it to the degree.
  let [real, imaginary] = [Math.sqrt(1 / (4 * Math.PI)), 0];
  for (let m = 0; m <= degree; m++) {
    let [below, factor, lastStep] = [0, 1, Infinity];
    for (let l = m + 1; l <= degree; l++) {
      const step = Math.sqrt((4 * l * l - 1) / (l * l - m * m));
      const next = step * (z * factor - below / lastStep);
      below = factor;
      factor = next;
      lastStep = step;
    }
    sums[2 * m] += factor * real;
    sums[2 * m + 1] += factor * imaginary;
    const scale = -Math.sqrt((2 * m + 3) / (2 * m + 2));
    const turned = scale * (real * x - imaginary * y);
    imaginary = scale * (real * y + imaginary * x);
    real = turned;
  }
}

/** The same numbers for m from -l to l. */
export function withNegativeOrders(half: Float64Array): Float64Array {
  const degree = half.length / 2 - 1;
  const all = new Float64Array(4 * degree + 2);
  all.set(half, 2 * degree);
  for (let m = 1; m <= degree; m++) {
    all[2 * (degree - m)] = (-1) ** m * half[2 * m];
    all[2 * (degree - m) + 1] = -((-1) ** m) * half[2 * m + 1];
  }
  return all;
}

/** Wigner's symbol (l l l; a b -a-b), by the formula of Racah (1942). */
function wignerSymbol(l: number, a: number, b: number): number {
  const product = (...values: number[]): number => values.reduce((total, n) => total * factorial(n), 1);
  let sum = 0;
  for (let k = Math.max(0, -a, b); k <= Math.min(l, l - a, l + b); k++) {
    sum += (-1) ** k / product(k, l - k, l - a - k, l + b - k, a + k, k - b);
  }
  const triangle = Portable.pow(factorial(l), 3) / factorial(3 * l + 1);
  return (-1) ** (a + b) * Math.sqrt(triangle * product(l + a, l - a, l + b, l - b, l + a + b, l - a - b)) * sum;
}

/** The sum of Wigner's symbols times q_a q_b q_c, over a + b + c = 0. It takes the q of every order. */
export function cubicInvariant(degree: number): (q: Float64Array) => number {
  const terms: { a: number; b: number; c: number; symbol: number }[] = [];
  for (let a = -degree; a <= degree; a++) {
    for (let b = Math.max(-degree, -degree - a); b <= Math.min(degree, degree - a); b++) {
      const symbol = wignerSymbol(degree, a, b);
      terms.push({ a: 2 * (degree + a), b: 2 * (degree + b), c: 2 * (degree - a - b), symbol });
    }
  }
  return (q) =>
    terms.reduce(
      (sum, { a, b, c, symbol }) =>
        sum + symbol * ((q[a] * q[b] - q[a + 1] * q[b + 1]) * q[c] - (q[a] * q[b + 1] + q[a + 1] * q[b]) * q[c + 1]),
      0,
    );
}
