/** Numbers of about 106 bits, as a double and what it lacks (Dekker 1971). */
export interface Wide {
  readonly high: number;
  readonly low: number;
}

/** Splits a double into two halves of 26 bits. */
const HALVER = 2 ** 27 + 1;

export const wide = (high: number, low = 0): Wide => ({ high, low });

/** What rounding takes from a + b. */
export function sumError(a: number, b: number): number {
  const ofB = a + b - a;
  return a - (a + b - ofB) + (b - ofB);
}

/** What rounding takes from a b. It holds for factors below 1e300, unless it underflows. */
export function productError(a: number, b: number): number {
  const a1 = a * HALVER - (a * HALVER - a);
  const b1 = b * HALVER - (b * HALVER - b);
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

export const exactSum = (a: number, b: number): Wide => ({ high: a + b, low: sumError(a, b) });

export const exactProduct = (a: number, b: number): Wide => ({ high: a * b, low: productError(a, b) });

export const plus = (a: Wide, b: Wide): Wide => exactSum(a.high + b.high, sumError(a.high, b.high) + (a.low + b.low));

export const times = (a: Wide, b: Wide): Wide =>
  exactSum(a.high * b.high, productError(a.high, b.high) + (a.high * b.low + a.low * b.high));

export function over(a: Wide, b: Wide): Wide {
  const first = a.high / b.high;
  return exactSum(first, (a.high - first * b.high - productError(first, b.high) + a.low - first * b.low) / b.high);
}

/** The coefficients of a series, highest power first. */
export const coefficientsOf = (count: number, coefficient: (power: number) => number): Float64Array =>
  Float64Array.from({ length: count }, (_, place) => coefficient(count - 1 - place));

export function series(coefficients: Float64Array, x: number): number {
  let sum = 0;
  for (let place = 0; place < coefficients.length; place++) sum = sum * x + coefficients[place];
  return sum;
}

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
