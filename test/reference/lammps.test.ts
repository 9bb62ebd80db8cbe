import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { inScratchFolder } from '../../tools/programs.js';
import { REFERENCE_CASES } from '../../tools/reference/cases.js';
import { measure, worstDifference } from '../../tools/reference/measure.js';
import { outputOf } from '../support/scripts.js';
import stored from './lammps.json';

const data = fileURLToPath(new URL('.', import.meta.url));

describe.each([
  ['double', 1e-10],
  ['mixed', 1e-5],
])('stored LAMMPS results, in %s precision', (precision, tolerance) => {
  test.each(REFERENCE_CASES)('$name', (each) =>
    inScratchFolder(async (scratch) => {
      const measured = await measure(each, { data, scratch }, (script) => outputOf(script, { precision }));
      const { where, size } = worstDifference(measured, stored.cases[each.name]);
      expect(size, where).toBeLessThan(tolerance);
    }),
  );
});
