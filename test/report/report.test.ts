import { copyFileSync, existsSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { parseHTML } from 'linkedom';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readStretch } from '../../src/cli/page-files.js';
import { writeReport } from '../../src/cli/write-report.js';
import { RunLog } from '../../src/formats/log-reader.js';
import { analyseStressFile, runScript } from '../../src/index.js';
import { outlineRows } from '../../src/report/chart.js';
import { csvLines } from '../../src/report/columns.js';
import { pack, unpack } from '../../src/report/packet.js';
import { stagesOf, thermoCharts, withPlusMinus } from '../../src/report/thermo.js';
import { showFile } from '../../src/viewer/file-showing.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const LAMMPS_LOG = inRepository('test/reference/logs/log.layouts');

/** Returns the text of each section, and what was warned of. */
async function report(path = '.', flags = {}) {
  const [printed, warned] = ['log', 'error'].map((name) => vi.spyOn(console, name).mockImplementation(() => undefined));
  onTestFinished(() => [printed, warned].map((spy) => spy.mockRestore()));
  await writeReport(path, flags);
  const { document } = parseHTML(
    readFileSync('report.html', 'utf8')
      .replace(/<script.*/s, '')
      .replace(/<\/t[dh]>/g, '|$&'),
  );
  const sections = [...document.querySelectorAll('section')].map(({ id, textContent }) => [id, textContent]);
  return { ...Object.fromEntries(sections), warned: warned.mock.calls.flat() };
}

const results = (quantities, version = 1) =>
  JSON.stringify({ format: 'lamella-results', version, title: 'Elasticity', quantities, warnings: ['It is noisy.'] });

test('a report has what each file of a run says', async () => {
  enterScratchFolder();
  let screen = '';
  await runScript(FLUID.replace('fix move', 'write_data start.data\nfix move'));
  const script = `read_data start.data nocoeff\npair_style dpd 1 1 3\npair_coeff * * 25 4.5\nfix move all nve
fix r all srbd 8 react "1 -> 2" rate 1 file counts.csv 10\nfix s all stress/grid 2 5 10 1 1 8 file s.h5
dump d all atom 20 frames.dump\nrun 40`;
  const { system } = await runScript(script, { logFile: 'log.lammps', screen: (text) => (screen += text) });
  writeFileSync('slurm-1.out', screen);
  utimesSync('start.data', 4e9, 4e9);
  const quantities = [
    { name: 'Shear modulus', value: 1.234, error: 0.056, unit: 'energy/length^3' },
    { name: 'Bulk modulus', value: null, error: null, unit: '' },
  ];
  writeFileSync('moduli.json', results(quantities));
  writeFileSync('other.json', '{ "name": "something else" }');

  const found = await report('.', { skip: 1 });
  const { tension: value, tensionError: error } = await analyseStressFile('s.h5', { skip: 1 });
  expect(found.stress).toContain(`Tension|${withPlusMinus({ value, error })}|ε/σ²|`);
  expect(found.results).toMatch(
    /Shear modulus\|1.234 ± 0.056\|energy\/length\^3\|\nBulk modulus\|not measured.*It is noisy/s,
  );
  const reacted = 100 - system.particles.types.filter((type) => type === 1).length;
  expect(found.reactions).toMatch(new RegExp(`1.→.2\\|${reacted}\\|.*counts.csv`, 's'));
  expect(found['last-frame']).toContain('frames.dump, step 40');
  expect(found.script).toMatch(/3\|pair_style dpd 1 1 3\|.*\nrun 40/s);
  expect([found.time.match(/Pair\|/g).length, found.warned]).toEqual([1, []]);
});

test('a LAMMPS log alone gives its runs, its error and its seeds', async () => {
  enterScratchFolder();
  copyFileSync(LAMMPS_LOG, 'old.txt');
  const found = await report('old.txt');
  expect(found.warnings).toContain('ERROR: Unknown command');
  expect(found.thermo).toMatch(/Run 1: minimisation, steps 0 to 4.*Runs 2 to 3: steps 0 to 50/s);
  expect(found.script).toMatch(/LAMMPS 29 Sep 2021.*4321\|velocity all create 1.5 4321/s);
});

