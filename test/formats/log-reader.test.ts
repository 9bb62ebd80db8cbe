import { readFileSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { RunLog, readLog } from '../../src/formats/log-reader.js';
import { runHymd, runScript } from '../../src/index.js';
import { writeCase } from '../support/hymd.js';
import { inRepository } from '../support/program.js';
import { enterScratchFolder, FLUID } from '../support/scripts.js';

const STORED = inRepository('test/reference/logs/log.layouts');
const column = ({ table }, name) => table.columns[table.names.indexOf(name)];

function logOf(content) {
  enterScratchFolder();
  writeFileSync('log', content);
  return readLog('log');
}

function fed(text) {
  const log = new RunLog();
  for (const line of text.split('\n')) log.add(line);
  log.end();
  return log;
}

test("LAMMPS's tables are read in each layout, without what fix print put between the rows", () => {
  const { runs, program, warnings, errors } = readLog(STORED);
  expect(program).toEqual({ name: 'LAMMPS', version: '29 Sep 2021 - Update 2' });
  expect(runs.map((run) => [run.minimisation, run.loop.steps, column(run, 'Step')])).toEqual([
    [true, 4, [0, 2, 4]],
    [false, 30, [0, 10, 20, 30]],
    [false, 20, [30, 40, 50]],
    [false, 20, [50, 60, 70]],
    [false, 20, undefined],
  ]);
  expect(column(runs[1], 'Temp')).toEqual([1.5, 1.3225817, 1.452589, 1.6324595]);
  expect(column(runs[3], 'Press')).toEqual([3.0703, 2.9148, 2.6523]);
  expect(column(runs[4], 'Press')).toEqual([2.6523045, 2.6523045, 2.6523045]);
  const timed = [...runs[1].sections.values()].reduce((a, b) => a + b);
  expect(timed / runs[1].loop.seconds).toBeCloseTo(1, 3);
  expect([...warnings.keys()]).toEqual([expect.stringMatching(/^Using 'neigh_modify/)]);
  expect(errors).toEqual([expect.stringMatching(/^Unknown command.*\nLast command: no_such_command$/)]);
});

test('the script comes back from between the output, with its seeds', () => {
  const { script } = readLog(STORED);
  const given = readFileSync(inRepository('test/reference/logs/in.layouts'), 'utf8').split('\n');
  expect(script.lines.map(({ text }) => text).filter(Boolean)).toEqual(given.slice(0, -2));
  expect(script.commands).toContainEqual(['velocity', 'all', 'create', '1.5', '4321']);
  expect(script.seeds.map(({ seed }) => seed)).toEqual(['77', '4321', '99']);
});

test.each([
  ['pair_style hybrid/overlay dpd/tstat 1 1 2 31 lj/cut 2', '31'],
  ['pair_style dpd 1 1 32 # 5', '32'],
  ['create_atoms 1 random 50 33 NULL', '33'],
  ['set type 1 type/fraction 2 0.5 34', '34'],
  ['fix a all temp/csvr 1 1 10 35', '35'],
  ['fix a all brownian 1 36 gamma_t 1', '36'],
  ['fix a all bond/create 10 1 2 1 1 prob 0.5 37', '37'],
  ['variable r equal random(0, 1, 38)', '38'],
  ['delete_atoms porosity hole 0.5 39', '39'],
])('the seed of "%s" is %s', (line, seed) => {
  expect(fed(line).script.seeds.map((found) => found.seed)).toEqual([seed]);
});

test.each([
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['gzip', (text) => gzipSync(text)],
])('%s changes nothing', (_, saved) => {
  expect(logOf(saved(readFileSync(STORED, 'utf8'))).runs).toEqual(readLog(STORED).runs);
});

test('a log that is cut anywhere gives only rows that are whole', () => {
  const [text, whole] = [readFileSync(STORED, 'utf8'), readLog(STORED).runs];
  enterScratchFolder();
  for (let end = 1500; end < text.length; end += 89) {
    writeFileSync('log', text.slice(0, end));
    for (const [place, { table }] of readLog('log').runs.entries()) {
      const expected = table.names.map((name) => column(whole[place], name).slice(0, table.rowCount));
      expect(table.columns, `cut at ${end}`).toEqual(expected);
    }
  }
});

test('a run that blew up, and never ended, keeps its rows', () => {
  const { runs, warnings } = fed('Step Temp\n 0 1\nWARNING: hot\n 1 2\nWARNING: hot\n 2 -nan\n 3 inf');
  expect([runs[0].table.columns[1], runs[0].loop, [...warnings]]).toEqual([[1, 2, NaN, NaN], undefined, [['hot', 2]]]);
});

test.each(['one', 'multi', 'yaml'])("Lamella's own log in the layout %s gives what the run measured", async (line) => {
  enterScratchFolder();
  const script = `${FLUID}fix r all srbd 8 react "1 -> 2" rate 1\nthermo_modify line ${line} format float %.17g\nthermo 5\nrun 10`;
  const { thermo } = await runScript(script, { logFile: 'log', echo: 'none', heading: ['Lamella (9.9)'] });
  const { runs, script: logged, program, reactions } = readLog('log');
  expect([program.version, column(runs[0], 'Step')]).toEqual(['9.9', [0, 5, 10]]);
  expect(column(runs[0], 'Press').at(-1)).toBe(thermo.pressure);
  expect([logged.commands, logged.seeds.map(({ seed }) => seed)]).toEqual([[], ['1', '2', '3', '8']]);
  expect(reactions.get('r')[1].slice(0, 3)).toEqual(['1 -> 2', expect.stringMatching(/^\d+$/), '1']);
});

test("HyMD's log is one run, though it repeats its headings", async () => {
  enterScratchFolder();
  await writeCase({ n_steps: 4, n_print: 2 });
  await runHymd('config.toml', 'input.h5', { seed: 1 });
  const { runs } = readLog('sim.log');
  expect(runs.map((run) => [column(run, 'step'), run.loop.steps])).toEqual([[[0, 2, 4], 4]]);
  const [total, kinetic, potential] = ['tot E', 'kin E', 'pot E'].map((name) => column(runs[0], name)[2]);
  expect((kinetic + potential) / total).toBeCloseTo(1, 3);
});
