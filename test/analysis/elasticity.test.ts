import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { mean, quietly } from '../support/models.js';
import { meshlessPatch } from '../support/response.js';
import { enterScratchFolder, FLUID, outputOf } from '../support/scripts.js';

const heat = () => [lamella.velocityVerlet(), lamella.langevin({ temperature: 1, damping: 0.5, seed: 1 })];

/** 128 particles at a density of 2. */
function gas({ dimension = 3, ...options } = {}) {
  const box = new lamella.Box({ hi: dimension === 3 ? [4, 4, 4] : [8, 8, 1], dimension });
  const system = new lamella.System({ box, particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 1);
  lamella.fillRandomly(system, { type: 1, count: 128, seed: 1 });
  lamella.drawVelocities(system, { temperature: 1, seed: 1 });
  return new lamella.Simulation(system, { stages: heat(), timestep: 0.01, ...quietly, ...options });
}

async function constantsOf(simulation, steps, options = {}) {
  const constants = new lamella.ElasticConstants(simulation.system, { every: 10, temperature: 1, ...options });
  simulation.observers = [constants];
  await simulation.run(steps);
  return constants.results();
}

const fluidOf = (modulus, dimension = 3) =>
  [0, 1, 2, 3, 4, 5].flatMap((row) =>
    [0, 1, 2, 3, 4, 5].map((column) => (row < dimension && column < dimension ? modulus : 0)),
  );
const expectValues = (estimates, expected) =>
  expect(estimates.flat().map(({ value }) => Number(value.toFixed(8)) + 0)).toEqual(
    expected.map((value) => Number(value.toFixed(8))),
  );

describe('elastic constants', () => {
  test.each([2, 3])('of an ideal gas in %i dimensions are its pressure', async (dimension) => {
    const { hooke, quantities } = await constantsOf(gas({ dimension }), 100);
    expectValues(hooke, fluidOf(2, dimension));
    expectValues(quantities.slice(-3), [2, 0, 2]);
  });

  test('have twice the pressure of a tail', async () => {
    const far = lamella.definePairPotential({
      name: 'far',
      parameters: {},
      energy: () => lamella.constant(0),
      tail: () => -0.01,
    });
    const forces = [lamella.pairForce(far, { cutoff: 1, coefficients: [{}], tail: true })];
    expectValues((await constantsOf(gas({ forces }), 100)).hooke, fluidOf(2 - 2 * 2 * Math.PI * 4 * 0.01));
  });

  // Springs of no length have no Born term, so their fluctuations must cancel half of the kinetic one.
  test.each(['NVT', 'NPT'])('of a gas of dumbbells are those of half as many particles, in %s', async (ensemble) => {
    const target = { pressure: 1, damping: 0.3 };
    const barostat = lamella.cellRescaling({
      x: target,
      y: target,
      z: target,
      couple: 'xyz',
      modulus: 1,
      temperature: 1,
      seed: 2,
    });
    const forces = [lamella.bondForce(lamella.harmonicBond, [{ k: 12, r0: 0 }])];
    const simulation = gas({ forces, stages: [...heat(), ...(ensemble === 'NPT' ? [barostat] : [])] });
    const { particles, bonds } = simulation.system;
    for (let id = 1; id < 128; id += 2) {
      bonds.add(1, [id, id + 1]);
      particles.positions.copyWithin(3 * id, 3 * id - 3, 3 * id);
    }
    await simulation.run(500);
    const results = await constantsOf(simulation, 30_000, { every: 20, bornEvery: 50, slabs: { axis: 'y', count: 2 } });
    expect([results.ensemble, results.frames]).toEqual([ensemble, 1500]);
    for (const { hooke } of [results, ...results.slabs]) {
      const scores = hooke.flat().map(({ value, error }, at) => (value - fluidOf(1)[at]) / error);
      expect(Math.max(...hooke.flat().map(({ error }) => error))).toBeLessThan(0.25);
      // The errors are neither too small nor too large.
      expect(Math.abs(Math.log(mean(scores.map((score) => score ** 2))))).toBeLessThan(Math.log(3));
    }
  });

  const measuring = (fixes, steps = 20) =>
    outputOf(
      `${FLUID.replace('fix move all nve\n', '')}timestep 0.01\nvelocity all create 1 1\n${fixes}\nrun ${steps}`,
    );
  const FIX = 'fix c all elastic 5 1';
  test.each([
    [
      `fix 1 all nve\nfix 2 all press/berendsen iso 23 23 5\n${FIX}`,
      /Berendsen barostat does not give them\n.*\nUse "fix npt"/,
    ],
    [`fix 1 all nve\nfix 2 all temp/berendsen 1 1 1\n${FIX}`, /Berendsen thermostat does not give them/],
    [`fix 1 all npt temp 1 1 1 iso 23 23 5 drag 1\n${FIX}`, /Remove its drag/],
    [`fix 1 all npt temp 1 1 1 x 23 23 2 y 23 23 2 couple xy\n${FIX}`, /changed its shape/],
    [`fix 1 all nve\nfix 2 all deform 1 x scale 1.1 y scale 1.1 z scale 1.1\n${FIX}`, /changed its size/],
    [`fix 1 all nve\npair_style soft 1\npair_coeff * * 1\n${FIX}`, /needs a thermostat/],
    [`fix 1 all nve\n${FIX} center all`, /no slabs to centre/],
    [`fix 1 all nve\n${FIX} slabs z 4 center all`, /spread along z/],
    ['fix 1 all nve\nfix b all bend/virtual 5 1', /spread along z, so it is no membrane/],
    ['fix 1 all nve\nfix b all bend/virtual 5 1 cut 3', /more than half the height/],
    ['fix 1 all npt temp 1 1 1 iso 23 23 2\nfix b all bend/virtual 5 1 cut 1', /needs a fixed one/],
    [
      'fix 1 all nve\npair_style hybrid/overlay dpd 1 1 1 hpf sigma 0.7 kappa 1\npair_coeff * * dpd 0 4\npair_coeff * * hpf 0\nfix b all bend/virtual 5 1 cut 1',
      /hpf is summed over the whole box/,
    ],
  ])('refuses %j', (fixes, message) => expect(measuring(fixes)).rejects.toThrow(message));

  test('say when the run is short, or not at the given temperature', async () => {
    const output = await measuring('fix 1 all nve\nrun 500\nfix c all elastic 5 2', 200);
    expect(output).toMatch(/WARNING: fix c: 40 frames are too few/);
    expect(output).toMatch(/was given 2, so THE RESULTS ARE WRONG/);
    expect(await measuring('fix 1 all nve\nfix c all elastic 500 1')).toMatch(/"c" sampled no frame/);
  });

  test('carry on through a checkpoint, and go to a file', async () => {
    enterScratchFolder();
    const fix = (file) => `fix move all nve\nfix c all elastic 5 1 slabs z 3 file ${file}`;
    await measuring(`${fix('whole.json')}\nrun 63\nwrite_restart r`, 77);
    expect(await outputOf(`read_restart r\n${fix('resumed.json')}\nrun 77`)).toMatch(
      /from 28 frames:\n {2}H11 .*energy\/length\^3[\s\S]*slab at/,
    );
    const [whole, resumed] = ['whole.json', 'resumed.json'].map((file) => JSON.parse(readFileSync(file, 'utf8')));
    expect(resumed).toEqual(whole);
    expect([whole.format, whole.slabs.length]).toEqual(['lamella-results', 3]);
  });
});

describe('virtual bending', () => {
  test('gives the moduli of the meshless membrane, wherever it lies in the box', async () => {
    const simulation = meshlessPatch();
    const { positions } = simulation.system.particles;
    for (let at = 2; at < positions.length; at += 3) positions[at] += 8;
    await simulation.run(2000);
    const bending = new lamella.VirtualBending(simulation.system, { every: 40, temperature: 1 });
    simulation.observers = [bending];
    await simulation.run(1600);
    const { bendingModulus, saddleSplayModulus, modulusTimesCurvature, warnings } = bending.results();
    // Noguchi (2020).
    expect(Math.abs(bendingModulus.value - 44.1)).toBeLessThan(1.5);
    expect(Math.abs(saddleSplayModulus.value / bendingModulus.value + 1.04)).toBeLessThan(0.1);
    expect(Math.abs(modulusTimesCurvature.value)).toBeLessThan(0.1);
    expect(warnings.join()).not.toMatch(/solvent|volume factor/);
  });

  test('warns of solvent, and of a slope in the volume factor', async () => {
    const output = await outputOf(`${FLUID}timestep 0.01\nrun 200\nfix b all bend/virtual 5 1 cut 1.5\nrun 500`);
    expect(output).toMatch(/fails with solvent/);
    expect(output).toMatch(/rivals the bending modulus, so the moduli CANNOT BE TRUSTED/);
  });
});
