import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Arena } from '../../src/kernel/arena.js';
import { differentiate, evaluate } from '../../src/kernel/calculus.js';
import { abs, call, constant, cos, exp, ifLess, log, sin, sqrt, symbol } from '../../src/kernel/expr.js';
import { Scope } from '../../src/kernel/scope.js';
import { defineRoutine } from '../../src/kernel/wasm/control.js';
import { ModuleBuilder } from '../../src/kernel/wasm/emitter.js';
import { double, single } from '../../src/kernel/wasm/lanes.js';
import { v128 } from '../../src/kernel/wasm/simd.js';
import { polarAngle } from '../../src/kernel/wasm/transcendental.js';
import { instantiate } from '../../src/parallel/worker.js';

const X = symbol('x');
const arena = new Arena();

/** Compiles a function of one number, and returns the inputs as rounded and the outputs. */
function compiled(lanes, write, inputs) {
  arena.reset();
  const values = arena.reals(lanes.bytes, 4 * Math.ceil(inputs.length / 4));
  values.set(inputs);
  const rounded = [...values.subarray(0, inputs.length)];
  const module = new ModuleBuilder((bytes) => arena.constant(bytes));
  defineRoutine(module, 'formula', (at) => {
    const x = Array.from({ length: lanes.bytes / 4 }, (_, part) => v128.load(values.byteOffset + 16 * part, at));
    lanes.store(values.byteOffset, at, write(x));
  });
  const [kernel] = instantiate(module.compile(), arena.memory);
  for (let at = 0; at < values.byteLength; at += 4 * lanes.bytes) kernel(at);
  return rounded.map((x, place) => [x, values[place]]);
}

const asKernel = (lanes, formula) => (x) => new Scope(lanes).bind(X, () => x).value(formula);
const range = (from, to) => Array.from({ length: 2001 }, (_, step) => from + ((to - from) * step) / 2000);

describe.each([
  ['single', single, 2 ** -23],
  ['double', double, 2 ** -52],
])('in %s precision', (_, lanes, ulp) => {
  test.each([0, 1, 2])('the Boys function %i is its defining integral', (n) => {
    const simpson = (integrand, steps) =>
      Array.from(
        { length: steps + 1 },
        (_, step) => (step % steps ? 2 + 2 * (step % 2) : 1) * integrand(step / steps),
      ).reduce((a, b) => a + b) /
      (3 * steps);
    const inputs = Array.from({ length: 150 }, (_, step) => (step / 18) ** 2);
    for (const [s, value] of compiled(lanes, asKernel(lanes, call(`boys${n}`, X)), inputs)) {
      const exact = simpson((t) => t ** (2 * n) * Math.exp(-s * t * t), 8192);
      expect(Math.abs(value - exact), `at ${s}`).toBeLessThan(Math.max(4 * ulp, 1e-14));
    }
  });

  test.each([
    ['exp', exp, range(-80, 80), 0],
    ['log', log, range(-60, 60).map(Math.exp), 0],
    ['log', log, range(0.9, 1.1), 0],
    ['sin', sin, range(-50, 50), 1],
    ['cos', cos, range(-50, 50), 1],
  ])('%s is good to a few units in the last place', (name, build, inputs, leastScale) => {
    for (const [x, value] of compiled(lanes, asKernel(lanes, build(X)), inputs)) {
      expect(Math.abs(value - Math[name](x)), `at ${x}`).toBeLessThanOrEqual(
        4 * ulp * Math.max(leastScale, Math.abs(Math[name](x))),
      );
    }
  });

  test('exp and log behave at the ends of their range', () => {
    const at = (formula, inputs) => compiled(lanes, asKernel(lanes, formula), inputs).map(([, value]) => value);
    expect(at(exp(X), [-1e4, -Infinity, 1e4, Number.NaN])).toEqual([0, 0, Infinity, Number.NaN]);
    expect(at(log(X), [-1, 0, Number.NaN]).some(Number.isFinite)).toBe(false);
  });

  test('the polar angle is good to a few units in the last place', () => {
    for (const [x, value] of compiled(
      lanes,
      (across) => polarAngle(lanes, lanes.constant(1), across),
      range(-9, 9).map(Math.sinh),
    )) {
      expect(Math.abs(value / Math.atan2(1, x) - 1)).toBeLessThan(4 * ulp);
    }
  });
});

/** Random formulas, each with a plain function that does the same. */
const { formula: formulas } = fc.letrec((tie) => {
  const unary = (build, plain) => tie('formula').map(([a, f]) => [build(a), (x) => plain(f(x))]);
  const binary = (build, plain) =>
    fc.tuple(tie('formula'), tie('formula')).map(([[a, f], [b, g]]) => [build(a, b), (x) => plain(f(x), g(x))]);
  return {
    formula: fc.oneof(
      { maxDepth: 4 },
      fc.constantFrom(
        [X, (x) => x],
        [X.neg(), (x) => -x],
        [sqrt(X), Math.sqrt],
        [constant(1.5), () => 1.5],
        [constant(-2), () => -2],
      ),
      binary(
        (a, b) => a.add(b),
        (a, b) => a + b,
      ),
      binary(
        (a, b) => a.sub(b),
        (a, b) => a - b,
      ),
      binary(
        (a, b) => a.mul(b),
        (a, b) => a * b,
      ),
      binary(
        (a, b) => a.div(b.mul(b).add(1)),
        (a, b) => a / (b * b + 1),
      ),
      ...[2, 3].map((power) =>
        unary(
          (a) => a.pow(power),
          (a) => a ** power,
        ),
      ),
      ...[0.5, -1.5, -3, 0.3].map((power) =>
        unary(
          (a) => abs(a).add(0.5).pow(power),
          (a) => (Math.abs(a) + 0.5) ** power,
        ),
      ),
      unary(
        (a) => sqrt(a.pow(2).add(1)),
        (a) => Math.sqrt(a * a + 1),
      ),
      unary(
        (a) => exp(sin(a)),
        (a) => Math.exp(Math.sin(a)),
      ),
      unary(
        (a) => log(cos(a).add(2)),
        (a) => Math.log(Math.cos(a) + 2),
      ),
    ),
  };
});

test('simplifying, differentiating and compiling keep the meaning of a formula', () => {
  const check = ([formula, plain]) => {
    const slope = differentiate(formula, X);
    for (const [x, value] of compiled(double, asKernel(double, formula), [0.37, 0.81, 1.29])) {
      const scale = 1 + Math.abs(plain(x));
      expect(Math.abs(value - plain(x))).toBeLessThan(1e-9 * scale);
      expect(Math.abs(evaluate(formula, new Map([[X, x]])) - plain(x))).toBeLessThan(1e-9 * scale);
    }
    for (const [x, value] of compiled(double, asKernel(double, slope), [0.37, 0.81, 1.29])) {
      const difference = (plain(x + 1e-7) - plain(x - 1e-7)) / 2e-7;
      expect(Math.abs(value - difference)).toBeLessThan(1e-5 * (1 + Math.abs(difference) + Math.abs(plain(x))));
    }
  };
  fc.assert(fc.property(formulas, check), { seed: 1997, numRuns: 600 });
});

test('a branch that is not taken may be undefined', () => {
  const guarded = ifLess(0, X, log(X), 7);
  expect(compiled(double, asKernel(double, guarded), [-1, 1]).map(([, value]) => value)).toEqual([7, 0]);
});

test('even powers of a root need no root', () => {
  expect(constant(2).div(sqrt(X)).pow(6)).toBe(X.pow(-3).mul(64));
});
