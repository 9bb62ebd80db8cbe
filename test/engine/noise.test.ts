import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { mean, quietly } from '../support/models.js';

const [GAMMA, TIMESTEP, WEIGHT] = [4.5, 0.01, 0.5];
const [SIDE, STEPS] = [12, 60];

/**
 * Frozen triples, far from each other: a centre, with one partner along x and one along y that are out of each other's
 * range. The force on each partner is the noise of one pair. Returns it as [step][triple][pair].
 */
async function drawnNoise(seeds, { precision = 'mixed', weight = 1 } = {}) {
  const box = new lamella.Box({ hi: [4 * SIDE, 4 * SIDE, 4 * SIDE] });
  const system = new lamella.System({ box, particleTypes: 2, bondTypes: 1 });
  for (const type of [1, 2]) system.setMass(type, 1);
  for (let site = 0; site < SIDE ** 3; site++) {
    const [x, y, z] = [site % SIDE, Math.floor(site / SIDE) % SIDE, Math.floor(site / SIDE ** 2)].map(
      (cell) => 4 * cell,
    );
    const centre = system.addParticle({ type: 1, position: [x, y, z] });
    for (const position of [
      [x + WEIGHT, y, z],
      [x, y + WEIGHT, z],
    ])
      system.bonds.add(1, [centre, system.addParticle({ type: 2, position })]);
  }
  system.specialWeights = [weight, 0, 0];
  const layer = (seed) =>
    lamella.pairForce(lamella.dpdThermostat, { cutoff: 1, temperature: 1, seed, coefficients: [{ gamma: GAMMA }] });
  const size = WEIGHT * Math.sqrt((2 * GAMMA) / TIMESTEP);
  const steps = [];
  const record = async (frame) => {
    const { forces } = await frame.snapshot();
    steps.push(
      Array.from({ length: SIDE ** 3 }, (_, site) => [forces[9 * site + 3] / size, forces[9 * site + 7] / size]),
    );
  };
  const options = {
    forces: seeds.map(layer),
    timestep: TIMESTEP,
    observers: [lamella.every(1, record)],
    precision,
    ...quietly,
  };
  const simulation = new lamella.Simulation(system, options);
  await simulation.run(STEPS / 2);
  simulation.resetStep(0);
  await simulation.run(STEPS / 2);
  simulation.close();
  return steps;
}

const expectMean = (values, wanted) => {
  const error = Math.sqrt((mean(values.map((value) => value ** 2)) - mean(values) ** 2) / values.length);
  expect(Math.abs(mean(values) - wanted)).toBeLessThan(4 * error);
};

/** Squares are compared too, since numbers can be uncorrelated and still share their size. */
function expectIndependent(first, second) {
  const [a, b] = [first.flat(2), second.flat(2)];
  expectMean(
    a.map((value, at) => value * b[at]),
    0,
  );
  expectMean(
    a.map((value, at) => (value ** 2 - 1) * (b[at] ** 2 - 1)),
    0,
  );
}

const noise = await drawnNoise([1000]);
// The second run opens on the step that closed the first.
const fresh = (steps) => steps.toSpliced(STEPS / 2, 1);

test('pair noise has the moments of a Gaussian', () => {
  const values = fresh(noise).flat(2);
  for (const [power, moment] of [0, 1, 0, 3].entries())
    expectMean(
      values.map((value) => value ** (power + 1)),
      moment,
    );
});

test('pairs that share a particle are independent', () => {
  expectIndependent(...[0, 1].map((pair) => fresh(noise).map((step) => step.map((triple) => triple[pair]))));
});

test('pairs with neighbouring ids are independent', () => {
  expectIndependent(
    fresh(noise).map((step) => step.slice(1)),
    fresh(noise).map((step) => step.slice(0, -1)),
  );
});

test.each([1, 2, STEPS / 2])('steps %i apart are independent, across a reset of the step number too', (lag) => {
  expectIndependent(fresh(noise).slice(lag), fresh(noise).slice(0, -lag));
});

test('neighbouring seeds are independent, on the same step and the next', async () => {
  const other = fresh(await drawnNoise([1001]));
  expectIndependent(fresh(noise), other);
  expectIndependent(fresh(noise).slice(1), other.slice(0, -1));
  expectIndependent(fresh(noise).slice(0, -1), other.slice(1));
});

test('two forces with one seed are independent', async () => {
  expectMean(
    fresh(await drawnNoise([1000, 1000]))
      .flat(2)
      .map((value) => value ** 2),
    2,
  );
});

test('both precisions draw the same noise, scaled by the root of a special weight', async () => {
  const [expected, scaled] = [noise.flat(2), (await drawnNoise([1000], { precision: 'double', weight: 0.25 })).flat(2)];
  expect(scaled.every((value, at) => Math.abs(value - expected[at] / 2) < 1e-5)).toBe(true);
});
