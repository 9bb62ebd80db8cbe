import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';
import { cells, gridOf, PARTS, totalOf } from '../support/stress.js';
import { PORE, randomLayer, shear, systemOf } from './support.js';

const { Box, centreDistance, poreCoordinate, restraint, Simulation, velocityVerlet } = lamella;
const DISTANCE = centreDistance({ group: 'polar', from: 'tails' });
const pairOf = () => systemOf(new Box({ hi: [20, 20, 20] }), [[5, 5, 5]], [[7, 5, 5]]);
const soft = (temperature, gamma) =>
  lamella.pairForce(lamella.dpd, { cutoff: 1, temperature, seed: 1, coefficients: [{ a: 10, gamma }] });

test('a spring that is pulled at a steady speed does the work of the driven oscillator', async () => {
  const [stiffness, speed, time, reducedMass] = [30, 0.5, 2, (1.5 * 2.5) / 4];
  const stage = restraint({ variable: DISTANCE, stiffness, centre: [2, 2 + speed * time] });
  await new Simulation(pairOf(), { stages: [velocityVerlet(), stage], timestep: 0.001, precision: 'double' }).run(2000);
  const frequency = Math.sqrt(stiffness / reducedMass);
  expect(stage.reading.work).toBeCloseTo(reducedMass * speed ** 2 * (1 - Math.cos(frequency * time)), 5);
  expect(stage.reading.force).toBeCloseTo(((stiffness * speed) / frequency) * Math.sin(frequency * time), 4);
});

test('the energy rises by the work, to second order in the time step, and momentum is kept', async () => {
  const misses = [];
  for (const steps of [200, 400]) {
    const system = randomLayer(1);
    const stage = restraint({ variable: poreCoordinate(PORE), stiffness: [50, 200], centre: [0.3, 0.9] });
    const stages = [velocityVerlet(), stage];
    const simulation = new Simulation(system, { stages, timestep: 0.4 / steps, precision: 'double' });
    const energies = [];
    const note = async (frame) => energies.push((await frame.thermo()).totalEnergy - stage.reading.work);
    simulation.observers = [lamella.every(steps / 20, note)];
    await simulation.run(steps);
    expect(stage.reading.work).toBeGreaterThan(1);
    misses.push(Math.hypot(...energies.map((energy) => energy - energies[0])));
    const { velocities, types } = system.particles;
    for (const axis of [0, 1, 2])
      expect(types.reduce((sum, type, at) => sum + (type + 0.5) * velocities[3 * at + axis], 0)).toBeCloseTo(0, 10);
  }
  expect(Math.abs(misses[0])).toBeLessThan(1e-2);
  // First order would give 2. Kinks in the force keep it from being just 4.
  expect(misses[0] / misses[1]).toBeGreaterThan(3.5);
});

test('a trajectory has the same bits on any number of threads, observed or not', async () => {
  const ends = [];
  for (const threads of [1, 2]) {
    const system = randomLayer(1, { polar: 1700, tails: 400, hi: [9, 9, 12] });
    const stages = [
      restraint({ variable: poreCoordinate(PORE), stiffness: 200, centre: [0.9, 0.5] }),
      restraint({ variable: DISTANCE, stiffness: 200, centre: 1 }),
    ];
    const simulation = new Simulation(system, {
      forces: [soft(1, 4.5)],
      stages: [velocityVerlet(), ...stages],
      threads,
    });
    if (threads > 1) simulation.observers = [lamella.every(3, (frame) => frame.thermo())];
    expect((await simulation.run(20)).threads).toBe(threads);
    simulation.close();
    ends.push([system.particles.velocities, ...stages.map(({ reading }) => ({ ...reading }))]);
  }
  expect(ends[1]).toEqual(ends[0]);
});

test('local stress leaves the restraint out, so it sums to the pressure less that term', async () => {
  const stages = [restraint({ variable: poreCoordinate(PORE), stiffness: 500, centre: 1 })];
  const simulation = new Simulation(randomLayer(2), { forces: [soft(0, 0)], stages, precision: 'double' });
  const { pressureTensor, terms } = await simulation.thermo();
  const own = terms.find(({ name }) => name === 'restraint').pressureTensor;
  const local = totalOf(await gridOf(simulation, { shape: cells(1, 1, 1) }));
  for (const [place, part] of PARTS.entries()) {
    expect(Math.abs(own[part])).toBeGreaterThan(1e-6);
    expect(local[place]).toBeCloseTo(pressureTensor[part] - own[part], 10);
  }
});

test('a minimiser brings the variable to the centre', async () => {
  const stage = restraint({ variable: DISTANCE, stiffness: 10, centre: 3.25 });
  const simulation = new Simulation(pairOf(), { stages: [stage] });
  await simulation.minimise(lamella.conjugateGradients({ iterations: 100, forceTolerance: 1e-9 }));
  expect(lamella.measureVariable(DISTANCE, simulation.system).value).toBeCloseTo(3.25, 7);
  expect(stage.reading.work).toBe(0);
});

test.each([
  [1.95, 0],
  [2.05, 1],
])('omega dt = %d earns %d warnings', async (turn, count) => {
  // The gradient of x y / 10 is 1 at this bead, whose mass is 1.5.
  const [system, warnings] = [systemOf(new Box({ hi: [20, 20, 20] }), [[6, 8, 5]], []), []];
  const stage = restraint({ variable: shear('polar'), stiffness: 1.5 * (turn / 0.02) ** 2, centre: 4.8001 });
  const onWarning = (message) => warnings.push(message);
  await new Simulation(system, { stages: [velocityVerlet(), stage], timestep: 0.02, onWarning }).run(8);
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/too stiff for the time step/)));
});