test('a file that cannot be read is named, and the rest are reported', async () => {
  enterScratchFolder();
  copyFileSync(LAMMPS_LOG, 'log.lammps');
  const stress = readFileSync(inRepository('test/reference/stress-v1.h5'));
  const files = {
    'cut.h5': stress.subarray(0, 900),
    'a.json': results([], 2),
    'b.json': results([{ value: '1' }]),
    'c.log': 'LAMMPS\0\0',
  };
  for (const [name, content] of Object.entries({ ...files, 'picture.png': '\x89PNG\0\0' }))
    writeFileSync(name, content);
  const { warned, warnings, thermo } = await report();
  expect(warned.map((message) => message.split(' ')[1]).sort()).toEqual(Object.keys(files).sort());
  expect([warnings, thermo]).toEqual([
    expect.stringMatching(/a.json is left out: .* has version 2/),
    expect.any(String),
  ]);
});

test.each([
  ['.', {}, /holds no log/],
  ['absent', {}, /cannot read "absent"/],
  [LAMMPS_LOG, { output: 'notes.txt' }, /would hold HTML/],
  [LAMMPS_LOG, { output: 'report.html', frame: 'notes.txt' }, /holds no beads/],
])('a report of %s with %j is refused', async (path, flags, message) => {
  enterScratchFolder();
  writeFileSync('notes.txt', 'mine');
  await expect(report(path, flags)).rejects.toThrow(message);
  expect([readFileSync('notes.txt', 'utf8'), existsSync('report.html')]).toEqual(['mine', false]);
});

test.each([
  ['.', /For a folder, use "lamella report"/],
  ['absent', /cannot read "absent"/],
  [LAMMPS_LOG, /Show it with "lamella report"/],
  ['empty', /is not a trajectory/],
  ['cut', /"cut" is cut short/],
])('the viewer refuses %s', async (path, message) => {
  enterScratchFolder();
  writeFileSync('empty', '');
  writeFileSync('cut', 'ITEM: TIMESTEP\n0\nITEM: NUMBER OF ATOMS\n');
  await expect(showFile(path, path, { readStretch })).rejects.toThrow(message);
});

test('nothing in a CSV file can be a formula', () => {
  const columns = ['=1+1', '+a', '-a', '@SUM(A1)', 'a,"=b"\r=c', '\t=d'].map((name) => [name, [-1.5, -Infinity, NaN]]);
  const [titles, ...rows] = csvLines(columns);
  expect(titles).toMatch(/^\w+(,\w+){5}$/);
  expect(rows).toEqual([Array(6).fill('-1.5').join(), ',,,,,', ',,,,,']);
});

test('a packet gives back arrays, and numbers that JSON lacks', () => {
  const data = {
    odd: Int32Array.of(1, 2, 3).subarray(1, 2),
    list: [Float64Array.of(Math.PI), NaN, -Infinity, null],
    name: 'µ',
  };
  expect(unpack(pack(data).buffer)).toEqual(data);
});

test('a long series is thinned without losing a spike', () => {
  const values = new Float64Array(1e5).map((_, row) => Math.sin(row));
  [values[31_415], values[31_416]] = [9, -9];
  const rows = outlineRows(values);
  expect(rows.length).toBeLessThan(2003);
  expect(rows).toEqual(expect.arrayContaining([0, 31_415, 31_416, 99_999]));
});

/** Rows at these steps, of a value that goes 1, 3, 1, 3. */
function stagesFor(...runs) {
  const log = new RunLog();
  for (const steps of runs) {
    const rows = steps.map((step, row) => `${step} ${row % 2 ? 3 : 1} 5`);
    for (const line of ['Step Temp Volume', ...rows, 'Loop time of 1 on 1 procs for 1 steps with 1 atoms'])
      log.add(line);
  }
  return stagesOf(log.runs);
}
const tens = (from, count) => Array.from({ length: count }, (_, row) => from + 10 * row);

test('runs share a plot while their steps go on, and each has its own mean', () => {
  const [first, second] = stagesFor(tens(0, 3), [25, ...tens(30, 10), 123], tens(0, 3));
  expect([first.runs.length, second.runs.length]).toEqual([2, 1]);
  // Ten values of 2 +- 1 have the standard error 1 / sqrt(9). The rows off the beat are left out.
  expect(thermoCharts(first)).toMatchObject([
    { title: 'Temp', remark: '2.00 ± 0.33', breaks: [25], means: [{ from: 30, to: 120, value: 2 }] },
  ]);
});

test('rows that are unevenly spaced have no mean', () => {
  expect(stagesFor(tens(0, 12).map((step) => step ** 2))[0].means).toEqual([
    expect.stringMatching(/not evenly spaced/),
  ]);
});
