import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readMoleculeFile } from '../../src/index.js';
import { MOLECULE_FILE } from '../../tools/reference/suites/building.js';
import { enterScratchFolder } from '../support/scripts.js';

function read(content, options = {}) {
  enterScratchFolder();
  writeFileSync('my unit.mol', content);
  return readMoleculeFile('my unit.mol', { onWarning() {}, ...options });
}

const SPECIAL = `
Special Bond Counts

1 1 1 1
2 2 1 0
3 2 1 0
4 1 1 1
5 0 0 0

Special Bonds

1 2 3 4
2 3 1 4
3 2 4 1
4 3 2 1
5
`;

test.each([
  ['CRLF and a byte-order mark', `\ufeff${MOLECULE_FILE.replaceAll('\n', '\r\n')}`],
  ['UTF-16', Buffer.from(`\ufeff${MOLECULE_FILE}`, 'utf16le')],
  [
    'tabs, indents and Latin-1 comments',
    Buffer.from(MOLECULE_FILE.replaceAll(' ', '\t').replaceAll('\n', ' # \xc5\n  '), 'latin1'),
  ],
  ['pasted minus signs and Fortran exponents', MOLECULE_FILE.replaceAll('-0.25', '\u22122.5D-1').trimEnd()],
  ['rows out of order', MOLECULE_FILE.replace('1 1\n2 2\n', '2 2\n1 1\n')],
  ['special neighbours', MOLECULE_FILE + SPECIAL],
])('a molecule file with %s reads as the clean one', (_, content) => {
  expect(read(content)).toEqual(read(MOLECULE_FILE));
});

test('a scale stretches lengths, and masses by its cube', () => {
  const { particles } = read(`${MOLECULE_FILE}\nMasses\n\n1 1\n2 1.5\n3 1\n4 1\n5 1\n`, { scale: 2 });
  expect(particles[1]).toEqual({ type: 2, position: [1, 0.2, 0], charge: 0.25, molecule: 1, mass: 12 });
});

test.each([
  ['5 atoms', '2000000000 atoms', ':9: the Coords section has 5 lines'],
  ['3 bonds', '', ':41: the Bonds section has 3 lines, and the header says 0'],
  ['3 bonds', '2 atom types', ':4: this is not a line of the header'],
  ['2 0.5 0.1 0', '2 0,5 0.1 0', ':12: a coordinate is "0,5"'],
  ['2 0.5 0.1 0', '1 0.5 0.1 0', ':12: atom 1 is listed twice'],
  ['2 2 2 3', '2 2 2 6', ':44: the atom id is 6'],
  ['2 2 2 3', '2 2 2', ':44: the line has 3 columns'],
  ['Charges', 'Diameters', ':33: Lamella reads no section "Diameters"'],
  ['1 2 3 4\n2 3 1 4', '1 2 4 3\n2 3 1 4', 'the 1-3 neighbours that are listed for atom 1'],
])('%j as %j is refused', (good, bad, message) => {
  expect(() => read((MOLECULE_FILE + SPECIAL).replace(good, bad))).toThrow(message);
});
