/** The local stress of the Coulomb force, part of which is summed over modes. */
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { shellVolume } from '../../src/stress/shells.js';
import { exactly, ions, measured, OPEN, points, randomIons, smeared } from '../support/charges.js';
import { largestDifference, mean } from '../support/models.js';
import { AXES_OF, cells, columnOf, gridOf, harmonic, PARTS, sum, totalOf } from '../support/stress.js';

const { ewald, pppm } = lamella;
const FINE = { accuracy: 1e-10 };
const TILTED = { lo: [-1, 0.5, 2], hi: [3, 5, 7], tilt: [1.1, -0.7, 1.3] };
const SLAB = { lo: [0, 0, -1], hi: [4, 4.5, 3], tilt: [0.8, 0, 0], boundaries: OPEN };

test.each([0.7, 1, 1.6])('four charges have the exact planar profile, with the splitting %f', async (splitting) => {
  const system = ions({ hi: [4, 4, 6] }, [
    [1, 0.3, 0.4, 1],
    [-1, 1.1, 0.9, 1.7],
    [1, 2.9, 3.1, 2.2],
    [-1, 0.6, 3.5, 0.4],
  ]);
  const simulation = exactly(system, [points(7), ewald({ ...FINE, splitting })]);
  expect((await simulation.thermo()).potentialEnergy).toBeCloseTo(-1.73252919, 7);
  const field = totalOf(await gridOf(simulation, { shape: cells(1, 1, 4096) }));
  const harmonics = (wave) =>
    [0, 1, 2].flatMap((part) => harmonic(columnOf(field, 6, part), wave)).map((value) => 96 * value);
  expect(largestDifference(harmonics(0), [-0.686515, 0, -0.538704, 0, -0.507311, 0])).toBeLessThan(2e-6);
  expect(largestDifference(harmonics(1), [-0.026046, 0.622659, -0.241944, 0.386486, -0.178491, 0.342512])).toBeLessThan(
    2e-6,
  );
});

