import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { dpdFluid } from '../support/models.js';

function membrane(options, { open = false } = {}) {
  const system = lamella.buildBilayer({ lipids: 120, height: 15 });
  if (open) system.box = new lamella.Box({ hi: system.box.hi, boundaries: ['periodic', 'periodic', 'shrink'] });
  system.specialWeights = [0, 0.5, 1];
  system.groups.add('heads', (index) => system.particles.types[index] === 1);
  lamella.drawVelocities(system, { temperature: 1, seed: 3 });
  const coefficients = [
    { a: 25, gamma: 4.5 },
    { types: [2, 3], a: 75, gamma: 9 },
  ];
  return new lamella.Simulation(system, {
    timestep: 0.02,
    forces: [
      lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 7, coefficients }),
      lamella.bondForce(lamella.harmonicBond, [{ k: 64, r0: 0.5 }]),
      lamella.angleForce(lamella.harmonicAngle, [{ k: 10, theta0: 180 }]),
    ],
    stages: [
      lamella.velocityVerlet({ lambda: 0.65 }),
      lamella.langevin({ temperature: 1, damping: 1, seed: 7, group: 'heads' }),
    ],
    ...options,
  });
}

async function finalState(simulation, ...runs) {
  let threads = 0;
  for (const steps of runs) ({ threads } = await simulation.run(steps));
  const [{ positions, velocities, forces, images }, { pressureTensor, totalEnergy }] = [
    await simulation.snapshot(),
    await simulation.thermo(),
  ];
  simulation.close();
  const bits = [positions, velocities, forces, images]
    .map(({ buffer }) => Buffer.from(buffer).toString('base64'))
    .join();
  return { threads, state: { bits, pressureTensor, totalEnergy } };
}

describe.each([
  ['mixed', false],
  ['double', false],
  ['mixed', true],
])('in %s precision (open box: %s), the bits of a trajectory', (precision, open) => {
  const build = (options) => membrane({ precision, ...options }, { open });
  const plain = () => finalState(build({ threads: 1 }), 120);

  test('do not depend on the number of threads, or on what is observed', async () => {
    const { state } = await plain();
    for (const [threads, interval] of [
      [1, 1],
      [2, 1000],
      [2, 7],
      [3, 1000],
      [3, 11],
    ]) {
      const observers = [
        lamella.every(interval, async (frame) => void (await Promise.all([frame.thermo(), frame.snapshot()]))),
      ];
      expect(await finalState(build({ threads, observers }), 120)).toEqual({ threads, state });
    }
  });

  test('do not depend on how the steps are divided into runs', async () => {
    expect((await finalState(build({ threads: 2 }), 0, 50, 1, 69)).state).toEqual((await plain()).state);
  });
});

test('a droplet has the same bits on any number of threads and in any runs, though its tiles follow it', async () => {
  const droplet = (threads) => {
    const { system, forces, stages, timestep } = dpdFluid({ edge: 11 });
    system.box = new lamella.Box({ lo: [-3, -3, -3], hi: [24, 24, 24] });
    return new lamella.Simulation(system, { forces, stages, timestep, threads });
  };
  const { state } = await finalState(droplet(1), 60);
  expect(await finalState(droplet(3), 17, 43)).toEqual({ threads: 3, state });
});

test('a change between runs takes effect', async () => {
  const simulation = dpdFluid();
  await simulation.run(10);
  const before = await simulation.thermo();
  lamella.scaleVelocities(simulation.system, 2);
  expect((await simulation.thermo()).temperature).toBeCloseTo(2, 5);
  simulation.forces = [
    lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 1, seed: 1, coefficients: [{ a: 50, gamma: 1 }] }),
  ];
  expect((await simulation.thermo()).potentialEnergy / before.potentialEnergy).toBeCloseTo(2, 5);
});

test('a setting that an observer changes takes effect on the next run', async () => {
  const simulation = dpdFluid();
  simulation.observers = [lamella.every(5, () => void Object.assign(simulation, { forces: [] }))];
  await simulation.run(10);
  expect((await simulation.thermo()).potentialEnergy).toBe(0);
});

test('a signal ends a run on a whole step, from which it can go on', async () => {
  const controller = new AbortController();
  const simulation = dpdFluid({
    observers: [lamella.every(1000, ({ step }) => void (step === 1000 && controller.abort()))],
  });
  expect((await simulation.run(1e9, { signal: controller.signal })).steps).toBe(1001);
  expect(await finalState(simulation, 99)).toEqual(await finalState(dpdFluid(), 1100));
});

test('a run lets other events in', async () => {
  const signal = AbortSignal.timeout(100);
  const { steps } = await dpdFluid().run(1e9, { signal });
  expect(steps).toBeLessThan(1e9);
});

test('small systems stay on one thread', async () => {
  expect((await dpdFluid({ threads: 8 }).run(1)).threads).toBe(1);
});