describe('in a script', () => {
  const SYSTEM = `region cell block 0 5 0 5 0 6
region layer block 0 5 0 5 2 4
create_box 2 cell
create_atoms 1 random 150 1 NULL
create_atoms 2 random 150 2 layer
mass * 1
group polar type 1
group tails type 2
pair_style dpd 1 1 3
pair_coeff * * 25 4.5
pair_coeff 1 2 50 4.5
timestep 0.005
`;
  const VARIABLES = `fix move all nve
fix xi polar colvar/pore tails 6 0.3 1
fix d polar colvar/distance tails z
`;
  const UMBRELLA = 'fix us all umbrella xi 10 20 windows 2 0.4 0.6 200 windows 1 0.7 0.7 300 every 5 file xi.dat\n';

  test('umbrella and bias carry on from a checkpoint to the bit, under a barostat', async () => {
    enterScratchFolder();
    const fixes = `${VARIABLES}${UMBRELLA}fix pull all bias d 100 0 0.3
fix box all press/rescale 1.0 7 aniso 12 12 1 couple xy modulus 48
`;
    const report = 'print "$(f_pull[4]:%.17g) $(f_us[4]:%.17g) $(f_us:%.17g) $(lx:%.17g) $(f_us[5])" file end.txt';
    const endOf = async (script) => {
      const { system } = await lamella.runScript(`${script}\n${report}`);
      return [system.particles.positions, ...['end.txt', 'xi.dat'].map((name) => readFileSync(name, 'utf8'))];
    };
    const whole = await endOf(`${SYSTEM}${fixes}restart 47 saved.*\nrun $(f_us[5])`);
    expect(await endOf(`read_restart saved.47\n${fixes}run $(f_us[5]) start 0 stop 90`)).toEqual(whole);
    expect(whole[1]).toMatch(/^\S+ \S+ \S+ \S+ 0\n$/);
    const { windows, kT } = lamella.readUmbrellaFiles(['xi.dat']);
    expect([kT, ...windows.map(({ centre, stiffness, values }) => [centre, stiffness, values.length])]).toEqual([
      1,
      [0.4, 200, 4],
      [0.6, 200, 4],
      [0.7, 300, 4],
    ]);
    await expect(endOf(`read_restart saved.47\n${fixes.replace('0.6 200', '0.5 200')}run 1`)).rejects.toThrow(
      /other windows.*\n.*\nTo carry on, define it as it was/,
    );
    expect(readFileSync('xi.dat', 'utf8')).toBe(whole[2]);
  });

  test('the umbrella glides to each window, and its samples are the variable on their steps', async () => {
    enterScratchFolder();
    const output = await outputOf(
      `${SYSTEM}${VARIABLES}${UMBRELLA}fix see all print 1 "@ $(f_xi) $(f_us[1]) $(f_us[2])"\nrun 70`,
    );
    const rows = [...output.matchAll(/^@ (.*)/gm)].map(([, row]) => row.split(' ').map(Number));
    for (const [measured, seen] of rows) expect(seen).toBeCloseTo(measured, 5);
    const centres = { 0: rows[0][1], 5: 0.4, 30: 0.4, 31: 0.44, 35: 0.6, 70: 0.7 };
    for (const [step, centre] of Object.entries(centres)) expect(rows[step][2]).toBeCloseTo(centre, 12);
    const samples = lamella.readUmbrellaFiles(['xi.dat']).windows.flatMap(({ values }) => [...values]);
    expect(samples).toEqual([15, 20, 25, 30, 45, 50, 55, 60].map((step) => expect.closeTo(rows[step][1], 8)));
    expect(output).toMatch(/needs 20 more steps/);
  });

  test('a centre may be a variable, and a stress grid is told what it lacks', async () => {
    enterScratchFolder();
    const output = await outputOf(`${SYSTEM}${VARIABLES}variable c equal step/100
fix pull all bias d 100 v_c
fix grid all stress/grid 1 1 5 1 1 4 file s.h5
run 5
print "centre $(f_pull[2]:%.3f)"`);
    expect(output).toMatch(/WARNING: the forces of the fix "pull" are in the pressure but in no local stress/);
    expect(output).toMatch(/centre 0.050/);
  });

  test.each([
    ['fix b all bias move 1 1', /the fix "move" has the style nve/],
    ['fix b polar bias xi 1 1', /Use the group "all"/],
    ['fix b all bias xi -1 1', /the stiffness is -1/],
    ['fix b all bias xi 1 1\nfix_modify b virial no', /virial of a restraint always counts/],
    ['fix b all bias d 1 1\nfix d polar colvar/distance tails x\nrun 0', /"d" has been changed since/],
    ['fix b all umbrella xi 1 10 file a', /"windows" is missing/],
    ['fix b all umbrella xi 1 10 windows 1 0 1 5 file a', /one window cannot reach/],
    ['fix b all umbrella xi 1 1000000000 windows 9 0 1 5 file a', /Sample less often/],
    ['pair_style zero 1\npair_coeff * *\nfix b all umbrella xi 1 10 windows 2 0 1 5 file a\nrun 0', /"temp T"/],
    ['fix b all colvars in.colvars', /fix bias/],
  ])('%j is refused', async (lines, message) => {
    enterScratchFolder();
    await expect(lamella.runScript(`${SYSTEM}${VARIABLES}${lines}`)).rejects.toThrow(message);
  });
});
