import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { lipidSimulation } from '../../tools/validate/dpd.js';
import { scratchFolder } from '../support/scripts.js';

async function read(text, options = {}) {
  const [path, warnings] = [join(scratchFolder(), 'tension.txt'), []];
  writeFileSync(path, text);
  const { samples } = await lamella.openTensionFiles([path], { ...options, onWarning: (each) => warnings.push(each) });
  return [...[...samples].flatMap(({ area, tension }) => [area, tension]), ...warnings];
}

test.each([
  ['# Time-averaged data for fix 1\n# TimeStep v_area v_tension\n50 61.5 -0.25\n100 63 1e-1\n'],
  ['\ufeffRun of May\r\n"Tension (kT)","Area"\r\n\u22120.25, 61.5\r\n\r\n0.1,63,\r\n'],
  ['step,area,tension\n"1,000",61.5,-0.25\n"2,000","63","0.1"\n'],
  ['mean area;mean tension\n61.5;-0.25\n63;0.1\n'],
  ['mean area\tmean tension\n61.5\t-0.25\n63\t0.1 # last\n'],
  ['# area tension\n61.5 -0.25\n# tension area\n0.1 63\n'],
  ['1 -0.25 61.5\n2 0.1 63\n', { columns: ['3', '2'] }],
  ['# TimeStep v_a v_g\n1 61.5 -0.25\n2 63 0.1\n', { columns: ['v_a', 'v_g'] }],
  ['# TimeStep v_a v_g\n1 61.5 -0.25\n# TimeStep v_g v_a\n2 0.1 63\n', { columns: ['v_a', 'v_g'] }],
])('%j is read', async (text, options) => {
  expect(await read(text, options)).toEqual([61.5, -0.25, 63, 0.1]);
});

test('a last line that may have lost digits is left out', async () => {
  expect(await read('# area tension\n61.5 -0.25\n63 1')).toEqual([61.5, -0.25, expect.stringMatching(/cut short/)]);
});

test.each([
  ['# area tension\n61,5 0,25\n', /:2: the area is "61,5"[\s\S]*decimal point/],
  ['# area tension\n61.5 -nan\n', /:2: the tension is "-nan"/],
  ['# area tension\n61.5 1\n62\n', /:3: the row has 1 columns/],
  ['# area tension\n61.5 1\noops 2\n', /:3: this is not a row/],
  ['# TimeStep v_a v_g\n1 61.5 1\n', /no column is named as the area among: TimeStep v_a v_g/],
  ['# area area2 tension\n1 61.5 1\n', /several columns/],
  ['step,area,tension\n1,#DIV/0!,2\n', /the area is "#DIV\/0!"/],
  ['step,area,tension\n1,60,\n', /the row has 2 columns/],
  ['', /no rows/],
])('%j is refused', async (text, reason) => {
  await expect(read(text)).rejects.toThrow(reason);
});

test("a stress file gives the box's area and the integral of its profile", async () => {
  const [path, system] = [join(scratchFolder(), 'stress.h5'), lamella.buildBilayer({ lipids: 32, height: 9 })];
  const simulation = lipidSimulation(system, 0.02);
  const shape = { kind: 'box', counts: [1, 1, 16] };
  simulation.observers = [new lamella.StressRecorder(system, path, { shape, every: 5, blockSteps: 10 })];
  await simulation.run(30);
  simulation.close();
  const samples = [...(await lamella.openTensionFiles([path])).samples];
  expect(samples.map(({ area }) => area)).toEqual([1, 2, 3].map(() => expect.closeTo(16 * 1.26, 9)));
  expect(samples.reduce((sum, { tension }) => sum + tension / 3, 0)).toBeCloseTo(
    (await lamella.analyseStressFile(path)).tension,
    3,
  );
  await expect(lamella.openTensionFiles([path, path])).rejects.toThrow(/given twice/);
});
