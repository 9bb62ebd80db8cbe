import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decodeLines } from '../../src/formats/text.js';
import { readDataFile, runScript, writeDataFile } from '../../src/index.js';
import { quietly } from '../support/models.js';
import { enterScratchFolder, scratchFolder } from '../support/scripts.js';

const SAMPLE = `Three beads, 5 Å apart

3 atoms
2 atom types
2 bonds
1 bond types
0 dihedrals
-2 2 xlo xhi
0 4 ylo yhi
0 4 zlo zhi

Masses

1 1.0
2 2.5 # heavy

Atoms # full

30 1 2 -0.5 2.5 1 1 1 0 0
10 1 1 0.5 -1 1 1 0 0 0
20 1 1 0 0 1 1 0 0 -1

Velocities

20 0.1 0 0
10 0 0.2 0
30 0 0 0.3

Bonds

1 1 10 20
2 1 20 30
`;

const [HEADER, ...SECTIONS] = SAMPLE.split(/^(?=Masses|Atoms|Velocities|Bonds)/m);
const LABELLED = `${SAMPLE.replace('2 2.5', 'tail 2.5').replace('30 1 2', '30 1 tail').replace('2 1 20', '2 link 20')}
Atom Type Labels

2 tail
1 head

Bond Type Labels

1 link
`;

function read(content, options) {
  const path = join(scratchFolder(), 'sample.data');
  writeFileSync(path, content);
  return readDataFile(path, { ...quietly, ...options });
}

function summary({ particles, bonds, box, masses }) {
  const arrays = ['ids', 'types', 'charges', 'positions', 'images', 'velocities'].map((name) => [
    name,
    [...particles[name]],
  ]);
  return { ...Object.fromEntries(arrays), bonds: [...bonds.members], lo: box.lo, masses };
}

const EXPECTED = {
  ids: [10, 20, 30],
  types: [1, 1, 2],
  charges: [0.5, 0, -0.5],
  // The last one is outside the box: it is wrapped, and its flag counts the crossing.
  positions: [-1, 1, 1, 0, 1, 1, -1.5, 1, 1],
  images: [0, 0, 0, 0, 0, -1, 2, 0, 0],
  velocities: [0, 0.2, 0, 0.1, 0, 0, 0, 0, 0.3],
  bonds: [10, 20, 20, 30],
  lo: [-2, 0, 0],
  masses: [1, 2.5],
};

