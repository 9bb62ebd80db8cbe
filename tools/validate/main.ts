/** The long acceptance cases: npm run validate [GROUP | GROUP/CASE | CASE]... */
import { LamellaError } from '../../src/index.js';
import { asTool, printTable } from '../programs.js';
import { BENDING_CASES } from './bending.js';
import type { ValidationCase } from './case.js';
import { DPD_CASES } from './dpd.js';
import { ELASTIC_CASES } from './elasticity.js';
import { ENSEMBLE_CASES } from './ensembles.js';
import { EXAMPLE_CASES } from './examples.js';
import { GCM_CASES } from './gcm.js';
import { HPF_CASES } from './hpf.js';
import { HYMD_CASES } from './hymd.js';
import { LAMMPS_CASES } from './lammps.js';
import { MEMBRANE_CASES } from './membranes.js';
import { PORE_CASES } from './pores.js';
import { REACTION_CASES } from './reactions.js';
import { SCFT_CASES } from './scft.js';
import { SHAPE_CASES } from './shapes.js';
import { SMOOTHING_CASES } from './smoothing.js';
import { STRESS_CASES } from './stress.js';
import { VISCOSITY_CASES } from './viscosity.js';

const CASES = [
  ...DPD_CASES,
  ...ENSEMBLE_CASES,
  ...VISCOSITY_CASES,
  ...STRESS_CASES,
  ...GCM_CASES,
  ...HPF_CASES,
  ...SHAPE_CASES,
  ...HYMD_CASES,
  ...REACTION_CASES,
  ...MEMBRANE_CASES,
  ...BENDING_CASES,
  ...ELASTIC_CASES,
  ...SMOOTHING_CASES,
  ...PORE_CASES,
  ...SCFT_CASES,
  ...LAMMPS_CASES,
  ...EXAMPLE_CASES,
];

const namesOf = ({ name, alsoIn = [] }: ValidationCase): string[] => [name, ...name.split('/'), ...alsoIn];

function select(wanted: readonly string[]): ValidationCase[] {
  const unknown = wanted.find((name) => !CASES.some((each) => namesOf(each).includes(name)));
  if (unknown) {
    throw new LamellaError(
      `there is no case or group "${unknown}"`,
      `The cases are: ${CASES.map(({ name }) => name).join(' ')}.`,
    );
  }
  return CASES.filter((each) => wanted.length === 0 || namesOf(each).some((name) => wanted.includes(name)));
}

await asTool(async () => {
  const counts = { passed: 0, missed: 0, skipped: 0 };
  for (const { name, needs = [], run } of select(process.argv.slice(2))) {
    const missing = needs.find((variable) => !process.env[variable]);
    if (missing) {
      console.log(`${name}: skipped, because the environment variable ${missing} is not set\n`);
      counts.skipped++;
      continue;
    }
    const rows = (await run(...needs.map((variable) => process.env[variable] ?? ''))).map(
      ({ quantity, expected, measured, tolerance }) => {
        const passed = Math.abs(measured - expected) <= tolerance;
        counts[passed ? 'passed' : 'missed']++;
        const short = (value: number, digits: number): string => String(Number(value.toPrecision(digits)));
        return [quantity, short(expected, 5), short(measured, 5), short(tolerance, 2), passed ? 'ok' : 'MISSED'];
      },
    );
    printTable([[name, 'expected', 'measured', 'tolerance', ''], ...rows]);
    console.log();
  }
  console.log(`${counts.passed} checks passed, ${counts.missed} missed; ${counts.skipped} cases skipped.`);
  if (counts.missed > 0) process.exitCode = 1;
});
