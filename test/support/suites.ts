import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { disagreement, transcriptOf } from '../../tools/reference/suite.js';
import { inRepository } from './program.js';
import { enterScratchFolder, outputOf } from './scripts.js';

/** Holds each script of a suite to what LAMMPS printed and wrote for it. */
export function testSuite(suite, cases) {
  const data = inRepository('test/reference');
  const stored = JSON.parse(readFileSync(`${data}/suites/${suite}.json`, 'utf8'));
  test.each(cases)('as in LAMMPS: $name', async (each) => {
    const folders = { data, folder: enterScratchFolder() };
    const measured = await transcriptOf(each, folders, (script) => outputOf(script, { precision: 'double' }));
    expect(Object.values(stored[each.name]).flat().length).toBeGreaterThan(0);
    expect(disagreement(measured, stored[each.name], each.digits)).toBeUndefined();
  });
}
