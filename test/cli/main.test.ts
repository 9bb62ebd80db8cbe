import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ProgressBar } from '../../src/cli/progress.js';
import { runsIn } from '../../tools/programs.js';
import { inRepository, MAIN, workspace } from '../support/program.js';
import { FLUID } from '../support/scripts.js';

const GREETING = 'variable x index 1\nprint "x is $x"\n';

test.each([
  [['run', 'in.x', '--var', 'x', '-2']],
  [['-in', 'in.x', '-var', 'x', '-2', '7', '-sf', 'omp', '-pk', 'omp', '4', '-nocite']],
  [['--threads', '2', '-v', 'x', '-2', '-i', 'in.x']],
  [['-var', 'x', '-2']],
])('%j runs the script', (words) => {
  const { lamella, read } = workspace({ 'in.x': GREETING });
  expect(lamella(words, GREETING)).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/^x is -2\n/),
  });
  expect(read('log.lammps')).toContain('print "x is $x"\nx is -2\n');
});

test('-log, -screen and -echo say where output goes', () => {
  const { lamella, read, cwd } = workspace();
  expect(lamella(['-log', 'none', '-screen', 'shown', '-echo', 'screen'], GREETING).stdout).toBe('');
  expect(read('shown')).toContain('print "x is $x"\nx is 1\n');
  expect(existsSync(join(cwd, 'log.lammps'))).toBe(false);
});

test.each([
  [['run', 'in.x'], /^ERROR: in.x:2: unknown command "rnu"\n {4}rnu 10\nDid you mean "run"\?\n$/],
  [['run', 'in.data'], /^ERROR: bad.data:9: y is "x"\n/],
  [['run', 'absent'], /cannot read "absent"/],
  [['run', 'in.x', '-log', 'in.x'], /would overwrite the script/],
  [['run', 'in.x', '--device', 'gpu'], /no GPU back end/],
  [['run', 'in.x', '--threads', 'two'], /whole number/],
  [['run', 'in.x', '--threads', '0'], /threads is 0/],
  [['run', 'in.x', '--precision', 'half'], /mixed, double/],
  [['run', 'in.x', '-var', 'x'], /-var NAME VALUE/],
  [['build', 'bilayer', '--lipids', '3'], /even number/],
])('%j exits 1 with a message and no stack trace', (words, message) => {
  const { status, stderr } = workspace({
    'in.x': '# a slip\nrnu 10\n',
    'in.data': 'read_data bad.data\n',
    'bad.data': 'title\n1 atoms\n1 atom types\n0 1 xlo xhi\n0 1 ylo yhi\n0 1 zlo zhi\nAtoms\n\n1 1 0 x 0\n',
  }).lamella(words);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(1);
});

test('other programs run only when allowed, and nothing runs before a refusal', () => {
  const { lamella, read, cwd } = workspace();
  const script = 'shell mkdir results\nshell cd results\nshell echo "a  b; c" > note\n';
  expect(lamella([], script)).toMatchObject({ status: 1, stderr: expect.stringContaining('--allow-shell') });
  expect(readdirSync(cwd)).toEqual([]);
  expect(lamella(['--no-check'], script)).toMatchObject({ status: 1, stderr: expect.stringContaining('stdin:3:') });
  expect(lamella(['--allow-shell'], script).status).toBe(0);
  expect(read('results/note')).toBe('a  b; c\n');
});

test('file commands need no leave, and touch only what they name', () => {
  const { lamella, cwd } = workspace({ a: '', b: '', c: '', 'x.old': '' });
  const { stdout, status } = lamella(
    ['-log', 'none'],
    `shell mkdir keep empty
shell mv a keep
shell mv b renamed
shell rm -rf keep
shell rm *.old
shell rm -f c absent
shell rmdir empty keep
shell putenv GREETING=a=b
variable g getenv GREETING
print $g
shell cd absent
print "went on"`,
  );
  expect(readdirSync(cwd, { recursive: true }).sort()).toEqual(['keep', 'keep/a', 'renamed', 'x.old']);
  expect(stdout).toMatch(/^(WARNING: shell rm .*\n){2}WARNING.*wildcards.*\nWARNING: shell rmdir .*\na=b\n$/);
  expect(status).toBe(1);
  expect(lamella(['--no-check'], 'shell rm absent && cp renamed x.old').stderr).toContain('--allow-shell');
  expect(existsSync(join(cwd, 'renamed'))).toBe(true);
});

test('-var gives several values, SELF works on standard input, and quit sets the status', () => {
  const script = 'label a\nprint $x\nnext x\njump SELF a\nquit 3\nprint no';
  expect(workspace().lamella(['-var', 'x', '1', '-2', 'c'], script)).toMatchObject({
    status: 3,
    stdout: expect.stringMatching(/^1\n-2\nc\nTotal/),
  });
});

