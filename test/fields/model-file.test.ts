import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fieldModelLines } from '../../src/formats/field-model.js';
import { readFieldModel, solveFields } from '../../src/index.js';
import { inRepository } from '../support/program.js';
import { scratchFolder } from '../support/scripts.js';

const MODEL = `method = "scft"
[chiN]
A-B = 20.0
[[molecule]]
blocks = [
  { type = "A", length = 0.3 },
  { type = "B", length = 0.7 },
]
fraction = 0.8
[[molecule]]
blocks = [{ type = "A", length = 0.5 }]
fraction = 0.2
[cell]
phase = "hexagonal"
`;

function read(content, warn) {
  const path = join(scratchFolder(), 'm.toml');
  writeFileSync(path, content);
  return readFieldModel(path, { warn });
}

test.each([
  ['fraction = 0.2', 'fraction = 0.3', /:12: the fractions 0.8 \+ 0.3 sum to 1.1\n.*\nMake them sum to 1/],
  ['A-B', 'A-C', /:3: chiN.A-C names the monomer "C", which is in no molecule\n.*\nThe monomers are: A, B/],
  ['A-B', 'AB', /:3: "AB" is not a pair/],
  ['A-B = 20.0', 'A-B = 20.0\nB-A = 2', /:4: the pair B-A is given twice/],
  ['20.0', '"20"', /:3: chiN.A-B is "20"\n.*\nGive a number, without quotes/],
  ['20.0', 'nan', /:3: chiN.A-B is NaN/],
  ['20.0', '20,5', /:3: this is not valid TOML/],
  ['length = 0.7', 'lenght = 0.7', /:7: molecule.1.blocks.2 has no key "lenght"/],
  ['length = 0.7', 'length = -0.7', /:7: molecule.1.blocks.2.length is -0.7/],
  [', length = 0.5', '', /:11: molecule.2.blocks.1.length is missing/],
  ['length = 0.7', 'length = 0.7, after = 2', /:7: .*after is 2\n.*\nGive a whole number from 1 to 1/],
  ['length = 0.7', 'length = 0.7, beads = 7', /:7: only some blocks/],
  ['length = 0.7', 'length = 0.7, contour = 1', /:14: cell.phase is "hexagonal"\n.*\nIt cannot form in a planar cell/],
  ['fraction = 0.2', 'fraction = 0.2\nmu = 1', /:13: molecule.2.mu stands beside a fraction/],
  ['method = "scft"', '', /:1: method is missing/],
  ['method = "scft"', 'version = 2\nmethod = "new"', /:1: version is 2\n.*\nThis Lamella reads version 1/],
  ['[chiN]', 'smearing = 0.1\n[chiN]', /:2: smearing needs a compressible melt/],
  ['"hexagonal"', '"hexagon"', /:14: cell.phase is "hexagon"\n.*\nThe choices are: lamellar/],
  ['"hexagonal"', '"gyroid"\nmesh = 30', /:15: the symmetry does not take the nodes.*\n.*\nUse multiples of 4/],
  ['"hexagonal"', '"bcc"\nmesh = 2000', /:15: a mesh of 2000 x 2000 x 2000 is beyond the limit/],
  ['"hexagonal"', '"bcc"\nlattice = "orthorhombic"', /:13: .* lattice lacks the symmetry/],
  ['"hexagonal"', '"random"', /:13: cell.size is missing/],
  ['"hexagonal"', '"random"\nsize = 1e9', /:13: a mesh of .* is beyond the limit/],
  ['"hexagonal"', '"random"\nlattice = "rhombohedral"\nsize = [2, 130]', /:16: .*\n.*\nNo cell has these angles/],
  ['"hexagonal"', '"hexagonal"\nsymmetry = ["x+y,y"]', /:15: the symmetry operations generate no space group/],
  [
    '"hexagonal"',
    '"lamellar"\nsize = 2\nends = ["wall", "wall"]',
    /:16: a melt that thins out at a wall must be compressible/,
  ],
  ['"hexagonal"', '"hexagonal"\n[solver]\npropagator = "bdf4"', /:16: solver.propagator is "bdf4"/],
  ['"hexagonal"', '"hexagonal"\n[sweep]\nsteps = 2\nto = { zetaN = 3 }', /:17: the model has no number at zetaN/],
  [
    '"hexagonal"',
    '"hexagonal"\n[sweep]\nsteps = 2\nto.molecule.2.fraction = 0.5',
    /:17: at the end of the sweep, the fractions/,
  ],
])('%s written as %j is refused at its line', (good, bad, message) => {
  expect(() => read(MODEL.replace(good, bad))).toThrow(message);
});

test.each([
  ['Notepad', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`, 0],
  ['PowerShell', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le'), 0],
  ['Windows-1252', (text) => Buffer.from(`# \u00e9t\u00e9\n${text}`, 'latin1'), 0],
  ['Word', (text) => text.replace(/"(\w+)"/g, '\u201c$1\u201d').replace('A-B', 'A\u2013B'), 1],
])('a file as %s saves it is the same model, and its faults keep their lines', (_, saved, warnings) => {
  const said = [];
  expect(read(saved(MODEL), (message) => said.push(message))).toEqual(read(MODEL));
  expect(said).toHaveLength(warnings);
  expect(() => read(saved(MODEL.replace('0.7', '0')), () => undefined)).toThrow(
    /:[78]: molecule.1.blocks.2.length is 0/,
  );
});

test.each(readdirSync(inRepository('inputs/fields')).filter((name) => name.endsWith('.toml')))(
  '%s is a sound model, and is written back as it was',
  (name) => {
    const model = readFieldModel(inRepository(`inputs/fields/${name}`));
    expect(read([...fieldModelLines(model)].join('\n'))).toEqual(model);
  },
);

test('a program gets the same checks, and a model too large for memory is refused at once', async () => {
  await expect(solveFields({ ...read(MODEL), chiN: { 'A-X': 1 } })).rejects.toThrow(/names the monomer "X"/);
  const cell = { phase: 'random', size: [9, 9], mesh: 1024 };
  await expect(solveFields({ ...read(MODEL), cell, solver: { step: 1e-3 } }, { threads: 1 })).rejects.toThrow(
    /more than the 4 GiB/,
  );
});
