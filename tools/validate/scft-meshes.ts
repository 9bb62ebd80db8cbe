/** Graded lines, lattice Boltzmann, and films between walls. */
import { tabulate } from '../../src/fields/numerics/vectors.js';
import { average } from '../../src/fields/space.js';
import type { FieldCellOptions, FieldResult, FieldSolverOptions } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import {
  cosineField,
  diblock,
  EXACT_PARTITION,
  homopolymer,
  PERIOD,
  propagated,
  RG,
  sineField,
  solved,
  withSpace,
} from './scft-models.js';

const HALF_PERIOD = { geometry: 'planar', size: PERIOD / 2 } as const;

/** Of the mean of q(s) q(1 - s), as a share. */
const driftOfPartition = (): Promise<number> =>
  withSpace(
    homopolymer({ ...HALF_PERIOD, mesh: 40, grading: 0.5 }, { solver: { propagator: 'crank-nicolson' } }),
    async (space) => {
      const [stepper, slices] = [space.stepper(0.01 / 6, 0.01), [space.field().fill(1)]];
      stepper.setField(tabulate(space.size, (site) => cosineField(space.positionOf(site)[0])));
      for (let index = 1; index <= 100; index++)
        await stepper.step(slices[index - 1], slices[slices.push(space.field()) - 1], index);
      const partitions = slices.map((slice, index) => average(space, slice, slices[100 - index]));
      return Math.max(...partitions) / Math.min(...partitions) - 1;
    },
  );

export async function gradedErrors(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [grading, mesh, expected] of [
    [0, 40, 2.98e-3],
    [0, 80, 7.42e-4],
    [0.5, 40, -7.46e-5],
    [0.5, 80, -1.97e-5],
  ]) {
    const solver = { propagator: 'crank-nicolson', step: 0.4 / mesh } as const;
    const { partition } = await propagated(homopolymer({ ...HALF_PERIOD, mesh, grading }, { solver }), cosineField);
    checks.push(
      within(
        `error of Q, ${mesh} ${grading ? 'graded' : 'even'} intervals`,
        expected,
        partition / EXACT_PARTITION - 1,
        0.03 * Math.abs(expected),
      ),
    );
  }
  return [...checks, within('drift of Q along the chain', 0, await driftOfPartition(), 1e-10)];
}

async function strongLamellae(): Promise<Check[]> {
  const at = (mesh: number): Promise<FieldResult> =>
    solved(
      diblock(
        20,
        0.5,
        { geometry: 'planar', phase: 'lamellar', mesh, grading: 0.7 },
        {
          solver: { propagator: 'crank-nicolson', step: 0.1 / mesh },
          sweep: { steps: 4, to: { 'chiN.A-B': 100 } },
        },
      ),
    );
  const [coarse, fine] = [await at(50), await at(100)];
  const limit = (read: (result: FieldResult) => number): number => (4 * read(fine) - read(coarse)) / 3;
  return [
    within(
      'F at chi N = 100, extrapolated',
      6.248954,
      limit(({ freeEnergy }) => freeEnergy),
      1e-3,
    ),
    within(
      '  period',
      2.3369,
      limit(({ period = NaN }) => period),
      1e-3,
    ),
  ];
}

export async function boltzmannErrors(dimensions: readonly number[]): Promise<Check[]> {
  const checks: Check[] = [];
  const SCHEMES: readonly (readonly [FieldSolverOptions, number, number])[] = [
    [{ propagator: 'lattice-boltzmann-source', tau: 1.7 }, 1.78e-2, 3.87e-3],
    [{ propagator: 'lattice-boltzmann-source', tau: 2.5 }, 1.43e-1, 4.6e-2],
    [{ propagator: 'lattice-boltzmann', tau: 1 }, 4.7e-5, 2.92e-6],
  ];
  for (const [level, mesh] of [32, 64].entries()) {
    const exact = await propagated(homopolymer({ size: PERIOD, mesh }, { solver: { step: 5e-4 } }), sineField);
    for (const [solver, ...errors] of SCHEMES) {
      for (const dimension of dimensions) {
        const counts = [mesh, 2, 2].slice(0, dimension);
        const cell = { size: counts.map((count) => (count * PERIOD) / mesh), mesh: counts };
        const { end } = await propagated(homopolymer(cell, { solver: { ...solver, step: 0.5 } }), sineField);
        const error = Math.hypot(...exact.end.map((value, node) => end[node] - value)) / Math.hypot(...exact.end);
        checks.push(
          within(
            `error of q, tau = ${solver.tau}, ${mesh} nodes, ${dimension}D`,
            errors[level],
            error,
            0.05 * errors[level],
          ),
        );
      }
    }
  }
  return checks;
}

async function films(): Promise<Check[]> {
  const [checks, wall] = [[] as Check[], { sigma: 0.1 * RG }];
  const between = (periods: number): FieldCellOptions => ({
    size: periods * Math.PI * RG,
    ends: ['wall', 'wall'],
    adapt: true,
  });
  for (const [zetaN, potential, centre, depth] of [
    [120, wall, 1.029, 0.1823],
    [1200, wall, 1.0146, 0.0919],
    [1200, undefined, 0, 0.0409],
  ] as const) {
    const { centralDensity = NaN, depletion = NaN } =
      (await solved(homopolymer(between(4), { zetaN, wall: potential }))).film ?? {};
    checks.push(
      within(
        `depletion / Rg, zeta N = ${zetaN}${potential ? '' : ', no potential'}`,
        depth,
        depletion / RG,
        0.01 * depth,
      ),
    );
    if (centre) checks.push(within('  central density less 1', centre - 1, centralDensity - 1, 0.01 * (centre - 1)));
  }
  const energies: number[] = [];
  for (const [core, energy, density] of [
    ['A', 7.849, 0.1261],
    ['B', 7.8555, 0.958],
  ] as const) {
    const cell = { ...between(1.2), phase: 'lamellar', periods: 1, core } as const;
    const { freeEnergy, snapshot } = await solved(diblock(12, 0.48, cell, { zetaN: 120, wall }));
    // The paper's free energy leaves out chi N / 4 - 1.
    energies.push(freeEnergy - 2);
    checks.push(
      within(`diblock with ${core} at the walls: F`, energy, freeEnergy - 2, 2e-3),
      within('  central density of A', density, snapshot.densities.A[snapshot.counts[0] >> 1], 0.01 * density),
    );
  }
  const unevenness = async (zetaN: number): Promise<number> => {
    const { A, B } = (await solved(diblock(12, 0.48, { phase: 'lamellar' }, { zetaN }))).snapshot.densities;
    return Math.max(...A.map((density, node) => Math.abs(density + B[node] - 1)));
  };
  return [
    ...checks,
    within('gap between the two', 0.0065, energies[1] - energies[0], 3e-4),
    within(
      'without walls, power of zeta in max |phi - 1|',
      -1,
      Math.log10((await unevenness(12_000)) / (await unevenness(1200))),
      0.01,
    ),
  ];
}

export const MESH_CASES: ValidationCase[] = [
  { name: 'scft/4', run: async () => [...(await gradedErrors()), ...(await strongLamellae())] },
  { name: 'scft/5', run: () => boltzmannErrors([1, 2, 3]) },
  { name: 'scft/6', run: films },
];
