import { expect, test } from 'vitest';
import { csvrFactor } from '../../integrators/thermostats/rescaling.js';
import * as lamella from '../../src/index.js';
import { meanCheck, squaredDeviations } from '../../tools/validate/case.js';

function gas(count, { a = 0, gamma = 0, edge = 3, tilt, ...options }) {
  const system = new lamella.System({ box: new lamella.Box({ hi: [edge, edge, edge], tilt }), particleTypes: 1 });
  system.setMass(1, 1.5);
  lamella.fillRandomly(system, { type: 1, count, seed: 1 });
  lamella.drawVelocities(system, { temperature: 2, seed: 2 });
  const pair = lamella.pairForce(lamella.dpd, { cutoff: 1, temperature: 2, seed: 3, coefficients: [{ a, gamma }] });
  return new lamella.Simulation(system, {
    forces: a || gamma ? [pair] : [],
    timestep: 0.01,
    precision: 'double',
    ...options,
  });
}

async function statesOf(simulation, steps, interval = 5) {
  const states = [];
  await simulation.run(steps / 20);
  simulation.observers = [lamella.every(interval, async (frame) => void states.push(await frame.thermo()))];
  await simulation.run(steps);
  return states;
}

/** For a gamma distribution, with a standard error that is small enough to tell. */
function expectGamma(values, shape, scale) {
  const checks = [meanCheck('', shape * scale, values), meanCheck('', shape * scale ** 2, squaredDeviations(values))];
  for (const [place, { expected, measured, tolerance }] of checks.entries()) {
    expect(Math.abs(measured - expected)).toBeLessThan(tolerance);
    expect(tolerance / expected).toBeLessThan([0.08, 0.25][place]);
  }
}

const verlet = lamella.velocityVerlet();
const thermostat = { temperature: 2, damping: 0.1 };

test.each([
  ['Nose-Hoover', 15, { a: 20, edge: 2, stages: [lamella.noseHoover({ thermostat })] }],
  ['CSVR', 15, { stages: [verlet, lamella.csvrThermostat({ ...thermostat, seed: 1 })] }],
  [
    'Shardlow, at a step that plain DPD cannot take',
    15,
    { gamma: 60, edge: 2, timestep: 0.1, stages: [lamella.shardlow(), verlet] },
  ],
])('the kinetic energy of six particles is canonical: %s', async (_, freedoms, options) => {
  const states = await statesOf(gas(6, options), 60_000);
  expectGamma(
    states.map(({ kineticEnergy }) => kineticEnergy),
    freedoms / 2,
    2,
  );
});

test('one CSVR step has the value that HyMD tests for', () => {
  const [freedoms, energy] = [135, 168.45555165866017];
  const ratio = (freedoms * 0.0083144621 * 310) / 2 / energy;
  const kept = Math.exp(-0.032958582578275 / 0.925852989520023);
  const factor = csvrFactor(kept, ratio, freedoms, 0.5579657512081987, 125.4595634810623);
  expect(energy * factor ** 2).toBeCloseTo(171.25339969021, 10);
});

test('comoving CSVR keeps the momentum of each group, makes the rest canonical, and counts its work', async () => {
  const simulation = gas(10, {});
  const { system } = simulation;
  const groups = { few: [0, 1, 2, 3], many: [4, 5, 6, 7, 8, 9] };
  for (const [name, members] of Object.entries(groups)) system.groups.add(name, (index) => members.includes(index));
  const options = { ...thermostat, seed: 1, comoving: true, every: 3 };
  simulation.stages = [verlet, ...Object.keys(groups).map((group) => lamella.csvrThermostat({ ...options, group }))];
  const motionOf = (members, velocities) => {
    const drift = [0, 1, 2].map(
      (axis) => members.reduce((sum, index) => sum + velocities[3 * index + axis], 0) / members.length,
    );
    const own = members.flatMap((index) => drift.map((part, axis) => velocities[3 * index + axis] - part));
    return { drift, energy: 0.75 * Math.hypot(...own) ** 2 };
  };
  const [before, frames] = [await simulation.thermo(), [system.particles.velocities.slice()]];
  simulation.observers = [lamella.every(6, async (frame) => void frames.push((await frame.snapshot()).velocities))];
  await simulation.run(60_000);
  for (const members of Object.values(groups)) {
    const motions = frames.map((velocities) => motionOf(members, velocities));
    expect(motions.at(-1).drift).toEqual(motions[0].drift.map((part) => expect.closeTo(part, 10)));
    expectGamma(
      motions.map(({ energy }) => energy),
      1.5 * (members.length - 1),
      2,
    );
  }
  const after = await simulation.thermo();
  expect(after.totalEnergy + after.coupling).toBeCloseTo(before.totalEnergy, 8);
});

