import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';

function gas(options, count, seed = 1) {
  const system = new lamella.System({ box: new lamella.Box(options), particleTypes: 1 });
  system.setMass(1, 2);
  let state = seed;
  const random = () => {
    state = (16807 * state) % 2147483647;
    return state / 2147483647;
  };
  for (let added = 0; added < count; added++) {
    const position = system.box.unwrap(system.box.lo, [random(), random(), random()]);
    system.addParticle({ type: 1, position, velocity: [random() - 0.5, random() - 0.5, random() - 0.5] });
  }
  return system;
}

function stateOf({ box, particles }) {
  const { count, ids, types, molecules, charges, positions, images, velocities } = particles;
  return { box, count, ids, types, molecules, charges, positions, images, velocities };
}

const at = (values, index) => [...values.subarray(3 * index, 3 * index + 3)];

/** The distances of all pairs, through three images either way. */
function allDistances({ box, positions, count }, cutoff) {
  const laps = (axis) => (axis < box.dimension && box.isPeriodic(axis) ? [-3, -2, -1, 0, 1, 2, 3] : [0]);
  const shifts = laps(0).flatMap((a) => laps(1).flatMap((b) => laps(2).map((c) => box.unwrap([0, 0, 0], [a, b, c]))));
  const found = [];
  for (let i = 0; i < 3 * count; i += 3) {
    for (let j = 0; j < 3 * count; j += 3) {
      for (const [x, y, z] of shifts) {
        const squared =
          (positions[i] - positions[j] + x) ** 2 +
          (positions[i + 1] - positions[j + 1] + y) ** 2 +
          (positions[i + 2] - positions[j + 2] + z) ** 2;
        if (squared > 0 && squared < cutoff ** 2) found.push(squared);
      }
    }
  }
  return found.sort((a, b) => a - b);
}

test.each([
  ['an upright box', { lo: [-1, 0, 2], hi: [5, 7, 6] }, 1.3, 200],
  ['a tilted box', { hi: [5, 6, 4], tilt: [2, -1.5, 2.5] }, 1.7, 200],
  ['a tilted box smaller than the range', { hi: [3, 2.5, 2], tilt: [1, -1, 0.7] }, 3.2, 20],
  ['a box with walls', { hi: [5, 6, 4], boundaries: ['fixed', 'periodic', 'fixed'] }, 2.2, 200],
  ['two dimensions', { lo: [0, 0, -0.1], hi: [9, 7, 0.1], tilt: [3, 0, 0], dimension: 2 }, 1.5, 200],
])('the pair search finds what trying every pair finds, in %s', (_, box, cutoff, count) => {
  const system = gas(box, count);
  const found = [];
  lamella.forEachPair(stateOf(system), system, { cutoff }, (_i, _j, squared) => found.push(squared, squared));
  const expected = allDistances(stateOf(system), cutoff);
  expect(found.length).toBe(expected.length);
  expect(found.length).toBeGreaterThan(500);
  found.sort((a, b) => a - b);
  expect(Math.max(...found.map((squared, place) => Math.abs(squared - expected[place])))).toBeLessThan(1e-12);
});

test('g(r) of an ideal gas is 1', () => {
  const system = gas({ hi: [10, 10, 10], tilt: [3, 0, 1] }, 4000);
  const { radii, curves } = lamella.radialDistribution(stateOf(system), system, { bins: 4, cutoff: 2 });
  expect([...radii]).toEqual([0.25, 0.75, 1.25, 1.75]);
  // The first bin holds about 4,200 pairs.
  for (const g of curves[0].g) expect(Math.abs(g - 1)).toBeLessThan(3 / Math.sqrt(4200));
});

test('a few particles in a huge box cost no memory', () => {
  const system = gas({ hi: [1e7, 1e7, 1e7] }, 0);
  for (const x of [0.2, 0.9, 5, 1e7 - 0.3]) system.addParticle({ type: 1, position: [x, 1, 1] });
  expect([...lamella.clusterIds(stateOf(system), system, { cutoff: 1 })]).toEqual([1, 1, 3, 1]);
});

test('the flow of a deforming box is no heat', () => {
  const system = gas({ lo: [1, -2, 0], hi: [5, 6, 4], tilt: [1, 0, 0.5] }, 50);
  const before = lamella.heatOf({ group: 'all' }, stateOf(system), system);
  const matrix = [
    [0.1, 2, 0.3],
    [0, -0.2, 0.4],
    [0, 0, 0.5],
  ];
  system.box.rate = { lo: [-0.05, 0.1, 0], matrix };
  const { positions, velocities } = system.particles;
  for (let index = 0; index < 50; index++) {
    const flow = system.box.streamingAt(at(positions, index));
    for (const axis of [0, 1, 2]) velocities[3 * index + axis] += flow[axis];
  }
  const after = lamella.heatOf({ group: 'all', streaming: 'box' }, stateOf(system), system);
  expect(lamella.heatOf({ group: 'all' }, stateOf(system), system).temperature).toBeGreaterThan(2 * before.temperature);
  for (const [part, value] of before.tensor.entries()) expect(after.tensor[part]).toBeCloseTo(value, 11);
});

test('a profile thermometer reads the true temperature, whole and by bin, however many bins it has', () => {
  const system = gas({ hi: [10, 10, 10] }, 30_000);
  const options = { flows: [true, false, false], cells: [1, 100, 50] };
  const thermometer = lamella.profileThermometer('all', options);
  // Mass 2, and velocities with variance 1/12. Without the lost degrees of freedom it would read 5.6% low.
  expect(6 * lamella.heatOf(thermometer, stateOf(system), system).temperature).toBeCloseTo(1, 1.8);
  const rows = lamella.profileTemperatures(thermometer, options, stateOf(system), system);
  const filled = Array.from({ length: 5000 }, (_, bin) => bin).filter((bin) => rows[2 * bin] > 0);
  expect((6 * filled.reduce((total, bin) => total + rows[2 * bin + 1], 0)) / filled.length).toBeCloseTo(1, 1.8);
});

test('bins fill the box, and rings the disc', () => {
  const box = new lamella.Box({ hi: [4, 5, 6], tilt: [1, 1, 1] });
  const total = (bins, within) =>
    Array.from({ length: bins.count }, (_, bin) => bins.volumeOf(bin + 1, within)).reduce((a, b) => a + b);
  const slices = [0, 2].map((axis) => lamella.layers(box, { axis, width: 0.125, reduced: true }));
  expect(total(new lamella.Bins(slices), box)).toBeCloseTo(120, 10);
  const flat = new lamella.Box({ hi: [9, 9, 0.3], dimension: 2 });
  const rings = lamella.shells(flat, { centre: [4, 4, 0], radii: [0, 3], count: 5 });
  expect(total(new lamella.Bins([rings]), flat)).toBeCloseTo(9 * Math.PI, 10);
});

test('a rod and a sphere are the two extremes of shape', () => {
  const rod = lamella.gyrationShape([1, 4, 4, 2, 2, 4]);
  expect([rod.moments[0], rod.anisotropy].map((value) => Number(value.toFixed(12)))).toEqual([9, 1]);
  expect(lamella.gyrationShape([2, 2, 2, 0, 0, 0])).toEqual({
    moments: [2, 2, 2],
    asphericity: 0,
    acylindricity: 0,
    anisotropy: 0,
  });
});