test('check lists every fault and writes nothing', () => {
  const { lamella, cwd } = workspace({ 'in.x': 'print $x file out\necho lgo\nif $(step) then "rnu 1"\n' });
  const { status, stderr } = lamella(['check', 'in.x']);
  expect([status, stderr.match(/^\w+: in.x:\d/gm)]).toEqual([1, ['ERROR: in.x:1', 'ERROR: in.x:2', 'WARNING: in.x:3']]);
  expect(lamella(['check', '-var', 'x', '1'], 'print $x file out')).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(cwd)).toEqual(['in.x']);
});

test('an interrupt ends an endless loop', async () => {
  const { cwd } = workspace({ 'in.x': 'print started\nlabel a\njump SELF a\n' });
  const child = spawn(process.execPath, [MAIN, 'run', 'in.x', '-log', 'none'], { cwd });
  child.stdout.once('data', () => child.kill('SIGINT'));
  expect(await once(child, 'close')).toEqual([130, null]);
});

test('an interrupt ends the run on a whole step, and skips the rest', async () => {
  const { cwd, read } = workspace({ 'in.x': `${FLUID}run 2000000000\nprint "went on"\n` });
  const child = spawn(process.execPath, [MAIN, 'run', 'in.x'], { cwd });
  child.stdout.on('data', (text) => String(text).includes('Step') && child.kill('SIGINT'));
  expect(await once(child, 'close')).toEqual([130, null]);
  expect(read('log.lammps')).toContain('Loop time');
  expect(read('log.lammps')).not.toContain('went on');
});

test('the progress bar shows the time left, on a terminal only', () => {
  const shownOn = (isTTY) => {
    let text = '';
    new ProgressBar({ isTTY, columns: 80, write: (part) => (text += part) }).show(250, 1000, 30);
    return text;
  };
  expect(shownOn(true)).toContain('[######..................] 25%  250 of 1000 steps  0:01:30 left');
  expect(shownOn(false)).toBe('');
});

test('the bilayer example builds, runs, and stays a bilayer', () => {
  const { lamella, read } = workspace();
  expect(lamella(['build', 'bilayer', '--lipids', '128']).status).toBe(0);
  const [{ rows }] = runsIn(
    lamella(['run', inRepository('inputs/bilayer/in.bilayer'), '-var', 'steps', '1500']).stdout,
  );
  expect(Math.abs(rows.at(-1)[1] - 1)).toBeLessThan(0.06);
  const beads = read('bilayer.lammpstrj')
    .trim()
    .split('\n')
    .slice(-128 * 11)
    .map((line) => line.split(' ').map(Number));
  const spreadOf = (type) => {
    const heights = beads.filter((bead) => bead[2] === type).map((bead) => Math.abs(bead[5] - 8));
    return heights.reduce((a, b) => a + b) / heights.length;
  };
  expect(spreadOf(1) - spreadOf(2)).toBeGreaterThan(1);
  expect(spreadOf(1)).toBeLessThan(3.5);
});

test('the water example reaches the pressure of Groot and Warren', () => {
  const [{ rows }] = runsIn(workspace().lamella(['run', inRepository('inputs/water/in.water')]).stdout);
  expect(Math.abs(rows.slice(1).reduce((total, row) => total + row[3], 0) / 10 - 23.7)).toBeLessThan(0.2);
});

test('the library example runs the bilayer', () => {
  const { node, read } = workspace();
  const [, temperature, pressure] = /temperature (\S+), pressure (\S+)/.exec(
    node([inRepository('dist/inputs/bilayer/bilayer.js')]).stdout,
  );
  expect(Math.abs(temperature - 1)).toBeLessThan(0.05);
  expect(Math.abs(pressure - 23)).toBeLessThan(0.6);
  expect(read('bilayer.lammpstrj').match(/TIMESTEP/g)).toHaveLength(5);
});

test("the example of a user's own potential starts at the lattice sum, and conserves it", () => {
  const { stdout } = workspace().node([inRepository('dist/inputs/custom-potential/morse.js')]);
  const energies = stdout
    .trim()
    .split('\n')
    .map((line) => Number(line.split(' ')[1]));
  const morse = (r) => (Math.exp(5 * (1.1 - r)) - 1) ** 2;
  const shells = [12, 6, 24, 12, 24].map(
    (neighbours, shell) => neighbours * (morse(1.5 * Math.sqrt((shell + 1) / 2)) - morse(2.5)),
  );
  const expected = (864 * shells.reduce((a, b) => a + b)) / 2 + 1.5 * 863 * 0.5;
  expect(energies).toHaveLength(5);
  expect(energies[0] / expected).toBeCloseTo(1, 5);
  for (const energy of energies) expect(energy / expected).toBeCloseTo(1, 3);
});

test('validation says when it skips a case, and refuses an unknown one', () => {
  const validate = (name) =>
    spawnSync(process.execPath, [inRepository('dist/tools/validate/main.js'), name], {
      encoding: 'utf8',
      env: { ...process.env, LAMMPS: '' },
    });
  expect(validate('lammps/steps')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('skipped, because the environment variable LAMMPS'),
  });
  expect(validate('absent').status).toBe(1);
});
