import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, onTestFinished, test } from 'vitest';
import { withPlusMinus } from '../../src/report/thermo.js';
import { browserForSuite, CHROMIUM, openPage } from '../support/browser.js';
import { MAIN, workspace } from '../support/program.js';
import { FLUID } from '../support/scripts.js';
import { thermoRows } from '../support/thermo-rows.js';

const PHONE = { width: 390, height: 780 };

async function served() {
  const server = spawn(process.execPath, [MAIN, 'playground']);
  onTestFinished(() => server.kill());
  return /http\S+/.exec(await once(server.stdout, 'data'))[0];
}

function written() {
  const { lamella, cwd } = workspace();
  expect(lamella(['playground', '-o', 'page.html']).status).toBe(0);
  return join(cwd, 'page.html');
}

const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const outputIn = (page) => page.locator('pre').textContent();

async function ending(page) {
  const status = page.locator('.status b', { hasText: /Finished|Stopped|Failed/ });
  return [await status.textContent(), ...(await page.getByRole('alert').allTextContents())];
}

async function run(page, script) {
  if (script) await page.getByRole('textbox').fill(script);
  const before = await page.locator('main > :last-child').elementHandle();
  await press(page, 'Run');
  await before.waitForElementState('hidden');
}

async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent('download'), page.getByTitle(`Save ${name}`).click()]);
  return readFileSync(await file.path());
}

test('the page holds the licences of what is bundled in it', () => {
  const page = readFileSync(written(), 'utf8');
  for (const name of ['three', 'uplot', 'h5wasm', 'commander', 'seedrandom'])
    expect(page).toMatch(new RegExp(`^Includes ${name} [\\d.]+:\\n\\n[^]{0,2000}(Copyright|copyright)`, 'm'));
  expect(workspace({ 'in.x': '' }).lamella(['playground', '-o', 'in.x']).stderr).toContain('ends in .html');
});

