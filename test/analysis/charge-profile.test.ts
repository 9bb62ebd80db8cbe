import { expect, test } from 'vitest';
import { chargeProfile, ewald } from '../../src/index.js';
import { erf } from '../../src/kernel/boys.js';
import { ions, measured, OPEN, points } from '../support/charges.js';
import { largestDifference } from '../support/models.js';
import { sum } from '../support/stress.js';

const SHEETS = [
  [2, 1, 1, 2.13],
  [-0.5, 2, 3, 7.71],
];
const COUPLING = (4 * Math.PI * 1.2) / 20;
const system = () => ions({ hi: [4, 5, 10], boundaries: OPEN }, SHEETS, 1.2);
const profileOf = (options, own = system()) =>
  chargeProfile([{ step: 0, positions: own.particles.positions }], own, { bins: 25, ...options });
const total = (potential) => (z) => COUPLING * sum(SHEETS.map(([charge, , , height]) => charge * potential(z, height)));

test.each([
  ['slab', {}, total((z, height) => (height - Math.abs(z - height)) / 2)],
  ['periodic', {}, total((z, height) => ((Math.abs(z - height) - 5) ** 2 - (height - 5) ** 2) / 20)],
  [
    'plates',
    { voltage: 3 },
    (z) => 3 - 0.3 * z + total((own, height) => (Math.min(own, height) * (10 - Math.max(own, height))) / 10)(z),
  ],
])("the potential of points is that of Green's function: %s", (boundary, options, exact) => {
  const { position, potential, density } = profileOf({ boundary, ...options });
  expect(largestDifference(potential.values, position.map(exact))).toBeLessThan(1e-12);
  expect(sum(density.values) * 0.4 * 20).toBeCloseTo(1.5, 12);
});

test('Gaussian charges have the potential of Gaussian sheets', () => {
  const { position, potential } = profileOf({ boundary: 'slab', radii: [0.5] });
  const width = 0.5 * Math.sqrt(2 / Math.PI);
  const sheet = (z) => -(z * erf(z / width) + (width * Math.exp(-((z / width) ** 2))) / Math.sqrt(Math.PI)) / 2;
  expect(
    largestDifference(potential.values, position.map(total((z, height) => sheet(z - height) - sheet(height)))),
  ).toBeLessThan(2e-4);
});

test('the plates have the charge that a run reports', async () => {
  const { plateCharges } = await measured(system(), [points(), ewald({ accuracy: 1e-4, plates: { voltage: 3 } })]);
  const own = profileOf({ boundary: 'plates', voltage: 3, radii: [0.5] }).plateCharges.map(({ value }) => 20 * value);
  expect(largestDifference(own, plateCharges)).toBeLessThan(1e-12);
});

test('frames are centred, and every one counts once', () => {
  const own = ions({ hi: [4, 5, 10] }, SHEETS);
  const frames = Array.from({ length: 47 }, (_, step) => ({
    step,
    positions: Float64Array.of(0, 0, step, 0, 0, step + (step % 2 ? 2 : 4)),
  }));
  const { byType, blocks, frames: count } = chargeProfile(frames, own, { boundary: 'periodic', bins: 5, center: [1] });
  expect([blocks, count]).toEqual([12, 47]);
  expect(
    largestDifference(
      [...byType[1].values, ...byType[2].values],
      [0, 0, 2, 0, 0, 0, 0, 0, -11.5 / 47, -12 / 47].map((charge) => charge / 40),
    ),
  ).toBeLessThan(1e-12);
});
