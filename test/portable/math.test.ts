import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Portable from '../../src/portable/math.js';

const portable = { ...Portable };
const ordinal = (x) => new BigInt64Array(Float64Array.of(Math.abs(x)).buffer)[0] * (x < 0 ? -1n : 1n);
const unitsApart = (a, b) => (Object.is(a, b) ? 0 : Math.abs(Number(ordinal(a) - ordinal(b))));

const evenlyTo = (limit) => fc.integer().map((whole) => (limit * whole) / (2 ** 31 - 0.3));
const anySize = fc.double();
const angle = fc.oneof(evenlyTo(7), evenlyTo(1e6), fc.double({ min: -1e15, max: 1e15 }));
const SPECIAL = [0, -0, 1, -1, Infinity, -Infinity, Number.NaN];

test.each([
  ['exp', [fc.oneof(evenlyTo(2), evenlyTo(760), anySize)]],
  ['expm1', [fc.oneof(evenlyTo(2), evenlyTo(60), anySize)]],
  ['tanh', [fc.oneof(evenlyTo(25), anySize)]],
  ...['log', 'log2', 'log10', 'log1p', 'cbrt', 'atan'].map((name) => [name, [fc.oneof(evenlyTo(3), anySize)]]),
  ...['asin', 'acos'].map((name) => [name, [fc.oneof(evenlyTo(1.01), anySize)]]),
  ...['sin', 'cos', 'tan'].map((name) => [name, [angle]]),
  ...['atan2', 'hypot'].map((name) => [name, Array(2).fill(fc.oneof(evenlyTo(3), anySize))]),
  ['pow', [fc.oneof(evenlyTo(30), anySize), fc.oneof(evenlyTo(30), fc.integer({ min: -40, max: 40 }))]],
])("%s is within the rounding of Math's own", (name, operands) => {
  const agree = (...values) => {
    const [ours, theirs] = [portable[name](...values), Math[name](...values)];
    return Number.isNaN(ours) === Number.isNaN(theirs) && unitsApart(ours, theirs) <= 2;
  };
  fc.assert(fc.property(...operands, agree), { seed: 1, numRuns: 3000 });
  const special = operands.length === 1 ? SPECIAL.map((x) => [x]) : SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y]));
  expect(special.filter((values) => !agree(...values))).toEqual([]);
});

test('results that a double can hold are exact, so that scripts can round them down', () => {
  for (let power = -22; power <= 22; power++) {
    expect(Portable.pow(10, power)).toBe(Number(`1e${power}`));
    expect(Portable.log10(Number(`1e${power}`))).toBe(power);
    expect(Portable.log2(2 ** (40 * power))).toBe(40 * power + 0);
  }
  for (let root = 1; root < 300; root++) {
    expect([Portable.cbrt(root * root * root), Portable.pow(root * root, 1.5)]).toEqual([root, root * root * root]);
  }
  expect([Portable.acos(-1), 4 * Portable.atan(1), Portable.exp(1), Portable.log(2)]).toEqual([
    Math.PI,
    Math.PI,
    Math.E,
    Math.LN2,
  ]);
});