describe.skipIf(!CHROMIUM)('the playground', { timeout: 300_000 }, () => {
  const browser = browserForSuite();

  async function open(address, viewport) {
    const opened = await openPage(browser, address, viewport);
    opened.page.setDefaultTimeout(200_000);
    onTestFinished(() => opened.page.close());
    return opened;
  }

  test("gives the command line's thermo output and stress for an edited example, served and as a file", async () => {
    const { lamella, cwd } = workspace();
    lamella(['examples', 'bilayer', '.']);
    const script = readFileSync(join(cwd, 'in.bilayer'), 'utf8')
      .replace('build bilayer', 'build bilayer --lipids 72')
      .replace(/(settle index) \d+/, '$1 100')
      .replace(/(steps index) \d+/, '$1 400')
      .replace(/^thermo +\d+/m, 'thermo 100')
      .replace('10 100 1000', '10 10 100');
    lamella(['build', 'bilayer', '--lipids', '72']);
    const expected = thermoRows(lamella(['run', '--threads', '1'], script).stdout);
    expect(expected).toHaveLength(9);
    const { tension, tensionError } = JSON.parse(lamella(['stress', 'bilayer-stress.h5', '--json']).stdout);

    for (const isolated of [true, false]) {
      const { page, faults } = await (isolated ? open(await served()) : open(pathToFileURL(written()).href, PHONE));
      expect(await page.getByRole('textbox').inputValue()).toBe(readFileSync(join(cwd, 'in.bilayer'), 'utf8'));
      await run(page, script);
      expect(await ending(page)).toEqual(['Finished']);
      const cores = await page.evaluate(() => navigator.hardwareConcurrency);
      expect(await outputIn(page)).toContain(`on ${isolated ? Math.min(2, cores) : 1} procs`);
      expect(thermoRows(await outputIn(page))).toEqual(expected);
      expect(await page.locator('.numbers td').first().textContent()).toBe(
        withPlusMinus({ value: tension, error: tensionError }),
      );
      await page.locator('.lead .plot', { hasText: '4 blocks' }).locator('canvas').waitFor();
      expect(await page.locator('.tally').textContent()).toMatch(/^792 of/);
      expect((await download(page, 'bilayer-final.data')).equals(readFileSync(join(cwd, 'bilayer-final.data')))).toBe(
        true,
      );
      expect(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth)).toBe(true);
      expect(faults).toEqual([]);
      await page.close();
    }
  });

  test("gives the command line's every digit in a chaotic run with a barostat, a mesh and formulas", async () => {
    const script = `units lj
atom_style charge
lattice fcc 0.83
region box block 0 4 0 4 0 4
create_box 1 box
create_atoms 1 box
mass 1 1
variable charge atom 0.2*(1-2*(id%2))
set group all charge v_charge
variable shift atom 0.03*sin(7*id)*exp(-x/9)^1.3+0.01*atan2(y,1+z)*ln(2+id)
displace_atoms all move v_shift 0 0 units box
velocity all create 1.3 77 dist gaussian
pair_style lj/cut/coul/long 2.5
pair_coeff * * 1.1 0.97
kspace_style pppm 1e-4
fix 1 all npt temp 1.3 1.1 0.5 aniso 1 2 3
thermo_style custom step temp pe press lx
thermo_modify format float %.17g
thermo 100
run 400
`;
    const expected = thermoRows(workspace().lamella(['run'], script).stdout);
    expect(expected).toHaveLength(6);
    const { page } = await open(pathToFileURL(written()).href);
    await run(page, script);
    expect(await ending(page)).toEqual(['Finished']);
    expect(thermoRows(await outputIn(page))).toEqual(expected);
  });

  test('shows the profile while it grows, and keeps the files of a run that is stopped', async () => {
    const { page, faults } = await open(pathToFileURL(written()).href);
    await run(page, `${FLUID}fix profile all stress/grid 10 10 100 1 1 8 file s.h5\nrun 2000000000\nprint "went on"`);
    const remark = page.locator('.lead figcaption span');
    const first = await remark.textContent();
    await remark.filter({ hasNotText: first }).waitFor();
    expect(await page.locator('.status b').textContent()).toBe('Running');
    await press(page, 'Stop');
    expect(await ending(page)).toEqual(['Stopped']);
    expect(String(await download(page, 'log.lammps'))).toMatch(/Loop time(?![\s\S]*went on)/);
    expect(faults).toEqual([]);
  });

  test("places a slip on its line, keeps a user's names as text, and keeps edits", async () => {
    const { page, faults } = await open(`${pathToFileURL(written()).href}#water`);
    const hostile = '<img src=x onerror=alert(1)>';
    await run(page, `# One\n#     lamella build bilayer --lipid 8\n`);
    expect(await ending(page)).toEqual(['Failed', expect.stringMatching(/^in.water:2: unknown option '--lipid'/)]);
    await run(page, `print "${hostile}"\n\nrnu 10 # ${hostile}`);
    expect(await ending(page)).toEqual(['Failed', expect.stringMatching(/^in.water:3: .*Did you mean "run"/s)]);
    expect(await page.locator('.faulty').textContent()).toBe(`rnu 10 # ${hostile}`);
    await page.reload();
    expect(await page.getByRole('textbox').inputValue()).toContain('rnu 10');
    page.once('dialog', (dialog) => dialog.accept());
    await press(page, 'Revert');
    expect(await page.getByRole('textbox').inputValue()).toContain('Groot and Warren');

    const file = (name, text, encoding) => ({ name, mimeType: 'text/plain', buffer: Buffer.from(text, encoding) });
    const script = `\ufeffinclude "${hostile}"\r\nlabelmap atom 1 <b>A 2 B\r\nrun 0\r\nprint "${hostile}" file <i>out\r\n`;
    await page.getByLabel('Open script').setInputFiles(file('<u>in.mine', script, 'utf16le'));
    await page.getByLabel('Add files').setInputFiles(file(hostile, FLUID));
    await page.getByTitle(`Remove ${hostile}`).waitFor();
    await run(page);
    expect(await ending(page)).toEqual(['Finished']);
    expect(await page.locator('.types').textContent()).toContain('<b>A');
    expect(String(await download(page, '<i>out'))).toBe(`${hostile}\n`);
    expect(await page.locator('img, u, .types b, .files i').count()).toBe(0);
    expect(faults).toEqual([]);
  });

  test('builds what the command line builds', async () => {
    const builds = [
      'lipids --lipids 8 --height 8 -o a.data',
      'solution "2x(AB)3" --charge A=1 --box 5 --walls -o in/b.data',
      'micelle --chains 12 -o c.data',
    ];
    const { lamella, read } = workspace();
    const { page, faults } = await open(pathToFileURL(written()).href);
    await run(page, `# Builds\n#\n${builds.map((line) => `#     lamella build ${line}\n`).join('')}`);
    expect(await ending(page)).toEqual(['Finished']);
    for (const line of builds) {
      const given = line.replaceAll('"', '').split(' ');
      lamella(['build', ...given]);
      expect(String(await download(page, given.at(-1)))).toBe(read(given.at(-1)));
    }
    expect(faults).toEqual([]);
  });
});