test.each([
  ['as it is', SAMPLE],
  ['with Windows line ends and a byte-order mark', `\ufeff${SAMPLE.replaceAll('\n', '\r\n')}`],
  ['with old Mac line ends', SAMPLE.replaceAll('\n', '\r')],
  ['in UTF-16', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le')],
  ['in big-endian UTF-16', Buffer.from(`\ufeff${SAMPLE}`, 'utf16le').swap16()],
  ['in Latin-1', Buffer.from(SAMPLE, 'latin1')],
  ['with tabs and no last newline', SAMPLE.replaceAll(' ', '\t').trimEnd()],
  ['without blank lines', SAMPLE.replaceAll('\n\n', '\n')],
  ['pasted from a paper', SAMPLE.replaceAll('-', '\u2212').replaceAll(' ', '\u00a0')],
  ['gzipped, in UTF-16', gzipSync(Buffer.from(SAMPLE, 'utf16le'))],
  ['with its sections backwards and indented', `${HEADER}${SECTIONS.toReversed().join('\n  ')}`],
  ['with type labels that come last', LABELLED],
  ["with Fortran's exponents", SAMPLE.replace('2.5 1 1 1', '0.25D+01 1d0 1 1')],
  [
    'with what tools add',
    `${SAMPLE.replace('0 dihedrals', '0 dihedrals\n0 ellipsoids\n3 extra bond per atom\n\n# Pair Coeffs\n#\n# 1 C')
      .replace('1 1.0', '1 1.0 C')
      .replace('Bonds', 'Angles\n\n\nBonds # id type a b')}\x1a`,
  ],
])('a data file is read %s', async (_, content) => {
  expect(summary(await read(content))).toEqual(EXPECTED);
});

test.each([
  ['0.5 -1 1 1 0 0 0', '0.5 -1 1 one 0 0 0', /:20: z is "one"/],
  [
    '0.5 -1 1 1 0 0 0',
    '0.5 -1 1 1',
    /:20: the line has 7 columns, and the first has 10[\s\S]*id molecule type charge x y z/,
  ],
  ['0.5 -1 1 1 0 0 0', '0.5 nan 1 1 0 0 0', /:20: x is "nan"/],
  ['0.5 -1 1 1 0 0 0', '0.5 1e300 1 1 0 0 0', /:20: the position 1e\+300/],
  ['10 1 1 0.5', '10 1 3 0.5', /:20: the particle type is 3[\s\S]*from 1 to 2/],
  ['20 1 1 0 0', '10 1 1 0 0', /:21: the id 10 is used twice/],
  ['2 1 20 30\n', '', /:29: the Bonds section has 1 rows.*"2 bonds"[\s\S]*cut short/],
  ['2 1 20 30', '2 1 20 40', /:32: the bond names particle 40/],
  ['2 1 20 30', '2 1 20 20', /:32: the bond joins 20, 20/],
  ['30 0 0 0.3', '20 0 0 0.3', /:27: particle 20 has a velocity already/],
  ['2 2.5', '2 0', /:15: the mass of type 2 is 0/],
  ['3 atoms', '3000000000 atoms', /:3: the number of atoms is 3000000000/],
  ['2 bonds', '90000000 bonds', /:5: 90000000 bonds cannot fit in a file of \d+ bytes/],
  ['2 bonds', '1 bonds', /:29: the Bonds section has 2 rows/],
  ['0 dihedrals', '2 ellipsoids', /:7: the file has ellipsoids/],
  ['0.5 -1 1', '0,5 -1 1', /:20: charge is "0,5"[\s\S]*decimal comma/],
  ['10 1 1 0.5', '10 1 head 0.5', /:20: the particle type is "head"\n +10 1 head/],
  ['3 atoms', '3 atom', /:3: this is not a line of a data file header/],
  ['0 dihedrals', '4 dihedrals', /:7: the file has no Dihedrals section/],
  ['0 4 ylo yhi', '4 0 ylo yhi', /:9: the box runs from 4 to 0 along y/],
  ['0 4 ylo yhi\n', '', /no "ylo yhi" line/],
  ['Velocities', 'Speeds', /:23: this is neither/],
  ['Atoms # full', 'Atoms', /:17: the file does not name its atom style/],
  [/\nBonds[\s\S]*/, '', /:5: the file has no Bonds section/],
])('changing %j to %j is refused', (from, to, message) =>
  expect(read(SAMPLE.replace(from, to))).rejects.toThrow(message),
);

test('line ends and characters survive being cut between blocks', () => {
  const bytes = Buffer.from('a\r\nÅ\r\r\nb\rc\n\nd\r');
  for (let cut = 2; cut < bytes.length; cut++) {
    expect([...decodeLines([bytes.subarray(0, cut), bytes.subarray(cut)], 'x')]).toEqual(['a', 'Å', 'b', 'c', '', 'd']);
  }
});

test('a file in another atom style is refused', () =>
  expect(read(SAMPLE, { atomStyle: 'bond' })).rejects.toThrow('is in atom style full, and is being read as bond'));

test.each([
  [Buffer.from([0x1f, 0x8b, 8, 0]), 'is cut short'],
  [Buffer.from([0x89, 0x48, 0x44, 0x46, 0, 0]), 'is not a text file'],
  ['', 'no "atom types" line'],
])('something that is no data file is refused', (content, message) => expect(read(content)).rejects.toThrow(message));

test('a written file reads back the same, and replaces an older one cleanly', async () => {
  const folder = scratchFolder();
  const path = join(folder, 'copy.data');
  const system = await read(SAMPLE);
  writeFileSync(path, 'older');
  expect(() => writeDataFile(path, system, { atomStyle: 'atomic' })).toThrow('cannot hold all');
  expect(readFileSync(path, 'utf8')).toBe('older');
  writeDataFile(path, system, { title: 'two\nlines' });
  expect(summary(await readDataFile(path))).toEqual(EXPECTED);
  expect(readdirSync(folder)).toEqual(['copy.data']);
});

test('a comment that names a style which the rows do not fit is only warned of', async () => {
  const warnings = [];
  const system = await read(SAMPLE.replace('# full', '# atomic'), {
    atomStyle: 'full',
    onWarning: (text) => warnings.push(text),
  });
  expect([summary(system), warnings]).toEqual([EXPECTED, [expect.stringContaining('names atom style atomic')]]);
});

test('labels are written back, and join the types of a second file to those of the first', async () => {
  enterScratchFolder();
  writeFileSync('first', `${LABELLED}\nBond Coeffs # K r0\n\nlink 7 1.5\n`);
  writeFileSync('second', LABELLED.replace('2 tail\n1 head', '2 tail\n1 ion'));
  const { system } = await runScript(`atom_style full
    bond_style harmonic
    read_data first extra/atom/types 1
    read_data second add append
    write_data labelled types labels
    write_data plain nolabelmap`);
  expect([...system.particles.types]).toEqual([1, 1, 2, 3, 3, 2]);
  expect(readFileSync('labelled', 'utf8')).toMatch(
    /3 ion\n[\s\S]*\n1 7 1.5\n[\s\S]*\n40 2 ion 0.5 [\s\S]*\n4 link 50 60\n/,
  );
  expect(readFileSync('plain', 'utf8')).not.toContain('ion');
  for (const name of ['labelled', 'plain']) expect(summary(await readDataFile(name))).toEqual(summary(system));
  await expect(runScript('atom_style full\nread_data first nocoeff\nread_data second add append')).rejects.toThrow(
    'needs 3 atom types, and the box has 2',
  );
  await expect(runScript('atom_style full\nread_data second\nread_data second add 10')).rejects.toThrow(
    'second:20: the id 20 is in use',
  );
});

test.each([
  ['mdpd', '7 1 3.5 1 2 3', '7 1 0 1 2 3 0 0 0'],
  ['hybrid charge bond full', '7 1 1 2 3 -0.5 9', '7 1 1 2 3 -0.5 9 0 0 0'],
])('atom style %s has its own columns', async (atomStyle, row, written) => {
  const header = HEADER.replace('3 atoms', '1 atoms').replace(/.*bond.*\n/g, '');
  const system = await read(`${header}Atoms\n\n${row}`, { atomStyle });
  const path = join(scratchFolder(), 'copy');
  writeDataFile(path, system, { atomStyle });
  expect([[...system.particles.positions], readFileSync(path, 'utf8').includes(`\n${written}\n`)]).toEqual([
    [1, 2, 3],
    true,
  ]);
});
