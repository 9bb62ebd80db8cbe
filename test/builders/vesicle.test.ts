import { expect, test } from 'vitest';
import { buildVesicle } from '../../src/index.js';
import { vectorAt } from '../../src/system/particles.js';

test('a vesicle has the stated area in each leaflet, and water at the stated density on both sides', () => {
  const { box, particles } = buildVesicle({ radius: 8, areaPerLipid: 1.3, pivot: 1, box: 26 });
  const radiiOf = (type) =>
    [...particles.types.keys()]
      .filter((at) => particles.types[at] === type)
      .map((at) => Math.hypot(...vectorAt(particles.positions, at).map((x) => x - 13)));
  const [heads, tails, water] = [1, 2, 3].map(radiiOf);
  expect(heads.filter((r) => r > 8).length / 3).toBe(Math.round((4 * Math.PI * 81) / 1.3));
  expect(heads.filter((r) => r < 8).length / 3).toBe(Math.round((4 * Math.PI * 49) / 1.3));
  expect(Math.max(...tails.map((r) => Math.abs(r - 8)))).toBeLessThan(2);
  expect(particles.count).toBe(3 * box.volume);
  const inside = particles.count - [...heads, ...tails, ...water].filter((r) => r > 8).length;
  expect(inside / ((4 / 3) * Math.PI * 8 ** 3)).toBeCloseTo(3, 2);
  expect(water.filter((r) => r < 8).length).toBeGreaterThan(1000);
});

test.each([
  [{ radius: 3 }, 'no room for the inner leaflet'],
  [{ box: 15 }, 'cannot hold the vesicle'],
  [{ radius: 500 }, 'more than the limit'],
])('%j is refused', (options, message) => {
  expect(() => buildVesicle(options)).toThrow(message);
});
