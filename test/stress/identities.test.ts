/** What must hold for the local stress of every force style. Identity 2 is in engine/finite-differences.test.ts. */
import { beforeAll, describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { SEGMENT_LENGTH, segmentsOf } from '../../src/stress/segments.js';
import { EVERY_STYLE, largestDifference, mean, quietly, randomModel, randomSystem } from '../support/models.js';
import { AXES_OF, cells, columnOf, gridOf, PARTS, sum, totalOf } from '../support/stress.js';

const box = new lamella.Box({ lo: [-1, 0.5, 2], hi: [2.4, 4, 6], tilt: [0.7, -0.4, 0.9] });
const dot = (a, b) => sum(a.map((part, axis) => part * b[axis]));

describe.each(EVERY_STYLE)('the local stress of %j', (style) => {
  const system = randomSystem({ box, count: 70, chain: 5, gap: 0.4 });
  system.specialWeights = [0.3, 0.6, 1];
  const { forces } = randomModel({ ...style, cutoff: 1.9, temperature: 1 });
  const options = { forces, stages: [lamella.velocityVerlet()], timestep: 0.001, precision: 'double', ...quietly };
  const simulation = new lamella.Simulation(system, options);
  let thermo = null;
  const expectGlobal = (tensor) => {
    const expected = PARTS.map((part) => thermo.pressureTensor[part]);
    expect(largestDifference(tensor, expected)).toBeLessThan(1e-10 * Math.max(...expected.map(Math.abs)));
  };

  // After a step, drag and noise can only be right if they are the ones that were applied.
  beforeAll(async () => {
    await simulation.run(3);
    thermo = await simulation.thermo();
  });

  test('integrates to the global tensor, term by term, on any grid and by any decomposition', async () => {
    const grids = [
      [cells(1, 1, 13)],
      [cells(4, 1, 5)],
      [cells(3, 6, 5)],
      [cells(1, 7, 1), 'goetz-lipowsky'],
      [cells(4, 3, 2), 'per-atom'],
    ];
    for (const [shape, decomposition] of grids) {
      const block = await gridOf(simulation, { shape, decomposition, thermostat: true });
      expectGlobal(PARTS.map((_, part) => mean(columnOf(totalOf(block), 6, part))));
      expectGlobal(block.globalPressure);
      for (const [place, values] of [...block.pressure.values()].entries()) {
        expect(mean(columnOf(values, 6, 3))).toBeCloseTo(thermo.terms[place].pressureTensor.xy, 9);
      }
    }
  });

  test('sums to it over the particles, where it is symmetric, and over their Voronoi cells', () =>
    simulation.inspect(async (frame) => {
      const [plain, centroid] = [
        await lamella.perParticleStress(frame),
        await lamella.perParticleStress(frame, { centroid: true }),
      ];
      expectGlobal(PARTS.map((_, part) => -sum(columnOf(plain, 6, part)) / box.volume));
      for (const parts of [
        [0, 1, 2, 3, 4, 5],
        [0, 1, 2, 6, 7, 8],
      ])
        expectGlobal(parts.map((part) => -sum(columnOf(centroid, 9, part)) / box.volume));
      expect(sum(await lamella.perParticleEnergy(frame)) / thermo.totalEnergy).toBeCloseTo(1, 11);
      const { pressureTensor, volume } = await lamella.groupStress(frame, 'all', { keepDrift: true });
      expect(volume / box.volume).toBeCloseTo(1, 10);
      expectGlobal(PARTS.map((part) => pressureTensor[part]));
    }));

  test('has the forces for its divergence: i q . P(q) + F(q) = 0', () =>
    simulation.inspect(async (frame) => {
      const [{ positions, forces: applied }, segments] = [await frame.snapshot(), await segmentsOf(frame)];
      for (const mode of [
        [1, 0, 0],
        [0, 0, 2],
        [2, -3, 1],
      ]) {
        const q = [0, 1, 2].map(
          (axis) =>
            2 *
            Math.PI *
            dot(
              mode,
              box.inverse.map((row) => row[axis]),
            ),
        );
        const residual = new Float64Array(6);
        const add = (vector, phase) => {
          for (const [axis, part] of vector.entries()) {
            residual[axis] += part * Math.cos(phase);
            residual[3 + axis] += part * Math.sin(phase);
          }
        };
        for (let at = 0; at < positions.length; at += 3)
          add([...applied.subarray(at, at + 3)], -dot(q, positions.subarray(at)));
        for (let at = 0; at < segments.length; at += SEGMENT_LENGTH) {
          const [x, y, z, dx, dy, dz, strength] = segments.subarray(at);
          const across = dot(q, [dx, dy, dz]);
          add(
            [dx, dy, dz].map((part) => strength * part * 2 * Math.sin(across / 2)),
            Math.PI / 2 - dot(q, [x, y, z]) + across / 2,
          );
        }
        expect(Math.max(...residual.map(Math.abs))).toBeLessThan(1e-10 * Math.max(...applied.map(Math.abs)));
      }
    }));

  test('drops from slab to slab by the force between them', async () => {
    const count = 11;
    const { positions, forces: applied } = await simulation.snapshot();
    const stress = totalOf(
      await gridOf(simulation, { shape: cells(1, 1, count), thermostat: true }),
      (name) => name !== 'kinetic',
    );
    const area = box.lengths[0] * box.lengths[1];
    for (const [part, [axis]] of [...AXES_OF.entries()].filter(([, axes]) => axes[1] === 2)) {
      const profile = columnOf(stress, 6, part);
      // The mean over a slab, less that over the one below, weighs each force with a tent about the plane between them.
      const pushes = profile.map((_, plane) =>
        sum(
          columnOf(positions, 3, 2).map((z, index) => {
            const apart = ((z - box.lo[2]) / box.lengths[2]) * count - plane;
            return Math.max(0, 1 - Math.abs(apart - count * Math.round(apart / count))) * applied[3 * index + axis];
          }),
        ),
      );
      const drops = profile.map((value, slab) => area * (profile.at(slab - 1) - value));
      expect(largestDifference(drops, pushes)).toBeLessThan(1e-10 * Math.max(...applied.map(Math.abs)));
    }
  });
});