describe.each([
  ['a tilted box', TILTED, {}],
  ['a slab', SLAB, { slab: 6 }],
  ['plates', SLAB, { plates: { voltage: 1.5 } }],
])('with %s', (_, shape, boundary) => {
  const simulationWith = (solver, options) => {
    const system = randomIons(shape, 20, { charges: [1, -2, 0, 0.5, 0.5], between: [0.05, 0.95] });
    system.bonds.add(1, [1, 2]);
    system.groups.add('some', (index) => index < 7);
    return exactly(system, [smeared([0.4, 0.2], 3.9), solver({ ...boundary, ...options })]);
  };

  test.each([ewald, pppm])('every local stress of %o sums to the global tensor', async (solver) => {
    const simulation = simulationWith(solver, { accuracy: 1e-4 });
    const { pressureTensor, box, potentialEnergy } = await simulation.thermo();
    const expectGlobal = (tensor) =>
      expect(largestDifference(tensor, Object.values(pressureTensor))).toBeLessThan(1e-11);
    for (const options of [
      { shape: cells(1, 1, 13), center: 'some' },
      { shape: cells(5, 1, 1) },
      { shape: cells(4, 1, 5) },
      { shape: cells(3, 6, 5) },
      { shape: cells(4, 3, 2), decomposition: 'per-atom' },
    ]) {
      const field = totalOf(await gridOf(simulation, options));
      expectGlobal(PARTS.map((_, part) => mean(columnOf(field, 6, part))));
    }
    await simulation.inspect(async (frame) => {
      const stresses = await lamella.perParticleStress(frame);
      expectGlobal(PARTS.map((_, part) => -sum(columnOf(stresses, 6, part)) / box.volume));
      expect(sum(await lamella.perParticleEnergy(frame))).toBeCloseTo(potentialEnergy, 10);
      expectGlobal(Object.values((await lamella.groupStress(frame, 'all')).pressureTensor));
    });
  });

  test.each(shape.boundaries ? [2] : [0, 1, 2])(
    'the profile along axis %i does not depend on the splitting',
    async (axis) => {
      const profiles = [];
      for (const splitting of [1.3, 2]) {
        const grid = cells(...[0, 1, 2].map((each) => (each === axis ? 400 : 1)));
        const field = totalOf(await gridOf(simulationWith(ewald, { ...FINE, splitting }), { shape: grid }));
        profiles.push(
          PARTS.flatMap((_, part) => [1, 2, 3].flatMap((wave) => harmonic(columnOf(field, 6, part), wave))),
        );
      }
      expect(largestDifference(...profiles)).toBeLessThan(1e-4 * Math.max(...profiles[0].map(Math.abs)));
    },
  );

  test('the normal pressure steps by the force on each particle, and is flat between', async () => {
    const simulation = simulationWith(pppm, { accuracy: 1e-3 });
    const { positions, forces, box } = await simulation.snapshot();
    const field = totalOf(await gridOf(simulation, { shape: cells(1, 1, 30) }));
    for (const [axis, part] of [4, 5, 2].entries()) {
      const levels = columnOf(field, 6, part).map((pressure, slab) => {
        const below = (index) =>
          Math.max(0, Math.min(1, slab + 1 - (30 * (positions[3 * index + 2] - box.lo[2])) / box.lengths[2]));
        return (
          pressure +
          (sum(Array.from({ length: 20 }, (_, index) => below(index) * forces[3 * index + axis])) * box.lengths[2]) /
            box.volume
        );
      });
      expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(1e-9);
    }
  });

  test('the field in three dimensions has the forces for its divergence', async () => {
    const [simulation, count] = [simulationWith(pppm, { accuracy: 1e-4, splitting: 1.6 }), 32];
    const { positions, forces, box } = await simulation.snapshot();
    // Displacements that vanish at the z faces: the integral of P : grad u is the sum of F . u.
    const displacement = ([x, y, z]) => Math.cos(2 * Math.PI * (x - y) + 1) * Math.sin(Math.PI * z) ** 2;
    const window = (axis) => displacement(box.toFractions([0, 1, 2].map((each) => positions[3 * axis + each])));
    const imbalances = [];
    for (const decomposition of ['central', 'per-atom']) {
      const field = totalOf(await gridOf(simulation, { shape: cells(count, count, count), decomposition }));
      const work = [0, 1, 2].map(
        (axis) => -sum(Array.from({ length: 20 }, (_, index) => forces[3 * index + axis] * window(index))),
      );
      for (let cell = 0; cell < count ** 3; cell++) {
        const place = box.unwrap(
          box.lo,
          [count ** 2, count, 1].map((stride) => ((Math.floor(cell / stride) % count) + 0.5) / count),
        );
        const [ahead, behind] = [1e-5, -1e-5].map((step) =>
          [0, 1, 2].map((axis) => displacement(box.toFractions(place.with(axis, place[axis] + step)))),
        );
        for (const [part, [a, b]] of AXES_OF.entries()) {
          const amount = (field[6 * cell + part] * box.volume) / count ** 3 / 2e-5;
          work[a] += amount * (ahead[b] - behind[b]);
          if (a !== b) work[b] += amount * (ahead[a] - behind[a]);
        }
      }
      imbalances.push(Math.hypot(...work));
    }
    expect(imbalances[0]).toBeLessThan(0.02 * imbalances[1]);
  });
});

test('there is no stress in the vacuum beside a polarised slab', async () => {
  const system = ions({ hi: [3, 3, 14], boundaries: OPEN }, [
    [1, 0.3, 0.4, 6],
    [-1, 1.1, 0.9, 8],
    [1, 2.9, 2.1, 6.6],
    [-1, 0.6, 1.5, 7.4],
  ]);
  const field = totalOf(
    await gridOf(exactly(system, [points(), ewald({ ...FINE, slab: 2 })]), { shape: cells(1, 1, 140) }),
  );
  const largest = (from, to) => Math.max(...field.subarray(6 * from, 6 * to).map(Math.abs));
  expect(Math.max(largest(0, 40), largest(100, 140))).toBeLessThan(1e-3 * largest(60, 80));
});

