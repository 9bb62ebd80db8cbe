import { Worker } from 'node:worker_threads';
import { describe, expect, onTestFinished, test } from 'vitest';
import { useHost } from '../../src/host/host.js';
import { nodeHost } from '../../src/host/node.js';
import * as lamella from '../../src/index.js';
import { ANGLE_NAMES, dpdFluid, quietly, randomModel } from '../support/models.js';

const { Box, Simulation, velocityVerlet } = lamella;

function systemOf(positions, { box = new Box({ hi: [10, 10, 10] }), velocity = [0, 0, 0] } = {}) {
  const system = new lamella.System({ box, particleTypes: 2, bondTypes: 2, angleTypes: 2 });
  for (const type of [1, 2]) system.setMass(type, 1);
  for (const position of positions) system.addParticle({ type: 1, position, velocity });
  return system;
}

const moving = (system, forces, options) =>
  new Simulation(system, { forces, stages: [velocityVerlet()], ...quietly, ...options });
const HERE = [5, 5, 5];
const lennardJones = lamella.pairForce(lamella.lennardJones, { cutoff: 2.5, coefficients: [{ epsilon: 1, sigma: 1 }] });

describe.each(['mixed', 'double'])('in %s precision', (precision) => {
  const expectFinite = async (simulation) => {
    await simulation.run(20);
    const [{ forces, positions }, { pressure, totalEnergy }] = [await simulation.snapshot(), await simulation.thermo()];
    expect([...forces, ...positions, pressure, totalEnergy].every(Number.isFinite)).toBe(true);
  };

  test.each(ANGLE_NAMES)('coincident particles under soft forces and %s angles stay finite', (angle) => {
    const system = systemOf([HERE, HERE, HERE, [5.5, 5, 5], [6, 5, 5]]);
    system.specialWeights = [1, 1, 1];
    for (const id of [1, 2, 3, 4]) system.bonds.add(1, [id, id + 1]);
    for (const id of [1, 2, 3]) system.angles.add(1, [id, id + 1, id + 2]);
    const noisy = lamella.pairForce(lamella.dpd, {
      cutoff: 1,
      temperature: 1,
      seed: 1,
      coefficients: [{ a: 25, gamma: 4.5 }],
    });
    const { forces } = randomModel({ pairs: ['soft', 'gauss'], bond: 'harmonic', angle });
    return expectFinite(moving(system, [noisy, ...forces], { precision }));
  });

  test('an excluded pair may overlap under a hard potential', () => {
    const system = systemOf([HERE, HERE, [6, 5, 5]]);
    system.bonds.add(1, [1, 2]);
    system.bonds.add(1, [2, 3]);
    system.specialWeights = [0, 0.5, 0];
    return expectFinite(moving(system, [lennardJones], { precision }));
  });

  test.each([0, 1e-9, 0.1])('hard particles %s apart stop the run, and both are named', async (gap) => {
    const simulation = moving(systemOf([[1, 1, 1], HERE, [5 + gap, 5, 5]]), [lennardJones], { precision });
    await expect(simulation.run(10)).rejects.toThrow(/on step [01]: particle [23] .*\n.*overlap.*particle [23] is/);
  });

  test('coincident ends of a FENE bond stop the run', () => {
    const system = systemOf([HERE, HERE]);
    system.bonds.add(1, [1, 2]);
    return expect(moving(system, randomModel({ bond: 'fene' }).forces, { precision }).run(1)).rejects.toThrow(
      'overlap',
    );
  });

  test('particles with an epsilon of zero pass through each other', () => {
    const system = systemOf([HERE, HERE, [5.0001, 5, 5]]);
    const coefficients = [
      { epsilon: 1, sigma: 1 },
      { types: [1, 1], epsilon: 0, sigma: 1 },
    ];
    return expectFinite(
      moving(system, [lamella.pairForce(lamella.lennardJones, { cutoff: 2.5, coefficients })], { precision }),
    );
  });

  test('too long a time step is named, and the system is left as it was', async () => {
    const simulation = dpdFluid({ precision });
    await simulation.run(10);
    const before = simulation.system.particles.positions.slice();
    simulation.timestep = 0.25;
    await expect(simulation.run(1000)).rejects.toThrow(
      /blew up on step \d+: particle \d+ moved .*\n.*time step of 0.25/,
    );
    expect(simulation.step).toBe(10);
    expect(simulation.system.particles.positions).toEqual(before);
    simulation.timestep = 0.02;
    expect((await simulation.run(10)).steps).toBe(10);
  });
});

test('a particle that leaves through a fixed face is named', async () => {
  const box = new Box({ hi: [10, 10, 10], boundaries: ['periodic', 'fixed', 'periodic'] });
  const simulation = moving(systemOf([HERE, [1, 9.5, 1]], { box, velocity: [0, 3, 0] }), [], { timestep: 0.1 });
  await expect(simulation.run(10)).rejects.toThrow('particle 2 left the box through its fixed upper y face on step 2');
});

