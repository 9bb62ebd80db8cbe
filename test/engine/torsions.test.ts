/** Torsions that tell left from right. Their forces and stress are in the tests of every style. */
import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { molecule } from '../support/stress.js';

/** Seen along the middle bond, the far bond is turned clockwise from the near one by phi: the rule of IUPAC. */
const chain = (phi, first = 1.9, second = 2.2) => [
  [Math.sin(first), 0, Math.cos(first)],
  [0, 0, 0],
  [0, 0, 1.3],
  [0.8 * Math.sin(second) * Math.cos(phi), 0.8 * Math.sin(second) * Math.sin(phi), 1.3 - 0.8 * Math.cos(second)],
];
const SERIES = { a0: 0.7, a1: 1.1, a2: -0.4, a3: 0.3, a4: 0.9, b1: -1.2, b2: 0.5, b3: 0.8, b4: -0.6 };
const seriesAt = (phi) =>
  [1, 2, 3, 4].reduce((sum, n) => sum + SERIES[`a${n}`] * Math.cos(n * phi) + SERIES[`b${n}`] * Math.sin(n * phi), 0.7);
const simulationOf = (positions, potential, values) =>
  molecule(positions, [lamella.dihedralForce(potential, [values])]);
const energyOf = async (...model) => (await simulationOf(...model).thermo()).potentialEnergy;

test.each([-3, -1.2, 0, 0.4, 2.5, Math.PI])('each has its law at phi = %f', async (phi) => {
  expect(await energyOf(chain(phi), lamella.fourierDihedral, SERIES)).toBeCloseTo(seriesAt(phi), 12);
  const away = Math.acos(Math.cos(phi - (150 * Math.PI) / 180));
  expect(await energyOf(chain(phi), lamella.quadraticDihedral, { k: 3, phi0: 150 })).toBeCloseTo(3 * away ** 2, 12);
  const rest = 1.85 - 0.227 * Math.cos(phi + 0.785);
  for (const last of [0, 1]) {
    const expected = (seriesAt(phi) * ((1.9 - rest) ** 2 + last * (2.2 - rest) ** 2)) / 2;
    expect(await energyOf(chain(phi), lamella.backboneBending, { ...SERIES, last })).toBeCloseTo(expected, 12);
  }
});

test.each([0, Math.PI])('a flat chain feels the whole torque at phi = %f', async (phi) => {
  const { forces } = await simulationOf(chain(phi), lamella.fourierDihedral, SERIES).snapshot();
  const slope = (seriesAt(phi + 1e-6) - seriesAt(phi - 1e-6)) / 2e-6;
  expect(forces[10] * chain(phi)[3][0]).toBeCloseTo(-slope, 7);
});

test('a straight chain has finite forces', async () => {
  const line = [0, 1, 2, 3].map((z) => [0, 0, z]);
  const { forces } = await simulationOf(line, lamella.backboneBending, { ...SERIES, last: 1 }).snapshot();
  expect(forces.every(Number.isFinite)).toBe(true);
});
