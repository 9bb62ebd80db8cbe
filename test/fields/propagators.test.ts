import { describe, expect, test } from 'vitest';
import { IdealGas } from '../../src/fields/ideal-gas.js';
import { readPlan } from '../../src/fields/model/plan.js';
import { largestSize, range, tabulate } from '../../src/fields/numerics/vectors.js';
import { COMPLEX } from '../../src/fields/periodic/algebra.js';
import { along, edgesOf, reciprocalOf } from '../../src/fields/periodic/lattice.js';
import { SpectralMedium } from '../../src/fields/periodic/spectral-medium.js';
import { idealStructure } from '../../src/fields/rpa.js';
import { average } from '../../src/fields/space.js';
import { boltzmannErrors, gradedErrors } from '../../tools/validate/scft-meshes.js';
import {
  EXACT_PARTITION,
  homopolymer,
  PERIOD,
  propagated,
  sineField,
  withSpace,
} from '../../tools/validate/scft-models.js';

const misses = (checks) =>
  checks.filter(({ expected, measured, tolerance }) => !(Math.abs(measured - expected) <= tolerance));

test.each([
  [{ size: 2, mesh: 7 }, [3, 0, 0]],
  [{ size: 2, mesh: 360 }, [11, 0, 0]],
  [{ size: [2, 3], mesh: [17, 6] }, [5, -2, 0]],
  [{ size: [2, 3, 1.5], mesh: [10, 21, 16] }, [-4, 7, 3]],
  [{ lattice: 'oblique', size: [2, 3, 70], mesh: [9, 12] }, [2, -3, 0]],
  [{ lattice: 'triclinic', size: [2, 3, 2.5, 80, 100, 110], mesh: [8, 9, 10] }, [1, -2, 3]],
])('in %j, a wave decays by exp(-s k^2)', (cell, indices) =>
  withSpace(homopolymer(cell), async (space) => {
    const [k, values] = [along(reciprocalOf(space.edges), indices), space.field()];
    const wave = tabulate(space.size, (site) =>
      Math.cos(1 + space.positionOf(site).reduce((sum, x, axis) => sum + x * k[axis], 0)),
    );
    values.set(wave);
    await space.blur(1.5 / Math.hypot(...k) ** 2)(values, values);
    expect(largestSize(values.map((value, site) => value - Math.exp(-1.5) * wave[site]))).toBeLessThan(1e-12);
  }),
);

test.each([
  ['richardson', { size: PERIOD, mesh: 32 }, 5e-7],
  ['split', { size: PERIOD, mesh: 32 }, 7e-4],
  ['bdf4', { geometry: 'planar', inner: PERIOD / 4, size: PERIOD / 2, mesh: 2000 }, 1e-4],
  ['lattice-boltzmann', { size: PERIOD, mesh: 32 }, 1e-4],
])('%s gives the exact Q of a chain in a sine', async (propagator, cell, tolerance) => {
  const { partition } = await propagated(homopolymer(cell, { solver: { propagator } }), sineField);
  expect(Math.abs(partition / EXACT_PARTITION - 1)).toBeLessThan(tolerance);
});

test('graded lines and lattice Boltzmann have the errors that an independent calculation has', async () => {
  expect(misses([...(await gradedErrors()), ...(await boltzmannErrors([2]))])).toEqual([]);
});

// In w = 6 r^2 in d dimensions, q stays a Gaussian: q(0, 1) = cosh(2)^(-d/2), and it falls as exp(-3 tanh(2) r^2).
const inTrap = (dimension, r2) => Math.cosh(2) ** (-dimension / 2) * Math.exp(-3 * Math.tanh(2) * r2);

test.each([
  ['planar', 1],
  ['cylindrical', 2],
  ['spherical', 3],
])('a chain in a %s harmonic trap is Gaussian', async (geometry, dimension) => {
  const on = (mesh) => propagated(homopolymer({ geometry, size: 3, mesh, grading: -0.3 }), (r) => 6 * r * r);
  const [{ end, positions }, fine] = [await on(150), await on(300)];
  const errors = end.map(
    (value, node) => (4 * fine.end[2 * node] - value) / 3 - inTrap(dimension, positions[node] ** 2),
  );
  expect(largestSize(errors)).toBeLessThan(1e-6);
});

