import { expect, test } from 'vitest';
import { RunLog } from '../../src/formats/log-reader.js';
import { outlineRows } from '../../src/report/chart.js';
import { csvLines } from '../../src/report/columns.js';
import { pack, unpack } from '../../src/report/packet.js';
import { stagesOf, thermoCharts } from '../../src/report/thermo.js';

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
