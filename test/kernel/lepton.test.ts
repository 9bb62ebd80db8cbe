import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';

const parsed = (text, x) => lamella.leptonFormula(text, (name) => (name === 'x' ? x : undefined));

/** The energy and its slope, from the kernel of a bond of length x + 4. */
async function compiled(text, x) {
  const system = new lamella.System({ box: new lamella.Box({ hi: [40, 40, 40] }), particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  system.bonds.add(
    1,
    [0, x + 4].map((at) => system.addParticle({ type: 1, position: [at, 0, 0] })),
  );
  const potential = { name: 'text', parameters: {}, energy: (r) => parsed(text, r.sub(4)) };
  const simulation = new lamella.Simulation(system, {
    forces: [lamella.bondForce(potential, [{}])],
    precision: 'double',
  });
  return [(await simulation.thermo()).potentialEnergy, (await simulation.snapshot()).forces[0]];
}

/** By Simpson's rule. */
function erf(x) {
  let total = 0;
  for (let at = 0; at <= 2000; at++) total += (at % 2000 ? 2 + 2 * (at % 2) : 1) * Math.exp(-(((x * at) / 2000) ** 2));
  return (total * x) / 3000 / Math.sqrt(Math.PI);
}

test.each([
  ['-x^2 + 2^3^2 * x / 4 / 2 - 1 - 2^-1', (x) => -(x ** 2) + 64 * x - 1.5],
  ['a * b; a = b + .5e1; b = 2. * x;', (x) => (2 * x + 5) * 2 * x],
  [
    'sqrt(x + 3) + log(x + 3) * exp(x) + pow(x + 3, x)',
    (x) => Math.sqrt(x + 3) + Math.log(x + 3) * Math.exp(x) + (x + 3) ** x,
  ],
  [
    'tan(x) + 2 * sec(x) + 3 * csc(x) + 4 * cot(x)',
    (x) => Math.tan(x) + 2 / Math.cos(x) + 3 / Math.sin(x) + 4 / Math.tan(x),
  ],
  ['asin(x / 3) + 2 * acos(x / 4) + 3 * atan(x)', (x) => Math.asin(x / 3) + 2 * Math.acos(x / 4) + 3 * Math.atan(x)],
  ['atan2(x, -1) + 2 * atan2(-0.5, x)', (x) => Math.atan2(x, -1) + 2 * Math.atan2(-0.5, x)],
  [
    'sinh(x) + 2 * cosh(x) + 3 * tanh(x) + tanh(900 * x)',
    (x) => Math.sinh(x) + 2 * Math.cosh(x) + 3 * Math.tanh(x) + Math.sign(x),
  ],
  ['erf(x) + 3 * erfc(x / 2) + erf(30 * x)', (x) => erf(x) + 3 * (1 - erf(x / 2)) + Math.sign(x)],
  [
    'x * floor(x) + ceil(x) * abs(x) + min(x, 0) + 2 * max(x, 1)',
    (x) => x * Math.floor(x) + Math.ceil(x) * Math.abs(x) + Math.min(x, 0) + 2 * Math.max(x, 1),
  ],
  ['select(step(x), cube(x), recip(x)) + delta(step(x)) * square(x)', (x) => (x > 0 ? x ** 3 : 1 / x + x * x)],
])('%s has its value and slope', async (text, exact) => {
  for (const x of [-2.3, 0.4]) {
    const [value, slope] = await compiled(text, x);
    expect(value).toBeCloseTo(exact(x), 11);
    expect(slope).toBeCloseTo((exact(x + 1e-5) - exact(x - 1e-5)) / 2e-5, 6);
  }
});

test.each([
  ['2 x', '"x" stands in place of an operator'],
  ['(x', '")" is missing'],
  ['x * ', 'a number or a name is missing'],
  ['a; b = 1; a = b', '"b" has no value'],
  ['x; 1', 'defines nothing'],
  ['min(x)', 'min is given 1 values'],
  ['constructor(x)', 'no function "constructor"'],
  [`${'('.repeat(200)}x`, 'over 100 levels'],
  ['x+'.repeat(3000), 'over 4000 characters'],
])('a faulty formula is refused: %#', (text, message) =>
  expect(() => parsed(text, lamella.constant(1))).toThrow(message),
);
