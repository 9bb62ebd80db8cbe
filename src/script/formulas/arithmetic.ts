/** Operators and functions that depend on their operands alone. */

import * as Portable from '../../portable/math.js';

/** One number, or one for each particle or entry. An array belongs to its receiver, which may overwrite it. */
export type Value = number | Float64Array;

/** From loosest to tightest. All group to the left, even ^, and a leading minus binds tighter still: -2^2 is 4. */
export const PRECEDENCE = [
  ['||', '|^'],
  ['&&'],
  ['==', '!='],
  ['<=', '>=', '<', '>'],
  ['+', '-'],
  ['*', '/', '%'],
  ['^'],
] as const;

export type Operator = (typeof PRECEDENCE)[number][number];

/** A switch and not a table of functions, so that it is inlined into the loop over particles. */
export function operate(operator: Operator, a: number, b: number): number {
  switch (operator) {
    case '*':
      return a * b;
    case '+':
      return a + b;
    case '-':
      return a - b;
    case '/':
      return a / b;
    case '^':
      return Portable.pow(a, b);
    case '%':
      return a % b;
    case '<':
      return a < b ? 1 : 0;
    case '<=':
      return a <= b ? 1 : 0;
    case '>':
      return a > b ? 1 : 0;
    case '>=':
      return a >= b ? 1 : 0;
    case '==':
      return a === b ? 1 : 0;
    case '!=':
      return a !== b ? 1 : 0;
    case '&&':
      return a !== 0 && b !== 0 ? 1 : 0;
    case '||':
      return a !== 0 || b !== 0 ? 1 : 0;
    case '|^':
      return (a !== 0) !== (b !== 0) ? 1 : 0;
  }
}

/** A number is read as an array with a stride of zero. */
const strided = (value: Value): [Float64Array, number] =>
  typeof value === 'number' ? [Float64Array.of(value), 0] : [value, 1];

export function operateOnEach(operator: Operator, left: Value, right: Value, into: Float64Array): Float64Array {
  const [[a, i], [b, j]] = [strided(left), strided(right)];
  const { length } = into;
  // The commonest have loops of their own, which are several times faster.
  if (operator === '*') for (let at = 0; at < length; at++) into[at] = a[i * at] * b[j * at];
  else if (operator === '+') for (let at = 0; at < length; at++) into[at] = a[i * at] + b[j * at];
  else if (operator === '-') for (let at = 0; at < length; at++) into[at] = a[i * at] - b[j * at];
  else if (operator === '/') for (let at = 0; at < length; at++) into[at] = a[i * at] / b[j * at];
  else for (let at = 0; at < length; at++) into[at] = operate(operator, a[i * at], b[j * at]);
  return into;
}

export type Calculation = (...operands: number[]) => number;

/** For up to three operands. */
export function calculateEach(calculate: Calculation, operands: readonly Value[], into: Float64Array): Float64Array {
  const [[a, i], [b, j], [c, k]] = [0, 1, 2].map((place) => strided(operands[place] ?? 0));
  if (operands.length === 1) for (let at = 0; at < into.length; at++) into[at] = calculate(a[i * at]);
  else for (let at = 0; at < into.length; at++) into[at] = calculate(a[i * at], b[j * at], c[k * at]);
  return into;
}

const { sqrt, abs, ceil, floor, round } = Math;
const { exp, sin, cos, tan, asin, acos, atan, atan2 } = Portable;

/** Each takes as many operands as it declares. */
export const MATHS: Readonly<Record<string, Calculation>> = {
  ...{ sqrt, exp, abs, sin, cos, tan, asin, acos, atan, atan2, ceil, floor, round },
  ln: Portable.log,
  log: Portable.log10,
  sign: (x) => (x >= 0 ? 1 : -1),
  ternary: (condition, yes, no) => (condition !== 0 ? yes : no),
};

const sum = (values: Float64Array): number => values.reduce((total, value) => total + value, 0);

/** Functions of a global vector. */
export const REDUCTIONS: Readonly<Record<string, (values: Float64Array) => number>> = {
  sum,
  min: (values) => values.reduce((least, value) => Math.min(least, value), Infinity),
  max: (values) => values.reduce((most, value) => Math.max(most, value), -Infinity),
  ave: (values) => sum(values) / values.length,
  trap: (values) => sum(values) - (values.length > 1 ? (values[0] + values[values.length - 1]) / 2 : values[0] / 2),
  slope(values) {
    const { length } = values;
    // Least squares against the index. LAMMPS gives 1e20 for a single point.
    if (length === 1) return 1e20;
    return (12 * sum(values.map((value, at) => value * (at - (length - 1) / 2)))) / (length * (length ** 2 - 1));
  },
};
