import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFieldFile, solveFields, writeFieldFile } from '../../src/index.js';
import { inRepository } from '../support/program.js';
import { scratchFolder } from '../support/scripts.js';

const ramp = (scale) => Float64Array.from({ length: 6 }, (_, at) => scale * at);
const CONTENT = {
  geometry: 'periodic',
  dimension: 2,
  cell: [
    [2, 0, 0],
    [-1, 3, 0],
    [0, 0, 2],
  ],
  counts: [3, 2, 1],
  densities: { tail: ramp(0.1), head: ramp(0.2) },
  fields: { tail: ramp(-1), head: ramp(Math.PI) },
  others: {},
  model: { method: 'scft' },
  result: { converged: true },
};

test('a field file gives back every number, and the types in their order', async () => {
  const folder = scratchFolder();
  await writeFieldFile(join(folder, 'a.h5'), CONTENT);
  const read = await readFieldFile(join(folder, 'a.h5'));
  expect(read).toEqual(CONTENT);
  expect([Object.keys(read.densities), readdirSync(folder)]).toEqual([['tail', 'head'], ['a.h5']]);
});

test('another kind of file is refused by name', async () => {
  const path = join(scratchFolder(), 'a.h5');
  writeFileSync(path, 'text');
  await expect(readFieldFile(path)).rejects.toThrow(/a\.h5" is not an HDF5 file/);
});

test('a file of version 1 still holds a solution of its model', async () => {
  const start = await readFieldFile(inRepository('test/reference/fields-v1.h5'));
  expect(start).toMatchObject({ geometry: 'periodic', dimension: 1, counts: [32, 1, 1], result: { converged: true } });
  const { iterations, freeEnergy, snapshot } = await solveFields(start.model, { start });
  expect([iterations, freeEnergy, start.cell[0][0]]).toEqual([
    1,
    expect.closeTo(2.4293254, 6),
    expect.closeTo(1.516109, 5),
  ]);
  expect([...snapshot.densities.B]).toEqual([...start.densities.B].map((density) => expect.closeTo(density, 9)));
});
