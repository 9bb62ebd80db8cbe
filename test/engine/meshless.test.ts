import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { SEGMENT_LENGTH, segmentsOf } from '../../src/stress/segments.js';
import { largestDifference, mean, quietly, virialOf } from '../support/models.js';
import { meshlessPatch } from '../support/response.js';
import { enterScratchFolder, outputOf } from '../support/scripts.js';
import { cells, columnOf, gridOf, molecule, PARTS, sum, totalOf } from '../support/stress.js';

/** Equations 31 to 33 of Noguchi (2020), over all pairs and the nearest images in the plane. */
function energyByHand({ box, particles: { positions, types } }, chosen = [1, 2]) {
  const points = [...types.keys()]
    .filter((index) => chosen.includes(types[index]))
    .map((index) => [...positions.subarray(3 * index, 3 * index + 3)]);
  const cut = (r, steepness, end) => (r < end ? Math.exp(steepness * (1 + 1 / ((r / end) ** 12 - 1))) : 0);
  const images = [-1, 0, 1].flatMap((x) => [-1, 0, 1].map((y) => [x, y, 0]));
  return sum(
    points.map((own) => {
      const ways = points
        .flatMap((other) => images.map((image) => box.unwrap(box.separation(other, own), image)))
        .filter((way) => Math.hypot(...way) < 3);
      const distances = ways.map((way) => Math.hypot(...way));
      const others = distances.filter((r) => r > 0);
      const count = sum(others.map((r) => cut(r, Math.LN2 * ((2.1 / 1.8) ** 12 - 1), 2.1)));
      const weights = distances.map((r) => Math.exp((r / 1.5) ** 2 / ((r / 3) ** 12 - 1)));
      const centre = [0, 1, 2].map((a) => sum(ways.map((way, at) => weights[at] * way[a])) / sum(weights));
      const t = (a, b) => sum(ways.map((way, at) => weights[at] * (way[a] - centre[a]) * (way[b] - centre[b])));
      const minor = (a, b) => t(a, a) * t(b, b) - t(a, b) ** 2;
      const determinant =
        t(2, 2) * minor(0, 1) + 2 * t(0, 1) * t(1, 2) * t(0, 2) - t(0, 0) * t(1, 2) ** 2 - t(1, 1) * t(0, 2) ** 2;
      const aplanarity =
        (9 * determinant) / ((t(0, 0) + t(1, 1) + t(2, 2)) * (minor(0, 1) + minor(0, 2) + minor(1, 2)));
      const attraction = (Math.log1p(Math.exp(-4 * (count - 6))) - Math.log1p(Math.exp(24))) / 4;
      return (
        4 * (sum(others.map((r) => Math.exp(-20 * (r - 1) + 0.126) * cut(r, 1, 1.2))) / 2 + attraction) +
        20 * aplanarity
      );
    }),
  );
}

test.each([
  ['double', 6, undefined, 1e-12],
  ['double', 2, undefined, 1e-12],
  ['double', 6, [1], 1e-12],
  ['mixed', 6, undefined, 1e-5],
])(
  'in %s precision, a meshless patch of side %i and types %j has the energy of the paper, and its slope',
  async (precision, side, types, share) => {
    const simulation = meshlessPatch({ side, types, precision, stages: [] });
    const { system } = simulation;
    const [{ potentialEnergy }, { forces }] = [await simulation.thermo(), await simulation.snapshot()];
    expect(Math.abs(potentialEnergy / energyByHand(system, types) - 1)).toBeLessThan(share);
    for (const at of [3, 7, 11]) {
      const [more, less] = [1e-6, -2e-6].map((move) => {
        system.particles.positions[at] += move;
        return energyByHand(system, types);
      });
      system.particles.positions[at] += 1e-6;
      expect(Math.abs(forces[at] + (more - less) / 2e-6)).toBeLessThan(
        Math.max(share, 1e-8) * Math.max(...forces.map(Math.abs)) * 10,
      );
    }
  },
);

