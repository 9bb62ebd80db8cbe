import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { nodeHost } from '../../src/host/node.js';
import { analyseStressFile } from '../../src/index.js';
import { runsIn } from '../../tools/programs.js';
import { mean } from '../support/models.js';
import { inRepository, MAIN, workspace } from '../support/program.js';
import { FLUID } from '../support/scripts.js';

test('the bilayer example has a flat normal pressure, the tension of the global tensor, and a plot', () => {
  const { lamella, read } = workspace();
  lamella(['build', 'bilayer', '--lipids', '128']);
  const script = `${readFileSync(inRepository('inputs/bilayer/in.bilayer'), 'utf8').replace(/^run +\$\{steps\}[\s\S]*/m, '')}
    fix binned all stress/grid 10 100 1000 1 1 64 file binned.h5 center tails decomposition per-atom
    fix plain all stress/grid 10 100 1000 1 1 64 file plain.h5 thermostat yes
    thermo 10
    run 8000`;
  const { stdout } = lamella([], script);
  const analyse = (name, ...flags) => JSON.parse(lamella(['stress', name, '--json', ...flags]).stdout);
  const profile = analyse('bilayer-stress.h5', '--plot', 'profile.svg', '--csv', 'profile.csv');
  const swing = (values) => Math.max(...values) - Math.min(...values);
  expect(profile.balance.balanced).toBe(true);
  expect(swing(profile.pressure.zz)).toBeLessThan(0.15 * swing(profile.pressure.xx));
  expect(profile.tension).toBeCloseTo(profile.globalTension.value, 3);
  expect(profile.flat.upper.tension.value + profile.flat.lower.tension.value).toBeCloseTo(profile.tension, 9);
  expect(analyse('plain.h5').tension).toBeCloseTo(
    mean(
      runsIn(stdout)[1]
        .rows.slice(1)
        .map((row) => row.at(-1)),
    ),
    3,
  );

  expect(stdout).toContain('will not be in mechanical balance');
  expect(analyse('binned.h5').balance.balanced).toBe(false);
  expect(lamella(['stress', 'binned.h5']).stdout).toMatch(/NOT FLAT[\s\S]*the per-atom decomposition is unbalanced/);

  const [headings, ...rows] = read('profile.csv')
    .trim()
    .split('\n')
    .map((line) => line.split(','));
  expect(rows.map((row) => Number(row[headings.indexOf('p_zz')]))).toEqual(profile.pressure.zz);
  expect(read('profile.svg')).toMatch(/^<svg xmlns[\s\S]*>angle cosine<[\s\S]*>type 3</);
  expect(read('profile.svg')).not.toContain('NaN');
});

test('a two-dimensional grid is plotted as a heat map', () => {
  const { lamella, read } = workspace();
  lamella([], `${FLUID}fix s all stress/grid 5 4 20 6 1 7 file map.h5\nrun 40`);
  expect(lamella(['stress', 'map.h5', '--plot', 'map.svg', '--quantity', 'xz']).status).toBe(0);
  expect(read('map.svg').match(/<rect /g).length).toBeGreaterThan(6 * 7);
  expect(read('map.svg')).toContain('>P xz (');
});

test('a killed run leaves a readable file', async () => {
  const { cwd } = workspace({
    'in.x': `${FLUID}fix s all stress/grid 10 200 2000 1 1 8 file s.h5\nthermo 6500\nrun 2000000000`,
  });
  const child = spawn(process.execPath, [MAIN, 'run', 'in.x'], { cwd });
  child.stdout.on('data', (text) => /^ +6500 /m.test(text) && child.kill('SIGKILL'));
  await once(child, 'close');
  const { blocks, pressure } = await analyseStressFile(join(cwd, 's.h5'));
  expect(blocks).toBeGreaterThanOrEqual(3);
  expect(Math.abs(mean(pressure.zz) - 23.7)).toBeLessThan(0.3);
});

test('files that are not whole stress files get a clear message', async () => {
  const { cwd, lamella } = workspace({ text: 'words' });
  const { stdout } = lamella(
    [],
    `${FLUID}fix s all stress/grid 1 2 2 1 1 8 file s.h5\nfix e all stress/grid 10 10 100 1 1 8 file empty.h5\nrun 20`,
  );
  expect(stdout).toContain('WARNING: no block of stress was finished for "empty.h5"');
  const bytes = readFileSync(join(cwd, 's.h5'));
  writeFileSync(join(cwd, 'cut.h5'), bytes.subarray(0, bytes.length / 2));
  writeFileSync(join(cwd, 'later.h5'), bytes);
  const { File } = await nodeHost.hdf5();
  new File(join(cwd, 'foreign.h5'), 'w').close();
  const later = new File(join(cwd, 'later.h5'), 'a');
  later.delete_attribute('version');
  later.create_attribute('version', 99);
  later.close();
  for (const [words, message] of [
    [['absent.h5'], 'cannot read "absent.h5"'],
    [['text'], 'is not an HDF5 file'],
    [['foreign.h5'], 'is not a Lamella stress file'],
    [['cut.h5'], 'is cut short or damaged'],
    [['later.h5'], 'has version 99 of the format'],
    [['empty.h5'], 'holds no finished block'],
    [['s.h5', '--axis', 'x'], 'no profile along x'],
    [['s.h5', '--terms', 'bond'], 'no term "bond"'],
    [['s.h5', '--skip', '10'], 'from 0 to 9'],
    [['s.h5', '--csv', 's.h5'], 'would overwrite'],
    [['s.h5', '--plot', 'p.png'], 'ends in .svg'],
  ]) {
    const { status, stderr } = lamella(['stress', ...words]);
    expect(stderr).toMatch(/^ERROR: .*\n.*\n$/);
    expect([status, stderr]).toEqual([1, expect.stringContaining(message)]);
  }
});

test('a file of format version 1 still reads', async () => {
  const { blocks, tension, terms } = await analyseStressFile(inRepository('test/reference/stress-v1.h5'));
  expect([blocks, Object.keys(terms)]).toEqual([2, ['kinetic', 'pair_dpd', 'bond_harmonic', 'angle_cosine']]);
  // As h5py gives it.
  expect(tension).toBeCloseTo(-2.250154434283992, 10);
});
