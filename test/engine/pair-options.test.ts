import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { constant } from '../../src/kernel/expr.js';
import { dpdFluid, largestDifference, mean, quietly, randomModel, randomSystem } from '../support/models.js';
import { oracle } from '../support/oracle.js';
import { cells, gridOf, sum } from '../support/stress.js';

const { Box, Simulation, pairForce, velocityVerlet } = lamella;
const inDouble = { precision: 'double', ...quietly };
const smallSystem = (options) => randomSystem({ box: new Box({ hi: [3, 4, 3] }), count: 80, chain: 4, ...options });

/** The same force, set up with more in its context. */
const within = (force, more, change = (provider) => provider) => ({
  name: force.name,
  cutoffIn: (system) => force.cutoffIn(system),
  prepare: (context) => force.prepare({ ...context, ...more }).map(change),
});

/** Nothing but the split thermostat, which then acts where the forces would. */
const splitOf = (force) =>
  within(force, { thermostats: 'split' }, (provider) => ({
    terms: [],
    tiles: provider.tiles,
    compile: (program) => provider.compileThermostat(program),
  }));

const forcesOf = async (system, forces) => (await new Simulation(system, { forces, ...inDouble }).snapshot()).forces;

test.each(['off', 'split'])('thermostats that are %s leave the conservative force alone', async (thermostats) => {
  const system = smallSystem();
  const { forces } = randomModel({ pairs: ['dpd', 'dpd/tstat'], temperature: 1 });
  const simulation = new Simulation(system, { forces: [within(forces[0], { thermostats })], ...inDouble });
  const expected = oracle(system, randomModel({ pairs: ['dpd'], frictionless: true }).model);
  expect(largestDifference((await simulation.snapshot()).forces, expected.forces)).toBeLessThan(1e-10);
  expect((await simulation.thermo()).terms.map(({ kind }) => kind)).toEqual(['kinetic', 'pair']);
});

test('with a velocity gradient, friction sees the velocities of the laboratory', async () => {
  const system = smallSystem({ box: new Box({ hi: [3, 4, 3], boundaries: ['fixed', 'fixed', 'fixed'] }) });
  const { model, forces } = randomModel({ pairs: ['dpd/ext'], transverse: true });
  const gradient = [
    [0.1, 0.7, -0.2],
    [0, -0.3, 0.4],
    [0, 0, 0.2],
  ];
  const { positions, velocities } = system.particles;
  const flow = (at) => sum(gradient[at % 3].map((rate, axis) => rate * positions[at - (at % 3) + axis]));
  const expected = oracle(system, model, { positions, velocities: velocities.map((v, at) => v + flow(at)) });
  const velocityGradient = gradient.map((row) => row.map(constant));
  expect(
    largestDifference(await forcesOf(system, [within(forces[0], { velocityGradient })]), expected.forces),
  ).toBeLessThan(1e-10);
});

describe('the split thermostat', () => {
  const friction = (temperature, gamma, gammaT) =>
    pairForce(lamella.transverseDpdThermostat, {
      cutoff: 1,
      temperature,
      seed: 5,
      coefficients: [{ gamma, gammaT, ws: 1, wsT: 0.5 }],
    });

  test.each(['double', 'mixed'])('damps one pair by (1 - a) / (1 + a), in %s precision', async (precision) => {
    const system = new lamella.System({ box: new Box({ hi: [5, 5, 5] }), particleTypes: 2, bondTypes: 1 });
    system.setMass(1, 1);
    system.setMass(2, 3);
    system.addParticle({ type: 1, position: [1, 1, 1], velocity: [1, 2, 0] });
    system.addParticle({ type: 2, position: [1.4, 1, 1] });
    system.bonds.add(1, [1, 2]);
    system.specialWeights = [0.5, 1, 1];
    const simulation = new Simulation(system, { forces: [splitOf(friction(0, 10, 4))], timestep: 0.1, precision });
    const [ax, ay, , bx, by] = (await simulation.snapshot()).velocities;
    const left = (gamma) => (1 - (gamma * 0.5 * 0.1) / 1.5) / (1 + (gamma * 0.5 * 0.1) / 1.5);
    const expected = [left(10 * 0.6 ** 2), 2 * left(4 * 0.6), 1, 2];
    expect(largestDifference([ax - bx, ay - by, ax + 3 * bx, ay + 3 * by], expected)).toBeLessThan(
      precision === 'double' ? 1e-14 : 1e-6,
    );
  });

  test.each([2, 3])(
    'gives each mass its temperature at a step far too long for Verlet, in %i dimensions',
    async (dimension) => {
      const box = new Box({ lo: [0, 0, -3], hi: dimension === 3 ? [6, 6, 3] : [15, 15, 3], dimension });
      const system = randomSystem({ box, count: 700, chain: 3, gap: 0 });
      system.specialWeights = [0.3, 0.6, 1];
      const simulation = new Simulation(system, {
        forces: [splitOf(friction(1.5, 20, 10))],
        stages: [velocityVerlet()],
        timestep: 0.1,
      });
      await simulation.run(30);
      const samples = [[], []];
      simulation.observers = [
        lamella.every(3, async (frame) => {
          const { velocities, types } = await frame.snapshot();
          for (const [at, v] of velocities.entries()) {
            const type = types[Math.floor(at / 3)];
            if (at % 3 < dimension) samples[type - 1].push(system.massOf(type) * v * v);
          }
        }),
      ];
      await simulation.run(450);
      // Over 100,000 samples of each have a standard error under 0.5%.
      for (const own of samples) expect(Math.abs(mean(own) / 1.5 - 1)).toBeLessThan(0.015);
    },
  );

  test('gives the same bits on two threads', async () => {
    const velocities = [];
    for (const threads of [1, 2]) {
      const simulation = dpdFluid({ edge: 9, threads, forces: [splitOf(friction(1, 5, 3))] });
      await simulation.run(5);
      velocities.push(simulation.system.particles.velocities);
      simulation.close();
    }
    expect(velocities[1]).toEqual(velocities[0]);
  });

  test('is refused in a box that carries a flow', () => {
    const sheared = within(splitOf(friction(1, 5, 0)), { velocityGradient: [] });
    return expect(forcesOf(smallSystem(), [sheared])).rejects.toThrow('carries a flow');
  });
});

