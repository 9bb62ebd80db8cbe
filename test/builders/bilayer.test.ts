import { expect, test } from 'vitest';
import { buildBilayer } from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';

test.each([98, 106])('a bilayer of %i lipids has the stated area, density and molecules', (lipids) => {
  const { box, particles, bonds, angles } = buildBilayer({ lipids, areaPerLipid: 1.3, height: 14, density: 3 });
  const heightsOf = (type) =>
    [...particles.types.keys()]
      .filter((at) => particles.types[at] === type)
      .map((at) => particles.positions[3 * at + 2] - 7);
  expect((2 * box.lengths[0] * box.lengths[1]) / lipids).toBeCloseTo(1.3, 12);
  expect(particles.count).toBe(Math.round(3 * box.volume));
  expect([heightsOf(1).length, heightsOf(2).length, bonds.count, angles.count]).toEqual(
    [3, 8, 10, 6].map((each) => each * lipids),
  );
  expect(heightsOf(1).filter((z) => z > 0)).toHaveLength(1.5 * lipids);
  expect(Math.max(...heightsOf(2).map(Math.abs))).toBeLessThan(
    Math.min(...[...heightsOf(1), ...heightsOf(3)].map(Math.abs)),
  );

  // Image flags keep each molecule whole.
  const unwrapped = (id) => box.unwrap(vectorAt(particles.positions, id - 1), vectorAt(particles.images, id - 1));
  for (let end = 0; end < bonds.members.length; end += 2) {
    const [a, b] = [...bonds.members.subarray(end, end + 2)].map(unwrapped);
    expect(Math.abs(Math.hypot(...a.map((x, axis) => x - b[axis])) - 0.5)).toBeLessThan(0.15);
  }
});

test('a seed decides the bilayer', () => {
  const [a, b, c] = [1, 1, 2].map((seed) => buildBilayer({ lipids: 8, seed }).particles.positions);
  expect(a).toEqual(b);
  expect(a).not.toEqual(c);
});

test.each([
  [{ lipids: 99 }, 'even number'],
  [{ height: 4 }, 'no room'],
  [{ lipids: 2e9 }, 'more than the limit'],
  [{ density: -3 }, 'the density is -3'],
])('%j is refused', (options, message) => {
  expect(() => buildBilayer(options)).toThrow(message);
});
