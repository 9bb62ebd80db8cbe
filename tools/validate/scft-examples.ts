/** Every model in inputs/fields runs to its end, and shows what its comment promises. */
import { readdirSync } from 'node:fs';
import type { FieldResult } from '../../src/index.js';
import { type Check, type ValidationCase, within } from './case.js';
import { EXAMPLE_FOLDER, exampleModel, holds, solved, solvedExample } from './scft-models.js';

const PROMISES: Readonly<Record<string, (result: FieldResult) => Check[] | Promise<Check[]>>> = {
  'bilayer.toml': ({ bilayer }) => [within('ln z without tension', 4.62, bilayer?.mu ?? NaN, 0.003)],
  // The case 2C looks at its domains.
  'blend.toml': ({ freeEnergy, uniformFreeEnergy }) => [holds('below disorder', freeEnergy < uniformFreeEnergy)],
  'cylinders.toml': ({ freeEnergy }) => [within("F less PSCF's", 0, freeEnergy - 2.802221, 2e-5)],
  'film.toml': ({ freeEnergy }) => [within('F', 9.849, freeEnergy, 2e-3)],
  'gyroid.toml': async ({ freeEnergy }) => {
    const { chiN, ...model } = exampleModel('gyroid.toml');
    const swept = await solved({
      ...{ ...model, chiN: { 'A-B': 20 }, cell: { phase: 'gyroid', mesh: 32 } },
      sweep: { steps: 2, to: { chiN } },
    });
    return [within('F less that of a sweep from 20 on 32 nodes', 0, freeEnergy - swept.freeEnergy, 2e-5)];
  },
  'micelle.toml': ({ snapshot: { densities } }) => [
    holds('B fills the centre', densities.B[0] > 0.9),
    holds('and is scarce far away', densities.B[densities.B.length - 1] < 0.02),
  ],
  // With the post at its centre, a periodic cell has the same mirrors.
  'post.toml': async ({ freeEnergy }) => {
    const { patch, solver, cell, ...model } = exampleModel('post.toml');
    const spectral = await solved({ ...model, cell: { size: cell?.size, mesh: 80 }, solver: { tolerance: 1e-4 } });
    return [within('F less that of the spectral method', 0, freeEnergy - spectral.freeEnergy, 1e-3)];
  },
  'stability.toml': ({ response }) => [
    within('lowest band', -0.0034, Math.min(...(response?.bands ?? []).flatMap(({ values }) => values)), 3e-4),
  ],
  'star.toml': ({ snapshot: { densities } }) => [
    holds('A fills the spheres', densities.A[0] > 0.9),
    holds('and the solvent keeps out', densities.S[0] < 0.1),
  ],
  'sweep.toml': ({ sweep = [] }) => [
    within('points', 13, sweep.length, 0),
    within('F at chi N = 20, less 2.9846826', 0, sweep[2].freeEnergy - 2.9846826, 2e-5),
    holds(
      'the period grows',
      sweep.slice(1).every(({ cell }, before) => cell[0] > sweep[before].cell[0]),
    ),
  ],
};

async function everyExample(): Promise<Check[]> {
  const checks: Check[] = [];
  for (const file of readdirSync(EXAMPLE_FOLDER).filter((name) => name.endsWith('.toml'))) {
    const result = await solvedExample(file);
    const own = (await PROMISES[file]?.(result)) ?? [holds('has a check of its own', false)];
    checks.push(
      holds(`${file}: ordered, without a warning`, result.ordered && result.warnings.length === 0),
      ...own.map((check) => ({ ...check, quantity: `  ${check.quantity}` })),
    );
  }
  return checks;
}

export const FIELD_EXAMPLE_CASES: ValidationCase[] = [{ name: 'scft/examples', run: everyExample }];
