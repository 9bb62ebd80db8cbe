import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import {
  Box,
  bondNeighbours,
  cylinderRegion,
  drawVelocities,
  fillRandomly,
  outsideOf,
  System,
  selectOverlapping,
} from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';
import { Ranmar } from '../../src/system/ranmar.js';

const BOXES = {
  upright: { lo: [-1, 2, 0], hi: [5, 7, 4] },
  tilted: { hi: [6, 5, 4], tilt: [2, -1, 1.5] },
  open: { hi: [6, 5, 4], boundaries: ['fixed', 'periodic', 'shrink'] },
  thin: { hi: [12, 12, 0.7] },
  flat: { lo: [0, 0, -0.1], hi: [12, 11, 0.1], dimension: 2 },
};

function gasIn(shape, options = {}) {
  const system = new System({ box: new Box(shape), particleTypes: 1, bondTypes: 1 });
  system.setMass(1, 2);
  fillRandomly(system, { type: 1, count: 80, seed: 3, ...options });
  return system;
}

/** The ids of all pairs within a distance, by trying each image of each. */
function pairsWithin({ box, particles: { ids, positions } }, distance) {
  const steps = (axis) => (axis < box.dimension && box.isPeriodic(axis) ? [-1, 0, 1] : [0]);
  const images = steps(0).flatMap((a) => steps(1).flatMap((b) => steps(2).map((c) => [a, b, c])));
  const isNear = (i, j) =>
    images.some(
      (image) =>
        Math.hypot(...box.unwrap(vectorAt(positions, i), image).map((x, axis) => x - positions[3 * j + axis])) <
        distance,
    );
  return [...ids].flatMap((id, i) => [...ids].flatMap((other, j) => (i < j && isNear(i, j) ? `${id} ${other}` : [])));
}

test.each(Object.entries(BOXES))('near pairs in the %s box are those of a search of all', (_, shape) => {
  const system = gasIn(shape);
  const expected = pairsWithin(system, 0.9);
  expect(bondNeighbours(system, { type: 1, between: [0, 0.9] })).toBe(expected.length);
  expect(expected.length).toBeGreaterThan(20);
  const { types, members } = system.bonds;
  expect(Array.from(types, (_, bond) => `${members[2 * bond]} ${members[2 * bond + 1]}`).sort()).toEqual(
    expected.sort(),
  );

  system.specialWeights = [1, 1, 1];
  system.removeParticles(selectOverlapping(system, { distance: 0.9 }));
  expect([system.bonds.count, ...pairsWithin(system, 0.9)]).toEqual([0]);

  const spaced = gasIn(shape, { clearance: 0.7 });
  expect([spaced.particles.count, ...pairsWithin(spaced, 0.7)]).toEqual([80]);
});

test('empty space costs a search nothing', () => {
  const system = new System({ box: new Box({ hi: [1e7, 1e7, 1e7] }), particleTypes: 1, bondTypes: 1 });
  for (const x of [0.4, -0.4, 5e6, 5e6 + 0.5]) system.addParticle({ type: 1, position: [x, 9e6, 9e6] });
  bondNeighbours(system, { type: 1, between: [0, 1] });
  expect([...system.bonds.members]).toEqual([1, 2, 3, 4]);
});

test.each([false, true])('terms and groups stay with their particles through a removal (renumber: %s)', (renumber) => {
  const [system, random] = [gasIn(BOXES.upright), seedrandom('1')];
  bondNeighbours(system, { type: 1, between: [0, 1.2] });
  system.groups.add('some', () => random() < 0.5);
  const xOf = (id) => system.particles.positions[3 * system.particles.indexOf(id)];
  const describe = (keeps) => ({
    bonds: Array.from(system.bonds.types, (_, bond) =>
      [0, 1].map((end) => xOf(system.bonds.members[2 * bond + end])),
    ).filter((ends) => ends.every(keeps)),
    some: Array.from(system.groups.indices('some'), (index) => system.particles.positions[3 * index])
      .filter(keeps)
      .sort(),
  });
  const expected = describe((x) => x > 1);
  system.removeParticles(
    system.particles.where((index) => system.particles.positions[3 * index] <= 1),
    { renumber },
  );
  expect(describe(() => true)).toEqual(expected);
  expect(expected.bonds.length).toBeGreaterThan(20);
  expect(system.particles.ids.at(-1) === system.particles.count).toBe(renumber);
});

test('a deleted group makes room, and whole arrays restore a system', () => {
  const system = gasIn(BOXES.upright);
  for (let group = 1; group < 32; group++) system.groups.add(`g${group}`, (index) => index < group);
  expect(() => system.groups.add('more', () => true)).toThrow('32 groups');
  system.groups.delete('g7');
  system.groups.set('more', (index) => index === 50);
  drawVelocities(system, { temperature: 1, seed: 1 });

  const copy = new System({ box: system.box, particleTypes: 1 });
  const { ids, types, positions, velocities, groupMasks } = system.particles;
  copy.particles.append({ ids, types, positions, velocities, groupMasks });
  copy.groups.restore(system.groups.entries());
  expect(copy.particles.velocities).toEqual(velocities);
  expect(['g6', 'g8', 'g31', 'more'].map((name) => copy.groups.indices(name).length)).toEqual([6, 8, 31, 1]);
  expect(copy.addParticle({ type: 1, position: [0, 3, 1] })).toBe(81);
  expect(() => copy.particles.append({ ids, types, positions })).toThrow('the particle id is 1');
});

test('the outside of a shape keeps its surface', () => {
  const { surface } = outsideOf(cylinderRegion({ axis: 2, centre: [1, 2, 0], lo: 0, hi: Infinity }, 3));
  expect(surface).toMatchObject({ shape: 'cylinder', radius: 3, side: 'out' });
});

test('the generator gives the check values of James (1990)', () => {
  const random = Ranmar.seeded(1802 * 30082 + 9373 + 1);
  for (let drawn = 1; drawn < 20_000; drawn++) random.uniform();
  expect(Array.from({ length: 6 }, () => 2 ** 24 * random.uniform())).toEqual([
    6533892, 14220222, 7275067, 6172232, 8354498, 10633180,
  ]);
});