describe('a patch of lattice Boltzmann', () => {
  const errorWith = (propagator, dimension, patch) => {
    const all = (value) => range(dimension).map(() => value);
    const model = homopolymer(
      { size: all(4), mesh: 25, ends: all('mirror') },
      { solver: { propagator, tau: 1 }, patch: patch ? [{ lo: all(1.2), hi: all(2.8) }] : [] },
    );
    return withSpace(model, async (space) => {
      const [gas, squares] = [
        new IdealGas(space, readPlan(model).mixture, { step: 0.5 }),
        tabulate(space.size, (site) => space.distance(site, all(2)) ** 2),
      ];
      gas.fields[0].set(squares.map((r2) => 6 * r2));
      await gas.solve(() => undefined);
      expect(space.weights.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
      expect(space.fromNodes(space.toNodes(squares))).toEqual(squares);
      return largestSize(gas.chains[0].whole.map((value, site) => value - inTrap(dimension, squares[site])));
    });
  };

  test.each([
    ['lattice-boltzmann', 1],
    ['lattice-boltzmann', 2],
    ['lattice-boltzmann-source', 2],
  ])('at least halves the error of %s in %i dimensions', async (propagator, dimension) => {
    expect(await errorWith(propagator, dimension, true)).toBeLessThan(
      (await errorWith(propagator, dimension, false)) / 2,
    );
  });
});

const beads = (type, count, rest) => ({ type, length: count / 10, beads: count, ...rest });
const MOLECULES = {
  star: [
    { type: 'A', length: 0.3 },
    { type: 'B', length: 0.2 },
    { type: 'B', length: 0.2, after: 1 },
    { type: 'A', length: 0.4, after: 2 },
  ],
  triblock: [
    { type: 'A', length: 0.2 },
    { type: 'B', length: 0.5 },
    { type: 'A', length: 0.2 },
  ],
  lipid: [beads('A', 3), beads('B', 4, { bond: 0.2 }), beads('B', 1, { after: 1 }), beads('A', 2, { after: 1 })],
};

/** The cosine coefficient of each density in a weak wave on A, over that of the wave. */
const answerOf = (model, k) =>
  withSpace(model, async (space) => {
    const { mixture } = readPlan(model);
    const [gas, wave] = [
      new IdealGas(space, mixture, { step: 0.01 }),
      tabulate(space.size, (site) => Math.cos(k * space.positionOf(site)[0])),
    ];
    gas.fields[0].set(wave.map((value) => 1e-5 * value));
    let answer = [];
    await gas.solve((_, __, { densities }) => {
      answer = densities.map((density) => (-2e5 * average(space, density, wave)) / mixture.species[0].size);
    });
    return answer;
  });

test.each(Object.keys(MOLECULES))(
  'the densities of a %s answer a weak wave as its structure factor says',
  async (name) => {
    const model = homopolymer({ size: 1.5, mesh: 8 }, { molecule: [{ blocks: MOLECULES[name] }], segment: { B: 1.3 } });
    const [k, { mixture }] = [(2 * Math.PI) / 1.5, readPlan(model)];
    expect(await answerOf(model, k)).toEqual(
      [...idealStructure(mixture, [1], k * k)[0]].map((value) => expect.closeTo(value, 6)),
    );
  },
);

test.each([
  // The form factor of a rod, 2 Si(x) / x - (2 sin(x / 2) / x)^2, at x = pi.
  [{ contour: 1 }, 0.773695],
  [{ contour: 1, persistence: 1e6 }, 0.773695],
  // Near the coil of the same size: 2 (x - 1 + exp(-x)) / x^2, with x = k^2 Rg^2 from Benoit and Doty (1953).
  [{ contour: 10, persistence: 0.05 }, 0.62015],
])('a stiff block of %j has the right form factor', async (shape, expected) => {
  const model = homopolymer({ size: 1, mesh: 50 }, { molecule: [{ blocks: [{ type: 'A', length: 1, ...shape }] }] });
  expect(Math.abs((await answerOf(model, Math.PI))[0] / expected - 1)).toBeLessThan(shape.contour > 1 ? 0.02 : 2e-4);
});

test('complex fields give the analytic continuation of Q', async () => {
  const { mixture, grid } = readPlan(homopolymer({ size: PERIOD, mesh: 16 }));
  const medium = await new SpectralMedium({
    ...grid,
    edges: edgesOf(grid.lattice, grid.parameters),
    algebra: COMPLEX,
  }).load();
  const gas = new IdealGas(medium, mixture, { step: 0.01 });
  // A shift of x into the complex plane leaves Q as it is, and a constant i turns it by one radian.
  for (const site of range(16)) {
    const angle = (2 * Math.PI * site) / 16;
    gas.fields[0][site] = 10 * Math.sin(angle) * Math.cosh(0.2);
    gas.fields[0][16 + site] = 10 * Math.cos(angle) * Math.sinh(0.2) - 1;
  }
  await gas.solve(() => undefined);
  const parts = [0, 16].map((start) => average(medium.orbits, gas.chains[0].whole.subarray(start)) / EXACT_PARTITION);
  medium.close();
  expect(parts).toEqual([expect.closeTo(Math.cos(1), 5), expect.closeTo(Math.sin(1), 5)]);
});
