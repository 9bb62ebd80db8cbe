/**
 * Elementary functions from WebAssembly's exact operations, so that every processor gives the same bits. Each reduces
 * its argument and sums a series that is long enough for the precision in use.
 */
import * as Portable from '../../portable/math.js';
import { factorial } from '../../portable/wide.js';
import { boysLimit, boysPolynomial } from '../boys.js';
import { economised } from '../economise.js';
import type { FunctionName } from '../expr.js';
import type { Lanes, Real } from './lanes.js';
import { i32x4, i64x2, v128 } from './simd.js';

interface FloatFormat {
  readonly fractionBits: number;
  readonly bias: number;
  readonly shifts: Pick<typeof i64x2, 'shl' | 'shr'>;
  readonly terms: { log: number; sin: number; atan: number };
}

const FORMATS: Record<4 | 8, FloatFormat> = {
  4: { fractionBits: 23, bias: 127, shifts: i32x4, terms: { log: 5, sin: 7, atan: 8 } },
  8: { fractionBits: 52, bias: 1023, shifts: i64x2, terms: { log: 11, sin: 11, atan: 20 } },
};

// Each with the part that a double cannot hold.
const LN2 = [Math.LN2, 2.3190468138462996e-17] as const;
const PI = [Math.PI, 1.2246467991473532e-16] as const;

function series(lanes: Lanes, x: Real, length: number, coefficient: (power: number) => number): Real {
  let total = lanes.constant(coefficient(length - 1));
  for (let power = length - 2; power >= 0; power--) {
    total = lanes.add(lanes.mul(total, x), lanes.constant(coefficient(power)));
  }
  return total;
}

/** By Estrin's scheme, whose chains are short enough to overlap in the processor. It rounds well if the terms fall off. */
function shallowSeries(lanes: Lanes, x: Real, coefficients: readonly Real[]): Real {
  if (coefficients.length === 1) return coefficients[0];
  const pairs = coefficients.flatMap((low, at) =>
    at % 2 ? [] : [at + 1 < coefficients.length ? lanes.add(low, lanes.mul(coefficients[at + 1], x)) : low],
  );
  return shallowSeries(lanes, lanes.mul(x, x), pairs);
}

/** (exp(r) - 1 - r) / r^2 within ln 2 / 2 of 0, to a tenth of the last bit of exp(r). */
function expTail(fractionBits: number): number[] {
  const scale = (power: number): number => Portable.pow(Math.LN2 / 2, power);
  const taylor = Array.from({ length: 20 }, (_, power) => scale(power) / factorial(power + 2));
  return economised(taylor, 2 ** -fractionBits).map((coefficient, power) => coefficient / scale(power));
}

/** x - n period, with the period in two parts so that the first product is exact. */
function reduce(lanes: Lanes, x: Real, n: Real, [period, beyondDouble]: readonly [number, number]): Real {
  const head = Math.round(period * 1024) / 1024;
  const tail = period - head + beyondDouble;
  return lanes.sub(lanes.sub(x, lanes.mul(n, lanes.constant(head))), lanes.mul(n, lanes.constant(tail)));
}

/** exp(x) = 2^n exp(x - n ln 2). Results too small for a normal number are zero. */
function exp(lanes: Lanes, argument: Real): Real {
  const { fractionBits, bias, shifts } = FORMATS[lanes.bytes];
  const x = lanes.min(lanes.max(argument, lanes.constant(-bias * Math.LN2)), lanes.constant((bias + 1) * Math.LN2));
  // The sum rounds to a whole number, and leaves the exponent in its lowest bits.
  const offset = lanes.constant(2 ** fractionBits + bias);
  const biased = lanes.add(lanes.mul(x, lanes.constant(Math.LOG2E)), offset);
  const r = reduce(lanes, x, lanes.sub(biased, offset), LN2);
  const tail = shallowSeries(
    lanes,
    r,
    expTail(fractionBits).map((coefficient) => lanes.constant(coefficient)),
  );
  return lanes.mul(
    lanes.add(lanes.add(lanes.mul(lanes.mul(r, r), tail), r), lanes.constant(1)),
    biased.map((part) => shifts.shl(part, fractionBits)),
  );
}

