import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Browser, chromium } from 'playwright-core';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { writeFieldFile } from '../../src/formats/field-file.js';
import { runScript } from '../../src/index.js';
import { linePanel, renderFigure } from '../../src/report/figure.js';
import { CHROMIUM, openPage } from '../support/browser.js';
import { MAIN } from '../support/program.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const MARKUP = '<img/src=x><u>&amp;';
const [SMALL, PHONE] = [
  { width: 730, height: 420 },
  { width: 360, height: 700 },
];
const PATIENT = { timeout: 100_000 };

function lamella(...words) {
  const child = spawn(process.execPath, [MAIN, ...words], { stdio: ['ignore', 'pipe', 'pipe'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let printed = '';
  const ended = once(child, 'close').then(([status]) => ({ status, printed }));
  const address = new Promise((found) => {
    const hear = (text) => {
      printed += text;
      if (/http:\S+\s/.test(printed)) found(/http:\S+/.exec(printed)[0]);
    };
    for (const stream of [child.stdout, child.stderr]) stream.on('data', hear);
    ended.then(() => found(printed));
  });
  return { child, address, ended };
}

/** Where the pixels of a hue lie in a PNG file, as shares of its width and height. */
const findIn = (page, png) =>
  page.evaluate(async (bytes) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(bytes), (byte) => byte.charCodeAt(0))]));
    const shrink = Math.ceil(image.width / 800);
    const [width, height] = [image.width, image.height].map((side) => Math.floor(side / shrink));
    const pen = new OffscreenCanvas(width, height).getContext('2d');
    pen.drawImage(image, 0, 0, width, height);
    const { data } = pen.getImageData(0, 0, width, height);
    const hues = {
      blue: (r, g, b) => b > r + 60 && b > g + 20,
      orange: (r, g, b) => r > b + 80 && r > g + 45,
      yellow: (r, g, b) => g > b + 90 && r > b + 90 && Math.abs(r - g) < 35,
      purple: (r, g, b) => r > g + 25 && b > r,
    };
    const found = { width: image.width };
    for (const [name, holds] of Object.entries(hues)) {
      let [count, x, y] = [0, 0, 0];
      for (let at = 0; at < width * height; at++) {
        if (!holds(data[4 * at], data[4 * at + 1], data[4 * at + 2])) continue;
        [count, x, y] = [count + 1, x + (at % width) / width, y + Math.floor(at / width) / height];
      }
      if (count > 30) found[name] = { x: x / count, y: y / count };
    }
    return found;
  }, png.toString('base64'));

const seenIn = async (page, selector = '.scene') => {
  await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
  return findIn(page, await page.locator(selector).screenshot());
};
const huesIn = async (page) => Object.keys(await seenIn(page)).slice(1);