test('a bond that grows to half the box stops the run', () => {
  const system = systemOf([HERE, [9, 5, 5]]);
  system.bonds.add(1, [1, 2]);
  const simulation = moving(system, [lamella.bondForce(lamella.harmonicBond, [{ k: 1, r0: 7 }])]);
  return expect(simulation.run(1000)).rejects.toThrow(
    /between particles 1 and 2 is 4.9\d* long on step \d+, which is half the box/,
  );
});

describe('a FENE bond', () => {
  const stretchedTo = (length, onWarning) => {
    const system = systemOf([
      [1, 1, 1],
      [1 + length, 1, 1],
    ]);
    system.bonds.add(1, [1, 2]);
    system.specialWeights = [0, 1, 1];
    return moving(system, [lamella.bondForce(lamella.feneBond, [{ k: 30, r0: 1.5, epsilon: 1, sigma: 1 }])], {
      onWarning,
    });
  };

  test('past its length pulls with a capped force, and warns once', async () => {
    const warnings = [];
    const simulation = stretchedTo(2, (message) => warnings.push(message));
    expect((await simulation.snapshot()).forces[0]).toBeCloseTo((30 * 2) / 0.1, 3);
    await simulation.run(2);
    expect(warnings).toEqual([expect.stringContaining('between particles 1 and 2 is 2 long on step 0')]);
  });

  test('at twice its length stops the run', () => expect(stretchedTo(3.1).run(0)).rejects.toThrow('has broken'));
});

describe('a worker that dies', () => {
  const replaceWorkers = (startWorker) => {
    useHost({ ...nodeHost, startWorker });
    onTestFinished(() => useHost(nodeHost));
  };

  test.each([1, 20, 45])('%i ms into a run ends it', async (delay) => {
    const workers = [];
    replaceWorkers((events) => workers[workers.push(nodeHost.startWorker(events)) - 1]);
    const simulation = dpdFluid({ edge: 14, threads: 3 });
    await simulation.run(5);
    setTimeout(() => workers[1].terminate(), delay);
    await expect(simulation.run(1e9)).rejects.toThrow('worker thread 2 died');
    expect((await simulation.run(5)).threads).toBe(3);
    simulation.close();
  });

  test('as it starts ends the set-up', async () => {
    replaceWorkers((events) => {
      const worker = new Worker('throw new Error("no memory")', { eval: true });
      worker.on('error', (error) => events.stopped(error.message));
      return { post: () => undefined, keepAlive: () => undefined, terminate: () => void worker.terminate() };
    });
    await expect(dpdFluid({ edge: 10, threads: 2 }).run(1)).rejects.toThrow('worker thread 1 died: no memory');
  });
});

test('one chain in a huge box costs no memory by volume', async () => {
  const system = systemOf(
    Array.from({ length: 50 }, (_, bead) => [bead, 0, 0]),
    { box: new Box({ hi: [1e7, 1e7, 1e7] }) },
  );
  const simulation = moving(system, [lennardJones]);
  await simulation.run(100);
  expect(simulation.memoryBytes).toBeLessThan(2 ** 21);
});

test.each([
  [
    'a velocity that is not a number',
    ({ system }) => system.particles.velocities.fill(Number.NaN, 4),
    'the velocity of particle 2 is NaN',
  ],
  ['a type out of range', ({ system }) => system.particles.types.fill(9), 'the type of particle 1 is 9'],
  [
    'two integrators',
    (simulation) => Object.assign(simulation, { stages: [velocityVerlet(), velocityVerlet()] }),
    'moved twice',
  ],
  ['a time step of zero', (simulation) => Object.assign(simulation, { timestep: 0 }), 'the time step is 0'],
  [
    'a cutoff of many boxes',
    (simulation) =>
      Object.assign(simulation, {
        forces: [lamella.pairForce(lamella.soft, { cutoff: 500, coefficients: [{ a: 1 }] })],
      }),
    'copies of the box',
  ],
])('%s is refused', async (_, spoil, message) => {
  const simulation = dpdFluid();
  spoil(simulation);
  await expect(simulation.run(1)).rejects.toThrow(message);
});

test('a misspelt parameter is refused', () => {
  expect(() => lamella.bondForce(lamella.harmonicBond, [{ k: 1, r0: 1, R0: 2 }])).toThrow(
    'harmonic has no parameter "R0"',
  );
});

test('a second run cannot start during the first', async () => {
  const simulation = dpdFluid();
  const first = simulation.run(10);
  await expect(simulation.run(10)).rejects.toThrow('busy');
  expect((await first).steps).toBe(10);
});

test('a heap of particles in one place is refused before its billions of pairs are tried', async () => {
  const simulation = moving(systemOf(Array(70_000).fill(HERE)), [lennardJones]);
  await expect(simulation.run(0)).rejects.toThrow(/more than 60000 neighbours/);
});