/** ln(2^n m) = n ln 2 + 2 artanh((m - 1)/(m + 1)), with m between 1/sqrt(2) and sqrt(2). */
function log(lanes: Lanes, x: Real): Real {
  const { fractionBits, bias, shifts, terms } = FORMATS[lanes.bytes];
  const one = lanes.constant(1);
  const exponent = lanes.mul(x, lanes.constant(Math.SQRT2)).map((part) => shifts.shr(part, fractionBits));
  const [whole] = lanes.constant(2 ** fractionBits);
  const n = lanes.sub(
    exponent.map((part) => v128.or(part, whole)),
    lanes.constant(2 ** fractionBits + bias),
  );
  const scale = exponent.map((part) => shifts.shl(part, fractionBits));
  const z = lanes.div(lanes.sub(x, scale), lanes.add(x, scale));
  const odd = series(lanes, lanes.mul(z, z), terms.log, (power) => 2 / (2 * power + 1));
  const value = lanes.add(lanes.mul(n, lanes.constant(Math.LN2)), lanes.mul(z, odd));
  // -1/sqrt(x) is minus infinity at zero and NaN below, as the logarithm is.
  const atEdge = lanes.neg(lanes.div(one, lanes.sqrt(x)));
  return lanes.choose(lanes.constant(0), x, value, atEdge);
}

/** sin(x + phase pi) = (-1)^n sin(x - (n - phase) pi). */
function sine(lanes: Lanes, x: Real, phase: number): Real {
  const { terms } = FORMATS[lanes.bytes];
  const n = lanes.nearest(lanes.add(lanes.mul(x, lanes.constant(1 / Math.PI)), lanes.constant(phase)));
  const t = reduce(lanes, x, lanes.sub(n, lanes.constant(phase)), PI);
  const even = series(lanes, lanes.mul(t, t), terms.sin, (power) => (-1) ** power / factorial(2 * power + 1));
  const value = lanes.mul(t, even);
  const half = lanes.mul(n, lanes.constant(0.5));
  return lanes.choose(lanes.floor(half), half, lanes.neg(value), value);
}

/** The angle from 0 to pi of the point (x, y), for y >= 0. */
export function polarAngle(lanes: Lanes, y: Real, x: Real): Real {
  const { terms } = FORMATS[lanes.bytes];
  const across = lanes.abs(x);
  const [small, large] = [lanes.min(across, y), lanes.max(across, y)];
  // Past tan(pi/8), measure from the diagonal instead.
  const steep = lanes.less(lanes.mul(large, lanes.constant(Math.SQRT2 - 1)), small);
  const t = lanes.div(
    lanes.select(steep, lanes.sub(small, large), small),
    lanes.select(steep, lanes.add(small, large), large),
  );
  const even = series(lanes, lanes.mul(t, t), terms.atan, (power) => (-1) ** power / (2 * power + 1));
  const inOctant = lanes.add(lanes.mul(t, even), lanes.select(steep, lanes.constant(Math.PI / 4)));
  const inQuadrant = lanes.choose(across, y, lanes.sub(lanes.constant(Math.PI / 2), inOctant), inOctant);
  return lanes.choose(x, lanes.constant(0), lanes.sub(lanes.constant(Math.PI), inQuadrant), inQuadrant);
}

/** A polynomial up to where exp(-s) is lost in rounding, and a power beyond. */
function boys(lanes: Lanes, n: number, s: Real): Real {
  const [end, tolerance] = lanes.bytes === 4 ? [16, 2e-8] : [36, 2e-17];
  const coefficients = boysPolynomial(n, end, tolerance);
  const u = lanes.sub(lanes.constant(1), lanes.mul(s, lanes.constant(2 / end)));
  const square = lanes.mul(u, u);
  // Two chains of half the length overlap in the processor.
  const [even, odd] = [0, 1].map((parity) =>
    series(lanes, square, Math.ceil((coefficients.length - parity) / 2), (power) => coefficients[2 * power + parity]),
  );
  const power = Array.from({ length: n }).reduce<Real>((product) => lanes.mul(product, s), lanes.sqrt(s));
  const near = lanes.add(even, lanes.mul(u, odd));
  return lanes.choose(s, lanes.constant(end), near, lanes.div(lanes.constant(boysLimit(n)), power));
}

export const FUNCTIONS: Record<FunctionName, (lanes: Lanes, x: Real) => Real> = {
  exp,
  log,
  sin: (lanes, x) => sine(lanes, x, 0),
  cos: (lanes, x) => sine(lanes, x, 0.5),
  atan(lanes, x) {
    const size = polarAngle(lanes, lanes.abs(x), lanes.constant(1));
    return lanes.choose(x, lanes.constant(0), lanes.neg(size), size);
  },
  abs: (lanes, x) => lanes.abs(x),
  floor: (lanes, x) => lanes.floor(x),
  boys0: (lanes, s) => boys(lanes, 0, s),
  boys1: (lanes, s) => boys(lanes, 1, s),
  boys2: (lanes, s) => boys(lanes, 2, s),
};