/** Its lower half rises along x, and its upper half is level. */
const FIELD = {
  ...{
    geometry: 'periodic',
    dimension: 3,
    counts: [2, 2, 2],
    cell: [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
  },
  densities: { [MARKUP.replace('/', ' ')]: Float64Array.of(0, 1, 0, 1, 0.5, 0.5, 0.5, 0.5) },
  fields: {},
};

test('a job with no terminal and no page ends as it would have without --watch', async () => {
  enterScratchFolder();
  writeFileSync('in.x', 'print "$(1/0)"');
  const { status, printed } = await lamella('run', 'in.x', '--watch', '--no-check').ended;
  expect([status, printed]).toEqual([1, expect.stringMatching(/^Watch the run at http:.*\nERROR: in.x:1/)]);
});

describe.skipIf(!CHROMIUM)('in a browser', () => {
  let browser: Browser;
  // Only WebGL needs the emulated graphics card, which is slow at all else.
  const args = [
    '--use-angle=swiftshader',
    '--enable-unsafe-swiftshader',
    '--disable-gpu-compositing',
    '--disable-accelerated-2d-canvas',
  ];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath: CHROMIUM, args });
    return () => browser.close();
  }, PATIENT.timeout);

  async function visit(address) {
    const { page, faults } = await openPage(browser, address, SMALL);
    onTestFinished(() => page.close());
    page.setDefaultTimeout(PATIENT.timeout);
    const expectSound = async () => {
      expect(await page.locator('img, u').count()).toBe(0);
      await page.setViewportSize(PHONE);
      await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth), PATIENT).toBe(PHONE.width);
      expect(faults).toEqual([]);
    };
    return { page, expectSound };
  }

  test('the report draws everything from its one file, and text stays text', async () => {
    enterScratchFolder();
    const script = `${FLUID}labelmap atom 1 ${MARKUP} 2 B # </script><!-- ${MARKUP}
fix s all stress/grid 2 5 10 4 1 4 file "<u>.h5"\nthermo_style custom step temp\nthermo_modify colname 2 ${MARKUP}
thermo 10\ntimestep 0.04\nrun 600\nwrite_data "<u>.data"`;
    await runScript(script, { logFile: 'log.lammps' });
    await writeFieldFile('field.h5', FIELD);
    const quantities = [{ name: MARKUP, value: 1, error: 1, unit: MARKUP }];
    writeFileSync(
      'a.json',
      JSON.stringify({ format: 'lamella-results', version: 1, title: MARKUP, quantities, warnings: [MARKUP] }),
    );
    const title = `</title>${MARKUP}`;
    expect((await lamella('report', '.', '--output', 'report.html', '--title', title).ended).status).toBe(0);

    const { page, expectSound } = await visit(pathToFileURL(resolve('report.html')).href);
    expect(await page.title()).toBe(`${title} · Lamella report`);
    for (const place of ['h1', '.types', '#results', '#thermo figcaption', '#thermo .table', 'pre'])
      expect(await page.locator(place).textContent(), place).toContain(MARKUP);
    await page.locator('#thermo .uplot').waitFor();
    expect(await page.locator('#stress .uplot').count()).toBe(3);
    expect(await seenIn(page, '#thermo .u-over')).toHaveProperty('blue');
    const { purple, yellow } = await seenIn(page, '#fields .map canvas');
    expect([purple.x, purple.y, yellow.x, yellow.y].map((share) => Math.round(4 * share))).toEqual([1, 3, 3, 3]);

    const before = await seenIn(page);
    const { x, y } = await page.locator('.scene').boundingBox();
    await page.mouse.move(x + 100, y + 200);
    await page.mouse.down();
    await page.mouse.move(x + 200, y + 200);
    await page.mouse.up();
    const after = await seenIn(page);
    expect(Object.keys(after)).toEqual(['width', 'blue', 'orange']);
    expect(after).not.toEqual(before);
    await expectSound();

    const label = `${MARKUP}</text>"\u0001\u00a0`;
    const svg = renderFigure([
      linePanel([0, 1], [{ label, colour: 'red', values: [0, 1] }], { x: label, y: label }, 99),
    ]);
    const texts = await page.evaluate((source) => {
      const figure = new DOMParser().parseFromString(source, 'image/svg+xml');
      return [...figure.querySelectorAll('text, parsererror, u')].map(({ textContent }) => textContent);
    }, svg);
    expect(texts.filter((text) => /[^\d.]/.test(text))).toEqual(Array(3).fill(label.replace('\u0001', '\ufffd')));
  });

  test('the viewer plays, scrubs, hides, clips, colours and saves', async () => {
    enterScratchFolder();
    // One bead stays low on the left, and the other starts high on the right and comes down.
    const frame = (step) =>
      `ITEM: TIMESTEP\n${step}\nITEM: NUMBER OF ATOMS\n2\nITEM: BOX BOUNDS pp pp pp\n0 10\n0 10\n0 10\n` +
      `ITEM: ATOMS type x y z c_${MARKUP}\n${MARKUP} 2 5 2 9\nW 8 5 ${8 - step} 4\n`;
    writeFileSync('<u>.dump', [0, 2, 4, 6].map(frame).join(''));
    const { page, expectSound } = await visit(await lamella('view', '<u>.dump').address);
    await page.getByText('2 of 2 beads shown').waitFor();
    await page.getByText('1 / 4', { exact: true }).waitFor();
    expect([await page.locator('h1').textContent(), await page.locator('.types').textContent()]).toEqual([
      '<u>.dump',
      `${MARKUP}1W1`,
    ]);
    await page.getByTitle('Look along y').click();
    const { blue, orange } = await seenIn(page);
    expect([blue.x < 0.4, blue.y > 0.6, orange.x > 0.6, orange.y < 0.4]).toEqual([true, true, true, true]);

    await page.getByLabel('Frame', { exact: true }).fill('3');
    await page.getByText('step 6').waitFor();
    expect((await seenIn(page)).orange.y).toBeCloseTo(blue.y, 1);
    await page.getByLabel('Clip x start').fill('50');
    expect(await huesIn(page)).toEqual(['orange']);
    await page.getByLabel('Clip x start').fill('0');
    await page.getByLabel(/^W1/).uncheck();
    expect(await huesIn(page)).toEqual(['blue']);
    await page.getByLabel(/^W1/).check();

    await page.getByLabel('Colour').selectOption(`c_${MARKUP}`);
    await page.getByLabel('Highest value').waitFor();
    expect(await page.getByLabel('Highest value').inputValue()).toBe('9');
    const [download] = await Promise.all([page.waitForEvent('download'), page.getByText('Save picture').click()]);
    const saved = await findIn(page, readFileSync(await download.path()));
    expect([saved.width, saved.yellow.x < 0.4, saved.purple.x > 0.6]).toEqual([2400, true, true]);
    expect(download.suggestedFilename()).toMatch(/\.dump-step-6\.png$/);

    const steps = page.evaluate(() => {
      const [moment, seen] = [document.querySelector('.moment'), []];
      return new Promise((done) => {
        const note = () => seen.push(moment.textContent) === 4 && done([...seen]);
        new MutationObserver(note).observe(moment, { childList: true });
      });
    });
    await page.getByText('Play').click();
    expect(await steps).toEqual(['step 6', 'step 0', 'step 2', 'step 4']);
    await page.getByText('Pause').click();
    await expectSound();
  });

  test('the viewer puts the slices of a field where they belong', async () => {
    enterScratchFolder();
    await writeFieldFile('field.h5', FIELD);
    const { page, expectSound } = await visit(await lamella('view', 'field.h5').address);
    await page.getByText('layer 2 of 2').first().waitFor();
    await page.getByTitle('Look along y').click();
    const { purple, yellow } = await seenIn(page);
    expect([purple.x < 0.4, purple.y > 0.6, yellow.x > 0.6, yellow.y > 0.6]).toEqual([true, true, true, true]);
    await page.getByTitle('Look along z').click();
    expect(await huesIn(page)).not.toContain('yellow');
    await page.getByLabel('Layer along z').fill('0');
    expect((await seenIn(page)).yellow.x).toBeGreaterThan(0.6);
    await expectSound();
  });

  test('a run that is watched shows its beads and plots, and has the trajectory of one that is not', async () => {
    enterScratchFolder();
    const model = `${FLUID}timestep 0.04\n`;
    const measuring = 'compute s all stress/atom NULL\nfix s all stress/grid 50 10 500 1 1 8 file watched.h5\n';
    writeFileSync('in.x', `${model}${measuring}thermo 200\nrun 1000000000`);
    const { child, address, ended } = lamella('run', 'in.x', '--watch');
    const { page, expectSound } = await visit(await address);
    await page.getByLabel('Colour').selectOption('c_s[3]');
    await page.getByLabel('Highest value').waitFor();
    for (const text of [/^watched.h5, \d+ block/, 'Press', 'Running']) await page.getByText(text).first().waitFor();
    child.kill('SIGINT');
    await page.getByText('Stopped').waitFor();
    const { status, printed } = await ended;
    const steps = /for (\d+) steps/.exec(printed)[1];
    expect([status, (await page.locator('.moment').textContent()).replaceAll(',', '')]).toEqual([130, `step ${steps}`]);
    await expectSound();

    const stateOf = async (text) => (await runScript(text)).system.particles;
    const [watched, plain] = [
      await stateOf(`read_restart interrupted.${steps}.restart`),
      await stateOf(`${model}run ${steps}`),
    ];
    expect([watched.positions, watched.velocities]).toEqual([plain.positions, plain.velocities]);
  });
});
