import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { MAIN } from '../support/program.js';

const SCRIPT = `atom_style bond
special_bonds lj 1 1 1
read_data micelle.data
pair_style dpd 1 1 7
pair_coeff * * 25 4.5
pair_coeff 1 2 160 4.5
pair_coeff 2 3 160 4.5
bond_style harmonic
bond_coeff 1 50 0
comm_modify vel yes
velocity all create 1 3
timestep 0.05
fix 1 all mvv/dpd 0.65
dump 1 all custom 10 a.dump.gz id type x y z ix iy iz
dump 2 all custom 10 u.dump id type xu yu zu
dump 3 all xyz 10 a.xyz
dump 4 all dcd 10 a.dcd
dump 5 all h5md 10 a.h5md position image species
run 60
set type 3 type 4
run 40
`;

const cwd = mkdtempSync(join(tmpdir(), 'lamella-test-'));
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const run = (line) => spawnSync(process.execPath, [MAIN, ...line.split(' ')], { cwd, encoding: 'utf8' });
function json(line) {
  const { status, stdout, stderr } = run(`analyze ${line} --json`);
  expect(status, stderr).toBe(0);
  return { ...JSON.parse(stdout), stderr };
}

function writeDump(name, faces, titles, ...frames) {
  const head = (step, count) => `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n${count}\nITEM: BOX BOUNDS ${faces}\n`;
  const text = frames.map(
    (rows, step) => `${head(step, rows.length)}${'0 10\n'.repeat(3)}ITEM: ATOMS ${titles}\n${rows.join('\n')}\n`,
  );
  writeFileSync(join(cwd, name), text.join(''));
}

beforeAll(() => {
  writeFileSync(join(cwd, 'in.micelle'), SCRIPT);
  expect(run('build micelle --chains 20 --box 10 --extra-types 1').stdout).toContain('3000 beads');
  expect(run('run in.micelle --threads 1').stderr).toBe('');
  return () => rmSync(cwd, { recursive: true, force: true });
}, 60_000);

test('every format gives the same shape and the same diffusivity', () => {
  const files = ['a.dump.gz', 'u.dump', 'a.h5md', 'a.xyz --data micelle.data', 'a.dcd --data micelle.data'];
  const [first, ...others] = files.map((file) => {
    const { means, last } = json(`shape ${file} --types 2`);
    return [last.sizes[0], means.radiusOfGyration.value, json(`msd ${file} --timestep 0.05`).diffusivity.value];
  });
  expect(first[0]).toBe(160);
  expect(Math.abs(first[2] - 0.27)).toBeLessThan(0.07);
  for (const values of others) expect(values).toEqual(first.map((value) => expect.closeTo(value, 4)));
});

test('types are those of each frame, and a file without them says so', () => {
  for (const file of ['a.dump.gz', 'a.h5md', 'a.xyz --data micelle.data']) {
    const { byType } = json(`density ${file} --bins 1`);
    expect([3, 4].map((type) => byType[type].values[0])).toEqual(
      [7, 4].map((frames) => expect.closeTo((2.68 * frames) / 11, 9)),
    );
  }
  expect(json('density a.dcd --data micelle.data').stderr).toContain('even if it reacted');
});

test.each([
  ['shape --types 2', 'step,clusters,largest', 'Enclosed volume'],
  ['rdf --types 1 --others 2', 'r,g,error_g,neighbours', 'Highest'],
  ['msd --timestep 0.05 --fit 0.5,2', 'time,msd,error_msd', 'Diffusivity'],
  ['density --axis r --center 2', 'r,density,error_density,density_1', '10 frames in 10 blocks'],
  ['structure --types 2 --k-max 5', 'k,S,error_S,waves', 'Highest'],
])('%s prints a table, and writes CSV and a plot', (line, titles, words) => {
  expect(run(`analyze ${line} u.dump --skip 1 --csv out.csv --plot out.svg`).stdout).toContain(words);
  expect(read('out.csv').slice(0, titles.length)).toBe(titles);
  expect(read('out.svg')).toMatch(/^<svg.*<path/);
  expect(read('out.svg')).not.toContain('NaN');
});

test('rows may come in any order and number, and the faces are those of the file', () => {
  const frames = [
    ['9 1 5 5 9.8', '2 1 5 5 0.2'],
    ['2 1 5 5 0.2', '4 1 5 5 0.9', '9 1 5 5 9.8'],
  ];
  const sizes = ['pp pp pp', 'pp pp ff'].map((faces) => {
    writeDump('b.dump', faces, 'id type x y z', ...frames);
    return json('shape b.dump').series.largest;
  });
  expect(sizes).toEqual([
    [2, 3],
    [1, 2],
  ]);
});

test.each([
  ['shape a.xyz', 'has no box'],
  ['shape a.dcd --types 2', 'no types to choose by'],
  ['rdf u.dump --types 9', 'no frame has a bead of type 9'],
  ['rdf u.dump --skip 99', 'no frames'],
  ['density u.dump --axis r', 'has no centre'],
  ['shape u.dump --csv u.dump', 'would overwrite'],
  ['rdf flat.dump', 'every z is zero'],
  ['rdf twice.dump', 'twice.dump:11: particle 1 is in the frame twice'],
  ['rdf none.dump', 'none.dump'],
])('"%s" is refused', (line, message) => {
  writeDump('flat.dump', 'pp pp pp', 'id x y z', ['1 1 1 0', '2 2 1 0', '3 1 2 0']);
  writeDump('twice.dump', 'pp pp pp', 'id x y z', ['1 1 1 1', '1 2 1 1']);
  const { status, stderr } = run(`analyze ${line}`);
  expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  expect(stderr).not.toContain('    at ');
});
