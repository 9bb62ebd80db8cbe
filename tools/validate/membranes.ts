/** The analysis of membranes: on known laws, on two published models, and one modulus by two routes. */
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { commandWords, openingComment } from '../../src/formats/opening-comment.js';
import * as lamella from '../../src/index.js';
import { inRepository, inScratchFolder, LAMELLA, runProgram } from '../programs.js';
import { type SyntheticMembrane, syntheticFrames } from '../synthetic-membrane.js';
import { type Check, type ValidationCase, within } from './case.js';
import { dimerBilayer } from './dimer-bilayer.js';
import { flatness, slabs, withGrids } from './stress.js';

const quantityOf = ({ quantities }: lamella.Results, wanted: string): lamella.Estimate =>
  quantities.find(({ name }) => name === wanted) ?? { value: Number.NaN, error: Number.NaN };

function lawChecks(name: string, model: Omit<SyntheticMembrane, 'frames' | 'kappa'>, given?: number): Check[] {
  const results = lamella.analyseMembrane(syntheticFrames({ frames: 1000, kappa: 20, ...model }), { tension: given });
  const check = (quantity: string, expected: number | undefined, share: number): Check[] =>
    expected
      ? [within(`${name}: ${quantity.toLowerCase()}`, expected, quantityOf(results, quantity).value, share * expected)]
      : [];
  return [
    ...check('Bending modulus', 20, 0.05),
    ...check('Tilt modulus', model.tilt, 0.1),
    ...check('Tension from the spectrum', model.tension, 0.1),
  ];
}

const spectrum: ValidationCase = {
  name: 'membranes/spectrum',
  run: async () => [
    ...lawChecks('sheet', { edge: 32, seed: 1 }),
    ...lawChecks('rough, taut sheet', { edge: 40, tension: 1, scatter: 0.1, seed: 2 }),
    ...lawChecks('bilayer with tilt', { edge: 32, lipids: true, tilt: 10, scatter: 0.2, seed: 3 }, 0),
    ...lawChecks('taut bilayer with tilt', { edge: 56, lipids: true, tilt: 10, tension: 0.5, seed: 4 }),
  ],
};

const twoBeads: ValidationCase = {
  name: 'membranes/M5',
  run: () =>
    withGrids(
      dimerBilayer(1),
      [10_000, 100_000],
      [{ shape: slabs(48), every: 10, center: 'tails' }],
      async (analyse) => {
        const analysis = await analyse();
        return [
          within('tension', 0, analysis.tension, 0.4),
          within('Pzz', 90.6, analysis.balance.level, 0.4),
          flatness('P_N', analysis),
        ];
      },
    ),
};

/** Runs the commands at the head of an example, with further words for some, and returns what each analysis gives. */
function analysesOf(example: string, further: Readonly<Record<string, string>> = {}): Promise<lamella.Results[]> {
  return inScratchFolder((folder) => {
    cpSync(inRepository(`inputs/${example}`), folder, { recursive: true });
    return openingComment(readFileSync(join(folder, `in.${example}`), 'utf8')).commands.flatMap((line) => {
      const [, command, ...words] = commandWords(line);
      const more = command === 'analyze' ? ['--json'] : (further[command]?.split(' ') ?? []);
      const printed = runProgram([...LAMELLA, command, ...words, ...more], folder);
      return command === 'analyze' ? [JSON.parse(printed, (_, value) => value ?? Number.NaN) as lamella.Results] : [];
    });
  });
}

const cookeDeserno: ValidationCase = {
  name: 'membranes/M7',
  async run() {
    const [results] = await analysesOf('cooke-deserno', { build: '--lipids 200', run: '-var steps 300000' });
    const kT = 1.1;
    return [
      within('area per lipid', 1.21, quantityOf(results, 'Area per lipid').value, 0.02),
      // LAMMPS gives 27.3 +- 1.6 by stretching this patch: 20,000 steps at each of 1.18, 1.20 ... 1.26 a lipid.
      within('area modulus', 27.3, kT * quantityOf(results, 'Area modulus').value, 6),
    ];
  },
};

const areaModulus: ValidationCase = {
  name: 'membranes/area-modulus',
  async run() {
    const [free, stretched] = await analysesOf('area-modulus');
    const agreement = (quantity: string, expected: lamella.Estimate, measured: lamella.Estimate): Check =>
      within(quantity, expected.value, measured.value, 3 * Math.hypot(expected.error, measured.error));
    return [
      agreement(
        'modulus: stretching, fluctuations',
        quantityOf(stretched, 'Area modulus'),
        quantityOf(free, 'Area modulus'),
      ),
      agreement(
        'area per lipid: the same',
        quantityOf(stretched, 'Area per lipid at no tension'),
        quantityOf(free, 'Area per lipid'),
      ),
    ];
  },
};

export const MEMBRANE_CASES: ValidationCase[] = [spectrum, twoBeads, cookeDeserno, areaModulus];
