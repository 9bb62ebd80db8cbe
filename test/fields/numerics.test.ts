import fc from 'fast-check';
import { expect, test } from 'vitest';
import { AndersonMixer } from '../../src/fields/numerics/anderson.js';
import { luSolver, matrixOf, spectrumOf, times } from '../../src/fields/numerics/dense.js';
import { iterate } from '../../src/fields/numerics/iteration.js';
import { addScaled, dot, largestSize, tabulate } from '../../src/fields/numerics/vectors.js';
import { resamplePeriodic } from '../../src/fields/resample.js';

const difference = (a, b) => largestSize(a.map((value, at) => value - b[at]));
// Small whole numbers give zeros, repeated rows and equal eigenvalues.
const squares = fc.integer({ min: 1, max: 9 }).chain((size) =>
  fc.array(fc.array(fc.integer({ min: -2, max: 2 }), { minLength: size, maxLength: size }), {
    minLength: size,
    maxLength: size,
  }),
);

test('eigenvectors are orthonormal, and a symmetric matrix only scales them', () => {
  fc.assert(
    fc.property(squares, (rows) => {
      const matrix = matrixOf(rows.length, rows.length, (i, j) => rows[i][j] * rows[j][i]);
      const { values, vectors } = spectrumOf(matrix);
      expect(values).toEqual(values.toSorted((a, b) => a - b));
      for (const [place, vector] of vectors.entries()) {
        expect(
          difference(
            times(matrix, vector),
            vector.map((value) => values[place] * value),
          ),
        ).toBeLessThan(1e-12);
        expect(
          difference(
            times(vectors, vector),
            vector.map((_, at) => Number(at === place)),
          ),
        ).toBeLessThan(1e-12);
      }
    }),
    { seed: 1 },
  );
});

test('a system that needs pivots is solved', () => {
  const matrix = () => matrixOf(6, 6, (i, j) => (i === j ? 0 : Math.sin(i * i + 3 * j * j + i * j)));
  const wanted = tabulate(6, (at) => at - 2);
  expect(difference(luSolver(matrix())(times(matrix(), wanted)), wanted)).toBeLessThan(1e-12);
});

test.each([
  [12, 14],
  [4, 150],
])('with a history of %i, Anderson mixing solves 12 linear equations in %i steps', (history, steps) => {
  const matrix = matrixOf(12, 12, (i, j) => (i === j ? 1 + i : 0.1 * Math.sin(i + 2 * j)));
  const [mixer, unknowns] = [new AndersonMixer(history), new Float64Array(12)];
  const residual = () => times(matrix, unknowns).map((value) => 1 - value);
  for (let step = 0; step < steps; step++) addScaled(unknowns, 1, mixer.step(unknowns, residual(), 0.1));
  expect(largestSize(residual())).toBeLessThan(1e-9);
});

test('the Jacobian rescues a system that is too stiff for mixing', async () => {
  const stiffness = tabulate(200, (at) => 10 ** (-at / 50));
  const system = {
    weights: tabulate(200, () => 1),
    allowedShare: () => 1,
    evaluate: async (unknowns) => unknowns.map((value, at) => stiffness[at] * (1 - value - 0.1 * value ** 3)),
  };
  const options = { tolerance: 1e-11, iterations: 600, history: 3, descent: 5 };
  const [without, rescued] = await Promise.all(
    [false, true].map((dense) => iterate(system, new Float64Array(200), { ...options, dense })),
  );
  expect([without.converged, rescued.converged]).toEqual([false, true]);
  expect(dot(rescued.unknowns, system.weights) / 200).toBeCloseTo(0.921699, 6);
});

test('waves that both meshes hold are resampled exactly', () => {
  const wave = ([nx, ny]) =>
    tabulate(nx * ny, (node) => 1 + Math.sin(2 * Math.PI * ((2 * (node % nx)) / nx - Math.floor(node / nx) / ny)));
  expect(difference(resamplePeriodic(wave([8, 3]), [8, 3, 1], [5, 12, 1]), wave([5, 12]))).toBeLessThan(1e-13);
});
