import { expect, test } from 'vitest';
import {
  Box,
  bondForce,
  every,
  gauss,
  harmonicBond,
  langevin,
  pairForce,
  Simulation,
  velocityVerlet,
} from '../../src/index.js';
import { dpdFluid, mean, randomSystem } from '../support/models.js';

test.each([
  ['double', 2 ** -53],
  ['mixed', 2 ** -24],
])('DPD conserves momentum to rounding in %s precision', async (precision, roundOff) => {
  const steps = 500;
  const simulation = dpdFluid({ precision });
  await simulation.run(steps);
  const { velocities, count } = simulation.system.particles;
  for (const axis of [0, 1, 2]) {
    const momentum = velocities.reduce((total, v, at) => total + (at % 3 === axis ? v : 0), 0);
    // Each velocity, of size 1, is rounded twice a step, and the errors add as a random walk.
    expect(Math.abs(momentum)).toBeLessThan(5 * roundOff * Math.sqrt(2 * steps * count));
  }
});

async function energiesOver(duration, timestep) {
  const system = randomSystem({ box: new Box({ hi: [6.5, 6.5, 6.5] }), count: 300, chain: 4 });
  // Smooth everywhere: the Gaussian has died out at its cutoff, and a bond of no rest length has no cusp.
  const forces = [
    pairForce(gauss, { cutoff: 3, coefficients: [{ a: -15, b: 3 }] }),
    bondForce(harmonicBond, [{ k: 10, r0: 0 }]),
  ];
  const simulation = new Simulation(system, {
    forces,
    timestep: 0.002,
    precision: 'double',
    stages: [velocityVerlet()],
  });
  await simulation.run(2000);
  const energies = [];
  simulation.timestep = timestep;
  simulation.observers = [
    every(Math.round(0.04 / timestep), async (frame) => void energies.push((await frame.thermo()).totalEnergy)),
  ];
  await simulation.run(Math.round(duration / timestep));
  return energies;
}

const spreadOf = (values) => Math.sqrt(mean(values.map((value) => value ** 2)) - mean(values) ** 2);
const lessFirst = (values) => values.map((value) => value - values[0]);

test('the energy fluctuates as the square of the time step', async () => {
  const spreads = [];
  for (const timestep of [0.004, 0.002, 0.001]) spreads.push(spreadOf(lessFirst(await energiesOver(1, timestep))));
  for (const place of [0, 1]) expect(Math.log2(spreads[place] / spreads[place + 1])).toBeCloseTo(2, 1);
});

test('the energy does not drift in double precision', async () => {
  const energies = lessFirst(await energiesOver(60, 0.002));
  const fifth = Math.floor(energies.length / 5);
  const drift = mean(energies.slice(-fifth)) - mean(energies.slice(0, fifth));
  expect(Math.abs(drift)).toBeLessThan(spreadOf(energies.slice(0, fifth)));
});

async function meanTemperature(simulation, settling, steps) {
  const temperatures = [];
  await simulation.run(settling);
  simulation.observers = [every(10, async (frame) => void temperatures.push((await frame.thermo()).temperature))];
  await simulation.run(steps);
  return mean(temperatures);
}

test('DPD holds its temperature', async () => {
  expect(Math.abs((await meanTemperature(dpdFluid({ timestep: 0.01 }), 500, 5000)) - 1)).toBeLessThan(0.015);
});

test.each([2, 3])('the Langevin thermostat gives each mass kT/2 for each of %i axes', async (dimension) => {
  const system = randomSystem({ box: new Box({ lo: [0, 0, -5], hi: [10, 10, 5], dimension }), count: 2000, gap: 0 });
  const bath = langevin({ temperature: 1.7, damping: 0.5, seed: 5 });
  const simulation = new Simulation(system, { timestep: 0.01, stages: [velocityVerlet(), bath] });
  const twiceKinetic = new Map();
  const record = async (frame) => {
    const { velocities, types } = await frame.snapshot();
    for (const [at, v] of velocities.entries()) {
      const type = types[Math.floor(at / 3)];
      const key = `${at % 3} ${type}`;
      if (!twiceKinetic.has(key)) twiceKinetic.set(key, []);
      twiceKinetic.get(key).push(system.massOf(type) * v * v);
    }
  };
  await simulation.run(300);
  simulation.observers = [every(50, record)];
  await simulation.run(5000);
  expect(twiceKinetic.size).toBe(6);
  // 1e5 samples give a standard error of 0.008.
  for (const [key, values] of twiceKinetic)
    expect(Math.abs(mean(values) - (key[0] < dimension ? 1.7 : 0))).toBeLessThan(0.035);
});

test('a ramp takes the temperature from its start to its end in each run', async () => {
  const system = randomSystem({ box: new Box({ hi: [10, 10, 10] }), count: 4000, gap: 0 });
  const temperatures = [];
  const simulation = new Simulation(system, {
    timestep: 0.01,
    stages: [velocityVerlet(), langevin({ temperature: [1, 3], damping: 0.1, seed: 5 })],
    observers: [every(500, async (frame) => void temperatures.push((await frame.thermo()).temperature))],
  });
  await simulation.run(1000);
  await simulation.run(1000);
  for (const [place, wanted] of [2, 3, 2, 3].entries())
    expect(Math.abs(temperatures[place + 1] / wanted - 1)).toBeLessThan(0.05);
});
