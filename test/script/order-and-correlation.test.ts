import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { runScript } from '../../src/index.js';
import { enterScratchFolder, FLUID, outputOf } from '../support/scripts.js';

async function firstRowOn(lattice, compute, columns) {
  const flat = lattice === 'hex';
  const script = `dimension ${flat ? 2 : 3}
lattice ${lattice} 1
region cell block 0 4 0 4 ${flat ? '-0.5 0.5' : '0 4'}
create_box 1 cell
create_atoms 1 box
mass 1 1
compute order all ${compute}
compute mean all reduce ave c_order[*]
run 0
print "= ${columns.map((column) => `$(c_mean[${column}])`).join(' ')}"`;
  return /^= (.*)/m
    .exec(await outputOf(script))[1]
    .split(' ')
    .map(Number);
}

// Q4, Q6 and the normalised W4 and W6 of Steinhardt, Nelson and Ronchetti (1983).
test.each([
  ['fcc', 12, [0.19094, 0.57452, -0.15932, -0.01316]],
  ['hcp', 12, [0.09722, 0.48476, 0.1341, -0.01244]],
  ['sc', 6, [0.76376, 0.35355, 0.15932, 0.01316]],
])('the order of a %s crystal', async (lattice, count, expected) => {
  const compute = `orientorder/atom degrees 2 4 6 nnn ${count} cutoff 1.7 wl/hat yes`;
  expect(await firstRowOn(lattice, compute, [1, 2, 3, 4])).toEqual(expected.map((value) => expect.closeTo(value, 4)));
});

test('a triangular lattice is hexatic and has no fourfold order', async () => {
  const close = (...values) => values.map((value) => expect.closeTo(value, 10));
  expect(await firstRowOn('hex', 'hexorder/atom nnn NULL cutoff 1.3', [1, 2])).toEqual(close(1, 0));
  expect(await firstRowOn('hex', 'hexorder/atom degree 4 cutoff 1.3', [1, 2])).toEqual(close(0, 0));
});

const LONG = `${FLUID}timestep 0.01\nvariable n equal step\nfix long all ave/correlate/long 1 31 v_n nlen 4 ncorr 3 overwrite file out\n`;

test('every level of a long correlation is that of the means of its blocks', async () => {
  enterScratchFolder();
  await runScript(`${LONG}run 31`);
  const rows = readFileSync('out', 'utf8').trim().split('\n').slice(3);
  const expected = [1, 2, 4].flatMap((size) =>
    (size === 1 ? [0, 1, 2, 3] : [2, 3]).map((lag) => {
      const means = Array.from({ length: 32 / size }, (_, block) => block * size + (size - 1) / 2);
      const products = means.slice(lag).map((mean, at) => mean * means[at]);
      return [0.01 * lag * size, products.reduce((a, b) => a + b) / products.length];
    }),
  );
  expect(rows.map((row) => row.split(' ').map(Number))).toEqual(
    expected.map(([time, mean]) => [expect.closeTo(time, 9), expect.closeTo(mean, 2)]),
  );
});

test('a long correlation carries on from a checkpoint', async () => {
  enterScratchFolder();
  await runScript(`${LONG}run 13\nwrite_restart saved\nrun 18`);
  const whole = readFileSync('out', 'utf8');
  await runScript(
    `read_restart saved\n${LONG.slice(LONG.indexOf('fix move')).replace('file out', 'file again')}run 18`,
  );
  expect(readFileSync('again', 'utf8')).toBe(whole);
});

test.each([
  ['compute q all orientorder/atom components 5', 'the components are of degree 5'],
  ['compute q all orientorder/atom degrees 1 33', 'the degree is 33'],
  ['compute q all hexorder/atom nnn 0', 'the number of neighbours is 0'],
  ['fix c all ave/correlate/long 3 10 c_thermo_temp', 'Nfreq is 10'],
  ['fix c all ave/correlate/long 1 10 c_thermo_temp nlen 5', 'nlen is 5'],
  ['fix c all ave/correlate/long 1 10 c_thermo_temp nlen 100000000', 'nlen is 100000000'],
])('%j is refused', async (line, problem) => {
  await expect(runScript(FLUID + line)).rejects.toThrow(problem);
});
