import {
  coefficientsOf,
  exactProduct,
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

/** Its parts add up to 160 bits of pi / 2. */
const QUARTER_TURN = [Math.PI / 2, 6.123233995736766e-17, -1.4973849048591698e-33];
const SINE_TAIL = coefficientsOf(9, (power) => (power % 2 ? -1 : 1) / factorial(2 * power + 3));
const COSINE_TAIL = coefficientsOf(8, (power) => (power % 2 ? -1 : 1) / factorial(2 * power + 4));

/** sin(x + quarters pi / 2). From 2^50 on, where the last bit of x is a quarter of a radian, it is only a sine of something. */
function wideSine(x: number, quarters: number): Wide {
  const angle = Math.abs(x) < 2 ** 50 ? x : x % (2 * Math.PI);
  const passed = Math.round(angle / QUARTER_TURN[0]);
  let r = angle;
  let low = 0;
  for (let part = 0; part < 3 && passed !== 0; part++) {
    const turned = -passed * QUARTER_TURN[part];
    const rest = low + sumError(r, turned) + productError(-passed, QUARTER_TURN[part]);
    low = sumError(r + turned, rest);
    r = r + turned + rest;
  }
  const quadrant = ((passed % 4) + quarters) & 3;
  const sign = quadrant < 2 ? 1 : -1;
  const square = r * r;
  if (quadrant % 2 === 0) {
    return exactSum(sign * r, sign * (low * (1 - square / 2) - r * square * series(SINE_TAIL, square)));
  }
  const small = sumError(1, -square / 2) - productError(r, r) / 2 - r * low;
  return exactSum(sign * (1 - square / 2), sign * (small + square * square * series(COSINE_TAIL, square)));
}

export const sin = (x: number): number => (x === 0 ? x : wideSine(x, 0).high);

export const cos = (x: number): number => wideSine(x, 1).high;

export const tan = (x: number): number => (x === 0 ? x : over(wideSine(x, 0), wideSine(x, 1)).high);

/** Within 0.005 of the angle of (x, y), where y is positive. */
function roughAngle(y: number, x: number): number {
  const nearAxis = (t: number): number => t / (1 + 0.28 * t * t);
  if (y > Math.abs(x)) return Math.PI / 2 - nearAxis(x / y);
  return x > 0 ? nearAxis(y / x) : Math.PI + nearAxis(y / x);
}

/** Turns the point back by a rough angle. What is left is small enough for a short series. */
function wideAngle(y: Wide, x: Wide): number {
  const rough = roughAngle(y.high, x.high);
  const [sine, cosine] = [wideSine(rough, 0), wideSine(rough, 1)];
  const t =
    plus(times(y, cosine), times(wide(-x.high, -x.low), sine)).high / (x.high * cosine.high + y.high * sine.high);
  return rough + t * (1 - t * t * (1 / 3 - t * t * (1 / 5 - (t * t) / 7)));
}

export function atan2(y: number, x: number): number {
  const largest = Math.max(Math.abs(x), Math.abs(y));
  // On the axes and at infinity the angle is a multiple of pi / 4, which every engine rounds alike.
  if (x === 0 || y === 0 || !(largest < Infinity)) return Math.atan2(y, x);
  if (x > 1e9 * Math.abs(y)) return y / x;
  const scale = largest > 1e100 ? 2 ** -300 : largest < 1e-100 ? 2 ** 300 : 1;
  return Math.sign(y) * wideAngle(wide(Math.abs(y) * scale), wide(x * scale));
}

export const atan = (x: number): number => atan2(x, 1);

/** sqrt(1 - x^2), for x between -1 and 1. */
function otherSide(x: number): Wide {
  const square = times(exactSum(1, x), exactSum(1, -x));
  const root = Math.sqrt(square.high);
  return wide(root, plus(square, exactProduct(-root, root)).high / (2 * root));
}

export const asin = (x: number): number =>
  Math.abs(x) < 1 ? Math.sign(x) * wideAngle(wide(Math.abs(x)), otherSide(x)) : atan2(x, Math.sqrt(1 - x * x));

export const acos = (x: number): number =>
  Math.abs(x) < 1 ? wideAngle(otherSide(x), wide(x)) : atan2(Math.sqrt(1 - x * x), x);
