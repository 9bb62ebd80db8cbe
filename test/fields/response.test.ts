import { expect, test } from 'vitest';
import { Equations } from '../../src/fields/equations.js';
import { readPlan } from '../../src/fields/model/plan.js';
import { iterate } from '../../src/fields/numerics/iteration.js';
import { tabulate } from '../../src/fields/numerics/vectors.js';
import { seedFields } from '../../src/fields/seeds.js';
import { average } from '../../src/fields/space.js';
import { diblock, solved, withSpace } from '../../tools/validate/scft-models.js';

const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const COARSE = { step: 0.025 };

/** Leibler's (1980) N / S(q) + 2 chi N, for x = q^2 Rg^2. */
function leibler(f, x) {
  const g = (share) => (2 * (share * x + Math.exp(-share * x) - 1)) / x ** 2;
  return g(1) / (g(f) * g(1 - f) - (g(1) - g(f) - g(1 - f)) ** 2 / 4);
}

test('lamellae have the bands of a calculation with dense matrices', async () => {
  const { response, snapshot } = await solved(
    diblock(12, 0.5, { phase: 'lamellar', mesh: 24 }, { response: { wavevectors: [[0], [0.5, 0.866025]] } }),
  );
  expect(response.bands).toMatchObject([
    { values: near([0, 2.10567], 4), translations: [0] },
    { values: near([0.58166, 0.58166], 4), translations: [] },
  ]);
  expect([response.stable, response.softest.wavevector]).toEqual([true, [0.5, 0.866025, 0]]);
  expect(Object.keys(snapshot.others)).toEqual(['mode A', 'mode A imaginary', 'mode B', 'mode B imaginary']);
  const { A } = snapshot.densities;
  const first =
    A.reduce((sum, density, node) => sum + density * Math.cos((2 * Math.PI * node) / A.length), 0) / A.length;
  expect(response.peaks.slice(0, 2)).toMatchObject([
    { indices: [1], multiplicity: 2, intensity: expect.closeTo(first ** 2, 10) },
    { indices: [3] },
  ]);
});

test('cylinders that pinch off are called unstable', async () => {
  const response = { wavevectors: [[1 / 3, 1 / 3, 0.815]], bands: 1 };
  expect(
    (await solved(diblock(10.9, 0.428, { phase: 'hexagonal', mesh: 9 }, { response, solver: COARSE }))).response,
  ).toMatchObject({
    stable: false,
    softest: { value: expect.closeTo(-0.0034, 3.5) },
  });
});

test("a uniform melt has Leibler's bands and scattering", async () => {
  const response = { wavevectors: [[0.3]], bands: 2, scattering: [[3, 4, 0]] };
  const { bands, scattering } = (await solved(diblock(8, 0.3, { size: 2, mesh: 12 }, { response }))).response;
  const expected = [1.3, 1.7].map((index) => leibler(0.3, (Math.PI * index) ** 2 / 6) / 4 - 8 / 2);
  expect(bands[0].values).toEqual(
    near(
      expected.toSorted((a, b) => a - b),
      3,
    ),
  );
  expect(scattering[0].intensity).toBeCloseTo(1 / (leibler(0.3, 25 / 6) - 16), 10);
});

const ABC = {
  chiN: { 'A-B': 22, 'B-C': 9, 'A-C': 14 },
  molecule: [
    {
      blocks: [
        { type: 'A', length: 0.4 },
        { type: 'B', length: 0.6 },
      ],
    },
    { solvent: 'C', size: 0.2, fraction: 0.15 },
  ],
};

test.each([{}, ABC, { ...ABC, zetaN: 30 }])(
  'the scattering of lamellae is their answer to a weak field: %#',
  async (rest) => {
    const cell = { phase: 'lamellar', relax: false, size: 1.5, mesh: 20 };
    const q = (2 * Math.PI * 2) / 4.5;
    const { response } = await solved(
      diblock(15, 0.5, cell, { ...rest, solver: COARSE, response: { scattering: [[q], [(2 * Math.PI) / 1.5]] } }),
    );
    const model = diblock(15, 0.5, { ...cell, periods: 3, size: 4.5, mesh: 60 }, { ...rest, solver: COARSE });
    const measured = await withSpace(model, async (space) => {
      const plan = readPlan(model);
      const wave = tabulate(space.size, (site) => Math.cos(q * space.positionOf(site)[0]));
      let unknowns: Float64Array | undefined;
      const coefficientIn = async (strength) => {
        const conditions = {
          ...COARSE,
          fractions: plan.uniform.fractions,
          graininess: 0.6,
          potentials: () => [wave.map((value) => strength * value)],
        };
        const equations = new Equations(space, plan.mixture, conditions);
        unknowns ??= equations.unknownsFrom(await seedFields(space, plan));
        ({ unknowns } = await iterate(equations, unknowns, { ...plan.solver, tolerance: 1e-9, descent: 20 }));
        return 2 * average(space, equations.densities[0], wave);
      };
      return ((await coefficientIn(-1e-3)) - (await coefficientIn(1e-3))) / 2e-3;
    });
    expect(response.scattering[0].intensity / measured).toBeCloseTo(1, 3);
    expect(response.scattering[1].intensity).toBe(Infinity);
  },
);
