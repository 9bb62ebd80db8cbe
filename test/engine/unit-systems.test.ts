import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { largestDifference, quietly, randomSystem } from '../support/models.js';
import { cells, gridOf, totalOf } from '../support/stress.js';

/** Chains of argon-like beads in a DPD thermostat, with results in reduced units. */
async function reducedRun(units, { length, energy, mass }, pair) {
  const time = length * Math.sqrt(mass / energy);
  const model = randomSystem({ box: new lamella.Box({ hi: [4, 4, 4] }), count: 100, chain: 4, gap: 0.4 });
  const types = { particleTypes: 2, bondTypes: 2, angleTypes: 2, dihedralTypes: 2 };
  const system = new lamella.System({
    box: new lamella.Box({ hi: [4 * length, 4 * length, 4 * length] }),
    units,
    ...types,
  });
  const scaled = (values, index, factor) => [0, 1, 2].map((axis) => values[3 * index + axis] * factor);
  for (const [index, type] of model.particles.types.entries()) {
    const { positions, velocities } = model.particles;
    system.addParticle({
      type,
      position: scaled(positions, index, length),
      velocity: scaled(velocities, index, length / time),
    });
  }
  for (const [kind, arity] of [
    ['bonds', 2],
    ['angles', 3],
    ['dihedrals', 4],
  ]) {
    for (const [term, type] of model[kind].types.entries())
      system[kind].add(type, [...model[kind].members.subarray(arity * term, arity * (term + 1))]);
  }
  for (const type of [1, 2]) system.setMass(type, type * mass);
  const gamma = (4.5 * mass) / time;
  const coefficients = {
    lennardJones: { epsilon: energy, sigma: 0.4 * length },
    dpd: { a: (25 * energy) / length, gamma },
    transverseDpd: { a: (25 * energy) / length, gamma, gammaT: gamma, ws: 1, wsT: 0.7 },
  };
  const forces = [
    lamella.pairForce({ ...lamella }[pair], {
      cutoff: length,
      temperature: energy / units.boltzmann,
      seed: 4,
      coefficients: [coefficients[pair]],
    }),
    lamella.bondForce(lamella.feneBond, [
      { k: (30 * energy) / length ** 2, r0: length, epsilon: energy, sigma: 0.45 * length },
    ]),
    lamella.angleForce(lamella.harmonicAngle, [{ k: 5 * energy, theta0: 120 }]),
    lamella.dihedralForce(lamella.harmonicDihedral, [{ k: energy, d: 1, n: 3 }]),
  ];
  const options = {
    forces,
    stages: [lamella.velocityVerlet()],
    timestep: 0.001 * time,
    precision: 'double',
    ...quietly,
  };
  const simulation = new lamella.Simulation(system, options);
  await simulation.run(30);
  const { potentialEnergy, kineticEnergy, pressure } = await simulation.thermo();
  const stresses = [];
  for (const shape of [cells(1, 1, 5), cells(3, 2, 2), { kind: 'sphere', shells: 3, radius: 1.9 * length }]) {
    stresses.push(...totalOf(await gridOf(simulation, { shape })));
  }
  return [
    [potentialEnergy / energy, kineticEnergy / energy],
    [pressure, ...stresses].map((value) => (value * length ** 3) / energy),
    system.particles.positions.map((x) => x / length),
  ];
}

const ARGON = {
  si: { length: 3.4e-10, energy: 1.65e-21, mass: 6.6e-26 },
  cgs: { length: 3.4e-8, energy: 1.65e-14, mass: 6.6e-23 },
};

test.each([
  ['si', 'lennardJones'],
  ['si', 'dpd'],
  ['cgs', 'transverseDpd'],
])('in %s units, %s gives what it does in reduced ones', async (name, pair) => {
  const expected = await reducedRun(lamella.UNITS.lj, { length: 1, energy: 1, mass: 1 }, pair);
  const measured = await reducedRun(lamella.UNITS[name], ARGON[name], pair);
  for (const [part, values] of expected.entries()) {
    expect(largestDifference(measured[part], values)).toBeLessThan(1e-10 * Math.max(...values.map(Math.abs)));
  }
});
