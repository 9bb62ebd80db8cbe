import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { beforeEach, expect, test } from 'vitest';
import { namesHymdFiles } from '../../src/cli/hymd.js';
import { beads, contentsOf, writeCase } from '../support/hymd.js';
import { MAIN, workspace } from '../support/program.js';

let lamella = null;
beforeEach(() => {
  const [before, scratch] = [process.cwd(), workspace()];
  process.chdir(scratch.cwd);
  lamella = (words) => scratch.lamella(words.split(' '));
  return () => process.chdir(before);
});

test.each([
  ['run a.toml in.h5', true],
  ['-v 1 --seed 2 a.TOML in.h5', true],
  ['check -v a.toml in.h5', true],
  ['a.toml in.h5', true],
  ['run in.script -v file a.toml', false],
  ['-in in.script -var files a.toml b.toml', false],
  ['stress a.toml', false],
])('"%s" names the files of HyMD: %s', (words, expected) => expect(namesHymdFiles(words.split(' '))).toBe(expected));

test("HyMD's flags and the stress profile", async () => {
  await writeCase({ n_steps: 40 });
  const flags =
    '--destdir out/a --logfile my.log --seed 0 --double-precision --dump-per-particle --disable-angle-bonds --disable-mpio';
  const { status, stdout, stderr } = lamella(
    `run config.toml input.h5 ${flags} --velocity-output --stress-cells 6 -v 1`,
  );
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^WARNING: the window cic .*\n$/)]);
  expect(stdout).toMatch(/in double precision[\s\S]* field E\/N +bond E\/N +Px +Py +Pz +ΔE\/N\n/);
  expect(stdout.startsWith(readFileSync('out/a/my.log', 'utf8').replace(stderr, ''))).toBe(true);
  expect(readdirSync('out/a').sort()).toEqual(['my.log', 'sim-stress.h5', 'sim.H5', 'sim.restart']);
  expect(JSON.parse(lamella('stress out/a/sim-stress.h5 --json').stdout).position).toHaveLength(6);
});

test('check writes nothing, and a fault has no stack trace', async () => {
  await writeCase();
  expect(lamella('check config.toml input.h5')).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/No error was found/),
  });
  expect(lamella('check config.toml input.h5 --stress-center t').stderr).toMatch(
    /no bead "t" to centre .*\nDid you mean "T"/,
  );
  expect(lamella('run input.h5 config.toml').stderr).toMatch(/Name CONFIG.toml first/);
  expect(lamella('run config.toml input.h5 --plumed p.dat').stderr).toMatch(/PLUMED is not supported/);
  await writeCase({ n_step: 5 });
  const stderr =
    'ERROR: config.toml:24: there is no key "n_step"\n    n_step = 5\nDid you mean "n_steps"? docs/hymd.md lists the keys.\n';
  expect(lamella('run config.toml input.h5')).toMatchObject({ status: 1, stderr });
  expect(readdirSync('.').sort()).toEqual(['config.toml', 'input.h5']);
});

test('a run that a signal stops goes on to the same bits, on other threads', async () => {
  const config = { n_print: 7, target_temperature: 300, box_size: [6, 6, 7] };
  await writeCase({ ...config, n_steps: 1e9 }, beads({ chains: 100, waters: 1600 }));
  const child = spawn(process.execPath, [MAIN, 'run', 'config.toml', 'input.h5', '--seed', '3', '--threads', '1']);
  let stderr = '';
  child.stdout.on('data', (text) => !child.killed && /^ +7 /m.test(text) && child.kill('SIGTERM'));
  child.stderr.on('data', (text) => (stderr += text));
  expect([(await once(child, 'close'))[0], stderr]).toEqual([143, expect.stringMatching(/with --resume sim.restart/)]);
  const step = Number(/The state of step (\d+)/.exec(readFileSync('sim.log', 'utf8'))[1]);
  await writeCase({ ...config, n_steps: step + 20 }, beads({ chains: 100, waters: 1600 }));
  expect(lamella('run config.toml input.h5 --resume sim.restart --threads 2').stderr).toBe('');
  expect(lamella('run config.toml input.h5 --seed 3 --threads 1 --destdir whole -v 0').stdout).toBe('');
  expect(await contentsOf('sim.H5')).toEqual(await contentsOf('whole/sim.H5'));
});
