import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { browserForSuite, CHROMIUM, openPage, serveStatic } from '../support/browser.js';
import { blocksIn, readPage } from '../support/manual.js';
import { inRepository, workspace } from '../support/program.js';
import { thermoRows } from '../support/thermo-rows.js';

/** Bonds, angles, noise, a mesh, a stress file, three kinds of trajectory and a checkpoint, on 2,000 beads and more. */
const SCRIPT = `atom_style full
special_bonds lj/coul 1 1 1
read_data bilayer.data
pair_style hybrid/overlay dpd 1 1 7 coul/slater/long 0.5 2
pair_coeff * * dpd 25 4.5
pair_coeff 2 3* dpd 75 4.5
pair_coeff * * coul/slater/long
kspace_style pppm 1e-3
bond_style harmonic
bond_coeff 1 64 0.5
angle_style cosine
angle_coeff 1 20
velocity all create 1 5
fix move all nve
fix profile all stress/grid 10 5 50 1 1 16 file stress.h5
dump text all atom 100 run.dump.gz
dump h5md all h5md 100 run.h5 position
thermo_style custom step temp evdwl ecoul elong ebond eangle press pxy
thermo 50
timestep 0.01
run 200
write_restart run.restart
`;
const OUTPUTS = ['stress.h5', 'run.dump.gz', 'run.h5', 'run.restart'];

const PROGRAM = `
export async function run({ script, data, outputs, threads }) {
  const lamella = await import(new URL('lamella.js', import.meta.url));
  lamella.memoryFiles.write('bilayer.data', data);
  let screen = '';
  await lamella.runScript(script, { threads, screen: (text) => (screen += text) });
  const files = outputs.map((name) => lamella.memoryFiles.read(name).toBase64());
  return { screen, files, stress: await lamella.analyseStressFile('stress.h5'), names: Object.keys(lamella) };
}
if (!globalThis.document) onmessage = ({ data }) => run(data).then(postMessage, (error) => postMessage(error.message));
`;

function site(path) {
  if (path === '/') return '<!doctype html><link rel="icon" href="data:,">';
  if (path === '/program.js') return PROGRAM;
  return existsSync(inRepository(`dist/browser${path}`))
    ? readFileSync(inRepository(`dist/browser${path}`))
    : undefined;
}

// As text, since the test runner would rewrite import().
const onMainThread = (page, job) =>
  page.evaluate(`import('/program.js').then(({ run }) => run(${JSON.stringify(job)})).catch((error) => error.message)`);

const inWorker = (page, job) =>
  page.evaluate((message) => {
    const worker = new Worker('/program.js', { type: 'module' });
    worker.postMessage(message);
    return new Promise((resolve) => worker.addEventListener('message', ({ data }) => resolve(data)));
  }, job);

describe.skipIf(!CHROMIUM)('the library in a browser', () => {
  const browser = browserForSuite();

  test('gives what the command line gives, on threads if it is isolated and on one if not', async () => {
    const { cwd, lamella: command, read } = workspace({ 'in.test': SCRIPT });
    command(['build', 'bilayer', '--lipids', '80', '--charged', '0.5']);
    const expected = thermoRows(command(['run', 'in.test', '--threads', '1']).stdout);
    expect(expected).toHaveLength(6);
    const job = { script: SCRIPT, data: read('bilayer.data'), outputs: OUTPUTS };
    const saved = async (path) => (await lamella.readCheckpoint(path)).system.particles.positions;
    const stress = await lamella.analyseStressFile(join(cwd, 'stress.h5'));

    for (const [isolated, where, threads] of [
      [true, inWorker, 2],
      [false, onMainThread, undefined],
    ]) {
      const { page, faults } = await openPage(browser, await serveStatic(site, { isolated }));
      const result = await where(page, { ...job, threads });
      expect(result.screen ?? result).toContain(`on ${threads ?? 1} procs`);
      expect(thermoRows(result.screen)).toEqual(expected);
      expect(result.stress.tension).toBeCloseTo(stress.tension, 9);
      expect(result.names.sort()).toEqual([...Object.keys(lamella), 'memoryFiles'].sort());
      expect(await page.evaluate(() => typeof SharedArrayBuffer)).toBe(isolated ? 'function' : 'undefined');

      const taken = (name) => join(cwd, `browser-${name}`);
      for (const [place, name] of OUTPUTS.entries()) writeFileSync(taken(name), result.files[place], 'base64');
      expect((await lamella.analyseStressFile(taken('stress.h5'))).pressure).toEqual(result.stress.pressure);
      expect(await saved(taken('run.restart'))).toEqual(await saved(join(cwd, 'run.restart')));
      for (const name of ['run.dump.gz', 'run.h5']) {
        const positions = async (path) =>
          Array.from(await lamella.openBeadFrames(path), (frame) => [...frame.positions]);
        expect(await positions(taken(name))).toEqual(await positions(join(cwd, name)));
      }
      expect(faults).toEqual([]);
      await page.close();
    }
  });

  test("runs the manual's page", async () => {
    const files = new Map(blocksIn(readPage('docs/browser.md')).map(({ marks, text }) => [`/${marks.file}`, text]));
    const read = (path) => files.get(path) ?? site(path.replace('/node_modules/lamella/dist/browser', ''));
    const { page, faults } = await openPage(browser, `${await serveStatic(read, { isolated: true })}index.html`);
    const shown = await page.getByText(/final.data has \d{6} bytes/).textContent({ timeout: 100_000 });
    expect(shown).toContain(`on ${Math.min(3, await page.evaluate(() => navigator.hardwareConcurrency))} procs`);
    expect(faults).toEqual([]);
  });

  test('says why it cannot start threads, or find a file', async () => {
    const { page, faults } = await openPage(browser, await serveStatic(site, { isolated: true }));
    const script = 'region a block 0 9 0 9 0 9\ncreate_box 1 a\ncreate_atoms 1 random 2000 1 NULL\nmass 1 1\nrun 1';
    expect(await onMainThread(page, { script, data: '', threads: 2 })).toMatch(/need the engine to run in a worker/);
    expect(await onMainThread(page, { script: 'include absent', data: '' })).toMatch(/^script:1: cannot read "absent"/);
    expect(faults).toEqual([]);
  });
});