test('between plates the stress is that of the lower half of a mirrored cell', async () => {
  const real = [
    [1, 0.3, 0.4, 0.5],
    [-2, 1.1, 0.9, 1.7],
    [0.5, 2.9, 3.1, 2.6],
  ];
  const both = ions({ hi: [4, 4, 6] }, [...real, ...real.map(([charge, x, y, z]) => [-charge, x, y, 6 - z])]);
  const options = { ...FINE, splitting: 1.6 };
  const whole = totalOf(await gridOf(exactly(both, [points(2.9), ewald(options)]), { shape: cells(1, 1, 40) }));
  const between = exactly(ions({ hi: [4, 4, 3], boundaries: OPEN }, real), [
    points(2.9),
    ewald({ ...options, plates: { voltage: 0 } }),
  ]);
  expect(largestDifference(totalOf(await gridOf(between, { shape: cells(1, 1, 20) })), whole)).toBeLessThan(1e-7);
});

test.each([{ kind: 'sphere' }, { kind: 'cylinder', axis: 'y' }])(
  'shells balance the radial forces: %j',
  async (kind) => {
    const [shape, curvatures] = [{ ...kind, shells: 20_000, radius: 3.9 }, kind.axis ? 1 : 2];
    const simulation = exactly(randomIons({ hi: [8, 8, 8] }, 60), [
      points(3),
      pppm({ accuracy: 1e-4, splitting: 1.2 }),
    ]);
    const [{ positions, forces }, block] = [await simulation.snapshot(), await gridOf(simulation, { shape })];
    const [field, width] = [totalOf(block), curvatures === 2 ? 2 : 3];
    const push = (r) => (r < 3.9 ? r * (3.9 - r) ** 2 : 0);
    const ofStress = Array.from({ length: 20_000 }, (_, shell) => {
      const r = ((shell + 0.5) * 3.9) / 20_000;
      const slope = (push(r + 1e-6) - push(r - 1e-6)) / 2e-6;
      return (
        (field[width * shell] * slope + (curvatures * field[width * shell + 1] * push(r)) / r) *
        shellVolume(shape, shell) *
        (kind.axis ? 8 : 1)
      );
    });
    const ofForces = Array.from({ length: 60 }, (_, index) => {
      const offset = [0, 1, 2].map((axis) => (axis === 1 && kind.axis ? 0 : positions[3 * index + axis] - 4));
      return (
        (sum(offset.map((part, axis) => part * forces[3 * index + axis])) * push(Math.hypot(...offset))) /
        Math.hypot(...offset)
      );
    });
    expect(Math.abs(sum(ofStress) - sum(ofForces))).toBeLessThan(1e-4 * sum(ofForces.map(Math.abs)));
  },
);

test('the force on planes is the limit of thin slabs', async () => {
  const simulation = exactly(randomIons({ hi: [4, 5, 6] }, 12), [points(), pppm({ accuracy: 1e-5 })]);
  const field = totalOf(await gridOf(simulation, { shape: cells(1, 500, 1) }));
  const options = { axis: 1, positions: [1.005, 3.505], timestep: 1, kinds: ['coulomb', 'kspace'] };
  const planes = await simulation.inspect((frame) => lamella.pressureOnPlanes(frame, options));
  expect(
    largestDifference(
      planes,
      [100, 350].flatMap((slab) => [3, 1, 5].map((part) => field[6 * slab + part])),
    ),
  ).toBeLessThan(1e-10);
});

test('the energy between two groups is what they have together and not apart', async () => {
  const build = (kept) => {
    const system = randomIons(TILTED, 15);
    system.groups.add('first', (index) => index < 5);
    system.groups.add('second', (index) => index >= 5);
    for (const index of system.particles.charges.keys()) if (!kept(index)) system.particles.charges[index] = 0;
    return system;
  };
  const forces = [smeared([0.5, 0.3]), ewald(FINE)];
  const [both, first, second] = await Promise.all(
    [() => true, (index) => index < 5, (index) => index >= 5].map((kept) => measured(build(kept), forces)),
  );
  const parts = await exactly(
    build(() => true),
    forces,
  ).inspect(async (frame) => [
    await lamella.groupInteraction(frame, 'first', 'second'),
    await lamella.groupMeshInteraction(frame, 'first', 'second'),
  ]);
  expect(parts[0].energy + parts[1].energy).toBeCloseTo(both.electric - first.electric - second.electric, 7);
  expect(parts[0].force[1] + parts[1].force[1]).toBeCloseTo(sum(columnOf(both.forces, 3, 1).slice(0, 5)), 7);
});