test('its central forces add up to the forces, the virial and the energy', async () => {
  const simulation = meshlessPatch({ side: 7, precision: 'double' });
  await simulation.run(20);
  const thermo = await simulation.thermo();
  const stress = totalOf(await gridOf(simulation, { shape: cells(3, 2, 5) }), (name) => name !== 'kinetic');
  expect(
    largestDifference(
      PARTS.map((_, part) => mean(columnOf(stress, 6, part)) * thermo.box.volume),
      virialOf(thermo),
    ),
  ).toBeLessThan(1e-8);
  simulation.stages = [];
  await simulation.inspect(async (frame) => {
    const [{ positions, forces, box }, segments] = [await frame.snapshot(), await segmentsOf(frame)];
    const points = Array.from({ length: 49 }, (_, index) => [...positions.subarray(3 * index, 3 * index + 3)]);
    const net = new Float64Array(forces.length);
    for (let at = 0; at < segments.length; at += SEGMENT_LENGTH) {
      const [x, y, z, dx, dy, dz, strength] = segments.subarray(at);
      for (const [sign, end] of [
        [1, [x, y, z]],
        [-1, [x - dx, y - dy, z - dz]],
      ]) {
        const index = points.findIndex((point) => Math.hypot(...box.separation(point, end)) < 1e-9);
        for (const [axis, part] of [dx, dy, dz].entries()) net[3 * index + axis] += sign * strength * part;
      }
    }
    expect(largestDifference(net, forces)).toBeLessThan(1e-9);
    expect(sum(await lamella.perParticleEnergy(frame))).toBeCloseTo(thermo.totalEnergy, 9);
  });
});

test('particles with too few neighbours to have a shape feel only attraction', async () => {
  const points = [
    [0, 0, 0],
    [1.1, 0.9, 0.7],
    [-1.1, -0.9, -0.7],
    [4.5, 4.5, 4.5],
    [4.5, 4.5, 1.5001],
  ];
  const [bent, flat] = await Promise.all(
    [20, 0].map((kAlpha) => {
      const forces = [lamella.meshlessMembrane({ epsilon: 4, kAlpha })];
      return new lamella.Simulation(molecule(points, []).system, { forces, ...quietly }).snapshot();
    }),
  );
  expect(largestDifference(bent.forces, flat.forces)).toBeLessThan(1e-3 * Math.max(...flat.forces));
});

test('its trajectory does not depend on threads or on being measured', async () => {
  const [plain, watched] = [1, 2].map((threads) => meshlessPatch({ side: 46, threads }));
  watched.observers = [new lamella.VirtualBending(watched.system, { every: 5, temperature: 1 })];
  for (const simulation of [plain, watched]) {
    await simulation.run(10);
    simulation.close();
  }
  expect(watched.system.particles.positions).toEqual(plain.system.particles.positions);
});

const SHEET = `\
region box block 0 7.2 0 7.2 -6 6 units box
create_box 2 box
lattice sc 0.5787
region sheet block 0 7.1 0 7.1 -0.1 0.1 units box
create_atoms 1 region sheet
mass * 1
`;

test('a script carries it through a checkpoint and a data file, and names what is wrong', async () => {
  enterScratchFolder();
  const dynamics =
    'fix move all nve\nfix heat all langevin 1 1 1 5\nthermo_style custom step pe\nthermo_modify format float %.12g\n';
  const last = (output) => output.match(/^ *20 .*$/gm).at(-1);
  const whole = await outputOf(
    `${SHEET}pair_style meshless 4 20 saturation 5.5\npair_coeff * *\n${dynamics}run 10\nwrite_restart r\nwrite_data d\nrun 10`,
  );
  expect(last(await outputOf(`read_restart r\n${dynamics}run 10`))).toBe(last(whole));
  await expect(outputOf(`${SHEET}pair_style meshless 4 20\npair_coeff 1 1\nrun 0`)).rejects.toThrow(/pair_coeff \* \*/);
  await expect(outputOf(`${SHEET}pair_style meshless 4 -20`)).rejects.toThrow(/k_alpha/);
  const hybrid = 'pair_style hybrid meshless 4 20 soft 1\npair_coeff 1 1 meshless\npair_coeff * 2 soft 1\nrun 0';
  expect(await outputOf(SHEET + hybrid)).toMatch(/Loop time/);
});
