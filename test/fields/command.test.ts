import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readFieldFile } from '../../src/index.js';
import { MAIN, workspace } from '../support/program.js';

const model = (chi, rest = '') => `method = "scft"
[chiN]
A-B = ${chi}
[[molecule]]
blocks = [{ type = "A", length = 0.5 }, { type = "B", length = 0.5 }]
[cell]
phase = "lamellar"
mesh = 24
${rest}`;

test('a run that does not converge says so, exits with 1, and keeps fields from which it can go on, also through PSCF', () => {
  const { lamella } = workspace({ 'short.toml': model(15, '[solver]\niterations = 9'), 'long.toml': model(15) });
  const stopped = lamella(['field', 'short.toml']);
  expect([stopped.status, stopped.stdout]).toEqual([
    1,
    expect.stringMatching(/^NOT CONVERGED\n.*\nWARNING: .* after 9 iterations.*\nWrote the fields to short.h5/),
  ]);
  const resumed = JSON.parse(lamella(['field', 'long.toml', '--output', 'short.h5', '--resume', '--json']).stdout);
  expect(resumed).toMatchObject({
    converged: true,
    freeEnergy: expect.closeTo(2.4293254, 6),
    cell: [expect.closeTo(1.516109, 5)],
  });
  expect(lamella(['field', 'export', 'short.h5']).status).toBe(0);
  const again = JSON.parse(
    lamella(['field', 'long.toml', '--start', 'short.w.rf', '--output', 'none', '--json']).stdout,
  );
  expect(again).toMatchObject({ iterations: 1, freeEnergy: expect.closeTo(resumed.freeEnergy, 12) });
});

test('a fall to disorder is said, even beside JSON, and is no failure', () => {
  const { status, stdout, stderr } = workspace({ 'm.toml': model(3) }).lamella(['field', 'm.toml', '--json']);
  expect([status, JSON.parse(stdout).ordered, stderr]).toEqual([
    0,
    false,
    expect.stringMatching(/DISORDERED state.*\nWARNING: the fields have fallen/),
  ]);
});

test('a mistyped key gets its line and a guess', () => {
  const { status, stderr } = workspace({ 'm.toml': model(15, 'relx = true') }).lamella(['field', 'm.toml']);
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/^ERROR: m.toml:9: cell has no key "relx"\n.*\nDid you mean "relax"\?/),
  ]);
});

test('a sweep that is killed goes on from its checkpoint', async () => {
  const { cwd, lamella, read } = workspace({ 'm.toml': model(12, '[sweep]\nsteps = 30\nto = { chiN.A-B = 15 }') });
  const child = spawn(process.execPath, [MAIN, 'field', 'm.toml', '--checkpoint', '0', '--keep-points'], { cwd });
  await expect.poll(() => existsSync(join(cwd, 'm.3.h5')), { timeout: 60_000, interval: 5 }).toBe(true);
  child.kill('SIGKILL');
  await once(child, 'exit');
  const { sweep } = (await readFieldFile(join(cwd, 'm.h5'))).result;
  expect(sweep.length).toBeLessThan(31);
  expect(lamella(['field', 'm.toml', '--resume', '--csv', 'm.csv']).status).toBe(0);
  const rows = read('m.csv')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(',').map(Number));
  expect(rows.map(([chi]) => chi)).toEqual(
    Array.from({ length: 31 }, (_, point) => expect.closeTo(12 + point / 10, 10)),
  );
  expect([rows[0][1], rows[30][1]]).toEqual([sweep[0].freeEnergy, expect.closeTo(2.4293254, 6)]);
});