describe('friction across a pair', () => {
  const coefficients = [{ a: 0, gamma: 1, gammaT: 4, ws: 1, wsT: 1.5 }];
  const forces = [pairForce(lamella.transverseDpd, { cutoff: 1, temperature: 1.3, seed: 3, coefficients })];

  test('is balanced by its noise', async () => {
    const temperatures = [];
    const simulation = dpdFluid({ forces, timestep: 0.02 });
    await simulation.run(200);
    simulation.observers = [
      lamella.every(10, async (frame) => void temperatures.push((await frame.thermo()).temperature)),
    ];
    await simulation.run(3000);
    expect(Math.abs(mean(temperatures) / 1.3 - 1)).toBeLessThan(0.015);
  });

  test('counts in the stress of particles, and is refused on a grid', async () => {
    const simulation = dpdFluid({ edge: 4, forces, ...inDouble });
    await simulation.run(3);
    const stress = await simulation.inspect((frame) => lamella.perParticleStress(frame));
    const xy = -sum(stress.filter((_, at) => at % 6 === 3)) / 64;
    expect(xy).toBeCloseTo((await simulation.thermo()).pressureTensor.xy, 11);
    await gridOf(simulation, { shape: cells(1, 1, 4) });
    await expect(gridOf(simulation, { shape: cells(1, 1, 4), thermostat: true })).rejects.toThrow('not central');
  });
});

describe('a coefficient that is a function', () => {
  const forcesWith = (value) => [
    pairForce(lamella.lennardJones, {
      cutoff: 1,
      coefficients: [
        { types: [1, 1], epsilon: value, sigma: 0.3 },
        { types: [2, 2], epsilon: 0.5, sigma: 0.25 },
      ],
    }),
    lamella.bondForce(lamella.harmonicBond, [
      { k: 30, r0: 0.5 },
      { type: 2, k: value, r0: 0.4 },
    ]),
    lamella.angleForce(lamella.cosineSquaredAngle, [{ k: 3, theta0: value }]),
  ];

  test('is read on each step, and mixed pairs follow it', async () => {
    let value = 1;
    const system = smallSystem();
    const raise = ({ step }) => {
      value = step + 2;
    };
    const observers = [lamella.every(1, raise)];
    const simulation = new Simulation(system, {
      forces: forcesWith(() => value),
      observers,
      stages: [velocityVerlet()],
      timestep: 1e-3,
      ...inDouble,
    });
    await simulation.run(5);
    const { forces } = await simulation.snapshot();
    expect(largestDifference(forces, await forcesOf(system, forcesWith(6)))).toBeLessThan(1e-10);
  });

  test('is checked, and cannot move the end of a force', async () => {
    await expect(
      forcesOf(
        smallSystem(),
        forcesWith(() => Number.NaN),
      ),
    ).rejects.toThrow('epsilon of lj/cut is NaN');
    const coefficients = [{ epsilon: 1, sigma: 1, delta: () => 0.1 }];
    expect(() => pairForce(lamella.lennardJonesExpanded, { cutoff: 1, coefficients })).toThrow('would change');
  });
});
