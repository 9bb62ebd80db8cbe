import {
  coefficientsOf,
  exactSum,
  factorial,
  over,
  plus,
  productError,
  series,
  sumError,
  times,
  type Wide,
  wide,
} from './wide.js';

const LN2 = wide(Math.LN2, 2.3190468138462996e-17);
/** ln 2 again, with a head so short that its whole multiples are exact. */
const LN2_HEAD = Math.fround(Math.LN2);
const LN2_REST = Math.LN2 - LN2_HEAD + LN2.low;
const LN10 = wide(Math.LN10, -2.1707562233822494e-16);
const EXP_TAIL = coefficientsOf(13, (power) => 1 / factorial(power + 3));
const ATANH_TAIL = coefficientsOf(12, (power) => 2 / (2 * power + 3));

const bits = new DataView(new ArrayBuffer(8));

function twoTo(exponent: number): number {
  bits.setUint32(0, (exponent + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

/** x 2^exponent, in two steps since 2^exponent alone may be out of range. */
const shifted = (x: number, exponent: number): number => x * twoTo(exponent >> 1) * twoTo(exponent - (exponent >> 1));

/** The power of two that is nearest to a positive x, on a logarithmic scale. */
function exponentOf(x: number): number {
  if (x < 1e-300) return exponentOf(x * twoTo(100)) - 100;
  bits.setFloat64(0, x * Math.SQRT1_2);
  return (bits.getUint32(0) >>> 20) - 1022;
}

/** exp(high + low) - less, with the argument brought within ln 2 / 2 of 0. */
function expLess(high: number, low: number, less: number): number {
  if (!(Math.abs(high) < 750)) return high < 0 ? 0 - less : high * Infinity;
  const halvings = Math.round(high * Math.LOG2E);
  const head = high - halvings * LN2_HEAD;
  const rest = low - halvings * LN2_REST;
  const r = head + rest;
  const half = (r * r) / 2;
  const grown = r + half;
  const small = sumError(r, half) + productError(r, r) / 2 + sumError(head, rest) * (1 + grown);
  const one = less === 0 ? 1 : 1 - twoTo(-halvings);
  return shifted(one + grown + (sumError(one, grown) + (small + r * r * r * series(EXP_TAIL, r))), halvings);
}

export const exp = (x: number): number => expLess(x, 0, 0);

const wideExp = ({ high, low }: Wide): number => expLess(high, low, 0);

export const expm1 = (x: number): number => (Math.abs(x) < 36 ? expLess(x, 0, 1) : exp(x) - 1);

export function tanh(x: number): number {
  if (Math.abs(x) > 20) return Math.sign(x);
  const grown = expm1(2 * x);
  return over(wide(grown), exactSum(grown, 2)).high;
}

/** ln m = 2 atanh s, with s = (m - 1) / (m + 1). */
function wideLog(x: number): Wide {
  const exponent = exponentOf(x);
  const m = shifted(x, -exponent);
  const s = (m - 1) / (m + 1);
  const sLow = (m - 1 - s * (m + 1) - productError(s, m + 1) - s * sumError(m, 1)) / (m + 1);
  const square = s * s;
  const head = exponent * LN2_HEAD;
  const tail = (2 * sLow) / (1 - square) + s * square * series(ATANH_TAIL, square);
  return exactSum(head + 2 * s, sumError(head, 2 * s) + exponent * LN2_REST + tail);
}

const isOrdinary = (x: number): boolean => x > 0 && x < Infinity;

const specialLog = (x: number): number => (x === 0 ? -Infinity : x < 0 ? Number.NaN : x);

export const log = (x: number): number => (isOrdinary(x) ? wideLog(x).high : specialLog(x));

export const log2 = (x: number): number => (isOrdinary(x) ? over(wideLog(x), LN2).high : specialLog(x));

export const log10 = (x: number): number => (isOrdinary(x) ? over(wideLog(x), LN10).high : specialLog(x));

export function log1p(x: number): number {
  const { high, low } = exactSum(1, x);
  if (!isOrdinary(high)) return specialLog(high);
  const share = over(wide(low), wide(Math.min(high, 1e200)));
  return plus(wideLog(high), wide(share.high, share.low - (share.high * share.high) / 2)).high;
}

function wholePower(base: number, exponent: number): number {
  let product = wide(1);
  for (let bit = 31 - Math.clz32(Math.abs(exponent)); bit >= 0; bit--) {
    product = times(product, product);
    if ((Math.abs(exponent) >> bit) & 1) product = times(product, wide(base));
  }
  return exponent < 0 ? over(wide(1), product).high : product.high;
}

export function pow(base: number, exponent: number): number {
  if (exponent === 1) return base;
  if (exponent === 2) return base * base;
  const size = Math.abs(base);
  // The language fixes every result for zeros, infinities and NaN, and those of 1 and -1 are exact.
  if (!isOrdinary(size) || size === 1 || !(Math.abs(exponent) < 1e200)) return base ** exponent;
  const isWhole = Number.isInteger(exponent);
  if (isWhole && Math.abs(exponent) <= 16 && size > 1e-16 && size < 1e16) return wholePower(base, exponent);
  if (base < 0 && !isWhole) return Number.NaN;
  const power = exponent === 0.5 ? Math.sqrt(size) : wideExp(times(wide(exponent), wideLog(size)));
  return base < 0 && exponent % 2 !== 0 ? -power : power;
}

export const cbrt = (x: number): number =>
  isOrdinary(Math.abs(x)) ? Math.sign(x) * wideExp(over(wideLog(Math.abs(x)), wide(3))) : x;

export function hypot(...parts: number[]): number {
  let [squares, largest] = [0, 0];
  for (const part of parts) {
    squares += part * part;
    if (Math.abs(part) > largest) largest = Math.abs(part);
  }
  if (largest === Infinity) return largest;
  if (largest === 0 || (largest > 1e-140 && largest < 1e140)) return Math.sqrt(squares);
  return largest * hypot(...parts.map((part) => part / largest));
}