test('a Berendsen barostat that acts on every fifth step moves the box five times as far', async () => {
  const aim = { pressure: 0.5, damping: 30 };
  const barostat = lamella.berendsenBarostat({ x: aim, y: aim, z: aim, couple: 'xyz', modulus: 2, every: 5 });
  const simulation = gas(20, { stages: [verlet, barostat] });
  const { pressure } = await simulation.thermo();
  await simulation.run(4);
  expect(simulation.system.box.volume).toBe(27);
  await simulation.run(1);
  expect(simulation.system.box.volume).toBeCloseTo(27 * (1 - ((0.05 / 30) * (0.5 - pressure)) / 2), 11);
});

const target = { pressure: 0.5, damping: 0.3 };

test.each([
  ['as a whole', { x: target, y: target, z: target, couple: 'xyz' }],
  ['by its area, on every other step', { x: target, y: target, couple: 'xy', every: 2 }],
])('cell rescaling gives an ideal gas the volumes V^N exp(-P V / kT), %s', async (_, targets) => {
  const barostat = lamella.cellRescaling({ ...targets, temperature: 2, modulus: 1, seed: 2 });
  const stages = [verlet, lamella.langevin({ temperature: 2, damping: 0.2, seed: 1 }), barostat];
  const states = await statesOf(gas(6, { stages, timestep: 0.005 }), 400_000, 40);
  expectGamma(
    states.map(({ box }) => box.volume),
    7,
    4,
  );
});

test('a tension lowers the lateral pressure by tension / Lz', async () => {
  const barostat = lamella.cellRescaling({
    x: target,
    y: target,
    couple: 'xy',
    tension: 0.6,
    temperature: 2,
    modulus: 1,
    seed: 2,
  });
  const stages = [verlet, lamella.langevin({ temperature: 2, damping: 0.2, seed: 1 }), barostat];
  const states = await statesOf(gas(6, { stages, timestep: 0.005 }), 400_000, 40);
  expectGamma(
    states.map(({ box }) => box.volume),
    7,
    2 / 0.3,
  );
});

const along = (pressure) => ({ pressure, damping: 1 });

test.each([
  ['an isotropic piston', { x: along(20), y: along(20), z: along(20), couple: 'xyz' }],
  ['unequal targets', { x: along(22), y: along(22), z: along(26) }],
])('the energy with its coupling is conserved to second order: %s', async (_, barostat) => {
  const spread = async (timestep) => {
    const stages = [lamella.noseHoover({ thermostat: { temperature: 1, damping: 0.5 }, barostat })];
    const totals = (await statesOf(gas(81, { a: 25, stages, timestep }), Math.round(4 / timestep))).map(
      (each) => each.totalEnergy + each.coupling,
    );
    return Math.max(...totals) - Math.min(...totals);
  };
  const [coarse, fine] = [await spread(0.01), await spread(0.001)];
  expect(fine).toBeLessThan(coarse / 30);
});

test('a barostat follows the pressure that is printed, drag and noise included', async () => {
  const own = { pressure: 20, damping: 2 };
  const stages = [
    verlet,
    lamella.cellRescaling({ x: own, y: own, z: own, couple: 'xyz', temperature: 0, modulus: 50, seed: 1 }),
  ];
  const states = await statesOf(gas(81, { a: 25, gamma: 4.5, stages }), 20, 1);
  for (const [place, { box }] of states.slice(1).entries())
    expect(Math.log(box.volume / states[place].box.volume)).toBeCloseTo(
      (0.01 / 100) * (states[place].pressure - 20),
      12,
    );
});

test('under Lees-Edwards shear, DPD friction alone sets up a straight profile, across the faces too', async () => {
  const rate = 0.5;
  const stages = [verlet, lamella.strainBox({ xy: { kind: 'engineering', rate }, remap: 'velocities' })];
  const simulation = gas(256, { gamma: 20, edge: 4, tilt: [0, 0, 0], stages });
  const slabs = Array.from({ length: 8 }, () => []);
  await simulation.run(1000);
  simulation.observers = [
    lamella.every(10, async (frame) => {
      const { positions, velocities, count } = await frame.snapshot();
      const peculiar = Array.from(
        { length: count },
        (_, index) => velocities[3 * index] - rate * positions[3 * index + 1],
      );
      const drift = peculiar.reduce((a, b) => a + b) / count;
      for (const [index, value] of peculiar.entries())
        slabs[Math.floor(2 * positions[3 * index + 1])].push(value - drift);
    }),
  ];
  await simulation.run(30_000);
  // The flow changes by 0.25 from slab to slab.
  for (const values of slabs) expect(Math.abs(values.reduce((a, b) => a + b) / values.length)).toBeLessThan(0.04);
});
