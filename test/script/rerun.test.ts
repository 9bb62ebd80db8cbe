import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { analyseStressFile } from '../../src/index.js';
import { runsIn } from '../../tools/programs.js';
import { largestDifference } from '../support/models.js';
import { outputOf, scratchFolder } from '../support/scripts.js';

const MODEL = `atom_style molecular
read_data "${fileURLToPath(new URL('../reference/tilted.data', import.meta.url))}"
pair_style dpd 1.3 1.6 7
pair_coeff * * 25 4.5
bond_style harmonic
bond_coeff * 64 1
angle_style cosine
angle_coeff * 5
dihedral_style opls
dihedral_coeff * 1 0.5 0.2 0
improper_style none
thermo_style custom step pe
thermo 10
`;
const grid = (path) => `fix s all stress/grid 10 2 20 1 1 10 file ${path}\n`;
const run = (script) => outputOf(MODEL + script, { precision: 'double' });

async function recorded(columns) {
  const folder = scratchFolder();
  const [dump, live, again] = ['frames', 'live.h5', 'again.h5'].map((name) => join(folder, name));
  const output = await run(
    `${grid(live)}fix m all nve\ndump d all custom 10 ${dump} ${columns}\ndump_modify d format float %.17g\nrun 60`,
  );
  return { dump, again, rows: runsIn(output)[0].rows, expected: await analyseStressFile(live) };
}

test.each(['id type x y z', 'xu yu zu id', 'id xs ys zs ix iy iz'])(
  'a dump of %s gives the stress of the run that wrote it',
  async (columns) => {
    const { dump, again, rows, expected } = await recorded(`${columns} vx vy vz`);
    const output = await run(`${grid(again)}rerun ${dump} first 10 dump x y z vx vy vz`);
    const measured = await analyseStressFile(again);
    expect(runsIn(output)[0].rows).toEqual(rows.slice(1));
    expect([measured.frames, Object.keys(measured.terms)]).toEqual([
      6,
      ['kinetic', 'pair_dpd', 'bond_harmonic', 'angle_cosine', 'dihedral_opls'],
    ]);
    for (const [term, parts] of Object.entries(expected.terms)) {
      for (const [part, values] of Object.entries(parts))
        expect(largestDifference(measured.terms[term][part], values)).toBeLessThan(1e-10);
    }
  },
);

test('without velocities it says so, and uses the stated temperature', async () => {
  const { dump, again, expected } = await recorded('id x y z');
  for (const [keyword, temperature] of [
    ['', 1.3],
    ['temperature 2', 2],
  ]) {
    const output = await run(`${grid(again)}rerun ${dump} first 10 ${keyword} dump x y z vx vy vz`);
    expect(output).toContain(`has no velocities, so kinetic terms are those of the temperature ${temperature}`);
    const { terms, density, warnings } = await analyseStressFile(again);
    const idealGas = density[1].map((_, bin) => temperature * (density[1][bin] + density[2][bin] + density[3][bin]));
    expect(largestDifference(terms.kinetic.zz, idealGas)).toBeLessThan(1e-12);
    expect(largestDifference(terms.pair_dpd.zz, expected.terms.pair_dpd.zz)).toBeLessThan(1e-10);
    expect(warnings.join()).toContain('had no velocities');
  }
  await expect(run(`pair_style none\nrerun ${dump} dump x y z`)).rejects.toThrow('Put "temperature T"');
});

test('frames can be chosen, and an unfinished last one is left out with a warning', async () => {
  const { dump } = await recorded('id x y z');
  const stepsOf = (output) => runsIn(output)[0].rows.map(([step]) => step);
  expect(stepsOf(await run(`rerun ${dump} ${dump} first 10 skip 2 dump x y z`))).toEqual([10, 30, 50]);
  expect(stepsOf(await run(`rerun ${dump} every 20 last 45 dump x y z`))).toEqual([0, 20, 40]);
  writeFileSync(dump, readFileSync(dump, 'utf8').slice(0, -4));
  const output = await run(`rerun ${dump} dump x y z`);
  expect(output).toContain('is cut short');
  expect(stepsOf(output).at(-1)).toBe(50);
});

test('snapshots of the same step each count, and a dump may not overwrite what is being read', async () => {
  const { dump, again } = await recorded('id x y z');
  const once = `rerun ${dump} last 0 dump x y z\n`;
  await run(`fix s all stress/grid 1 1 1 1 1 4 file ${again}\n${once}${once}`);
  expect((await analyseStressFile(again)).blocks).toBe(2);
  const before = readFileSync(dump, 'utf8');
  await expect(run(`dump d all atom 10 ${dump.replace('frames', './frames')}\n${once}`)).rejects.toThrow(
    'would overwrite',
  );
  expect(readFileSync(dump, 'utf8')).toBe(before);
});

test.each([
  [/\n54\n/, '\n53\n', /frames:4: the frame has 53 particles/],
  [/\n2 \d /, '\n1 1 ', /frames:11: particle 1 is in the frame twice/],
  [/\n2 \d /, '\n2 9 ', /frames:11: particle 2 has another type/],
  [/(\n2 \d) \S+/, '$1 nan', /frames:11: x is "nan"/],
  ['pp pp pp', 'pp pp ff', /frames:5: the z boundary is "ff"/],
  ['ATOMS id', 'ATOMS mol', /frames:9: the dump lacks ids/],
  ['ITEM: TIMESTEP', '54', /frames:1: "ITEM: TIMESTEP" should come here/],
  [/[\s\S]*/, '', /no frames/],
])('changing %s to %j in a dump is refused', async (from, to, message) => {
  const { dump } = await recorded('id type x y z');
  writeFileSync(dump, readFileSync(dump, 'utf8').replace(from, to));
  await expect(run(`rerun ${dump} dump x y z`)).rejects.toThrow(message);
});
