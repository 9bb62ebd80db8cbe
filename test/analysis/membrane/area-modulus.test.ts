import { describe, expect, test } from 'vitest';
import { analyseMembrane, analyseStretching } from '../../../src/index.js';
import { gaussians } from '../../../tools/synthetic-membrane.js';
import { frameOf } from '../../support/beads.js';
import { named, slab } from '../../support/membranes.js';

describe('by fluctuations', () => {
  const [ROWS, AREA] = [8, 100];
  /** A lattice whose area has the variance of one modulus, and whose longest waves of density have that of another. */
  function* sheets({
    modulus = 30,
    inner = modulus,
    frames = 1000,
    drift = 0,
    height = (area) => 2000 / area,
    water = 0,
    wave = 0,
  }) {
    const gaussian = gaussians(3);
    for (let step = 0; step < frames; step++) {
      const area = AREA + Math.sqrt(AREA / modulus) * gaussian() + drift * step;
      const [edge, q] = [Math.sqrt(area), (2 * Math.PI) / Math.sqrt(area)];
      // A displacement a cos + b sin costs K A q^2 (a^2 + b^2) / 4.
      const fieldOf = (size) => {
        const [a, b] = [size * gaussian(), size * gaussian()];
        return (x) => a * Math.cos(q * x) + b * Math.sin(q * x);
      };
      const [u, v, h] = [...[0, 1].map(() => Math.sqrt(2 / (inner * area)) / q), wave].map(fieldOf);
      const points = Array.from({ length: ROWS ** 2 + water }, (_, site) => {
        const [x, y] = [site % ROWS, Math.floor(site / ROWS)].map((at) => (edge * at) / ROWS);
        return [x + u(x), y + v(y), 5 + h(x)];
      });
      yield frameOf(slab(edge, height(area)), points, {
        step,
        types: points.map((_, site) => (site < ROWS ** 2 ? 1 : 2)),
      });
    }
  }
  const analyse = (model) => analyseMembrane(sheets(model), { types: [1] });

  test('is kT A / var(A), with the error of a variance', () => {
    const results = analyse({});
    const { value, error } = named(results, 'Area modulus');
    expect(Math.abs(value - 30)).toBeLessThan(3 * error);
    expect(Math.abs(Math.log(error / (30 * Math.sqrt(2 / 1000))))).toBeLessThan(0.5);
    expect(results.warnings.join()).not.toMatch(/area modulus/);
  });

  test('has the variance that undulations hide taken out', () => {
    const results = analyse({ wave: 0.25, frames: 200 });
    const { q, power, waves } = results.spectrum;
    const [projected, intrinsic] = ['Area modulus', 'Area modulus less undulations'].map(
      (name) => named(results, name).value,
    );
    expect(power.values[0] * waves[0]).toBeCloseTo((AREA * 0.25 ** 2) / 2, -0.2);
    expect(1 / projected - 1 / intrinsic).toBeCloseTo((waves[0] * (q[0] ** 2 * power.values[0]) ** 2) / AREA, 4);
  });

  test.each([
    ['a fixed box', { modulus: Infinity, inner: 30 }, /area of the box is fixed/],
    ['a short run', { frames: 30 }, /too short/],
    ['an isotropic barostat', { height: (area) => 2 * Math.sqrt(area) }, /keeps its shape/],
    ['solvent at a fixed height', { height: () => 20, water: 64 }, /compressing the solvent/],
    ['a drift', { drift: 0.2 }, /drifts/],
    ['a damped barostat', { modulus: 300, inner: 30 }, /something damps the box/],
  ])('is withheld for %s', (_, model, reason) => {
    const results = analyse({ frames: 120, ...model });
    expect(named(results, 'Area modulus').value).toBeNaN();
    expect(results.warnings.find((each) => each.startsWith('There is no area modulus'))).toMatch(reason);
  });
});

describe('by stretching', () => {
  function samples(areas, { seed = 1, law = (area) => (30 * (area - 62)) / 62, count = 40 } = {}) {
    const gaussian = gaussians(seed);
    return areas.flatMap((area) =>
      Array.from({ length: count }, () => ({ area, tension: law(area) + 0.5 * gaussian() })),
    );
  }

  test.each([
    ['a line', [66, 61, 63], 0],
    ['a parabola', [60, 61, 63, 66], -0.1],
  ])('gives the slope of %s at no tension, with the scatter of repeated runs', (_, areas, bend) => {
    const law = (area) => (30 * (area - 62)) / 62 + bend * (area - 62) ** 2;
    const repeats = Array.from({ length: 300 }, (_, seed) =>
      analyseStretching(samples(areas, { seed, law }), { lipids: 100 }),
    );
    for (const [name, exact] of [
      ['Area modulus', 30],
      ['Area at no tension', 62],
      ['Area per lipid at no tension', 1.24],
    ]) {
      const misses = repeats.map((results) => (named(results, name).value - exact) / named(results, name).error);
      expect(Math.abs(misses.reduce((a, b) => a + b) / 300)).toBeLessThan(0.2);
      expect(Math.abs(Math.hypot(...misses) / Math.sqrt(300) - 1)).toBeLessThan(0.15);
    }
  });

  test.each([
    [[61, 65], {}, /Two areas/],
    [[60, 62, 64, 66], { law: (area) => Math.min(area - 62, 2) }, /does not follow a parabola/],
    [[58, 62, 66], { law: (area) => Math.min(area - 62, 2) }, /does not follow a line/],
    [[62, 67, 72], {}, /over 10%/],
    [[65, 66, 67], {}, /well outside/],
    [[60, 62, 64], { law: () => 0 }, /no area modulus/],
  ])('warns at the areas %j', (areas, model, doubt) => {
    expect(analyseStretching(samples(areas, model)).warnings.join()).toMatch(doubt);
  });

  test('refuses one area, and a box that moves', () => {
    expect(() => analyseStretching(samples([62]))).toThrow(/only one area/);
    expect(() => analyseStretching(samples([62, 62.1, 62.2], { count: 1 }))).toThrow(/Hold the box still/);
  });
});
