import { writeFileSync } from 'node:fs';
import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { seriesStatistics } from '../../src/analysis/pores/series.js';
import { readUmbrellaFiles, wham, writeUmbrellaFile } from '../../src/index.js';
import { workspace } from '../support/program.js';
import { enterScratchFolder } from '../support/scripts.js';

/** A Gaussian series of unit variance. Its inefficiency is (1 + memory) / (1 - memory). */
function correlated(count, memory, random) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  let last = normal();
  return Float64Array.from({ length: count }, () => (last = memory * last + Math.sqrt(1 - memory ** 2) * normal()));
}

/** Exact samples of the free energy slope x + curvature x^2 / 2, at kT = 2. */
function windowsOn({
  slope = 10,
  curvature = 0,
  centres = [0, 0.2, 0.4, 0.6, 0.8, 1],
  count = 1000,
  memory = 0,
  seed = 1,
} = {}) {
  const random = seedrandom(String(seed));
  return centres.map((centre, place) => {
    const stiffness = place % 2 ? 100 : 150;
    const [mean, spread] = [
      (stiffness * centre - slope) / (stiffness + curvature),
      Math.sqrt(2 / (stiffness + curvature)),
    ];
    return { centre, stiffness, values: correlated(count, memory, random).map((value) => mean + spread * value) };
  });
}

const QUICK = { kT: 2, bins: 8, range: [0, 0.8], resamples: 100 };
const rise = ({ values }) => values.at(-1) - values[0];

test.each([0, 0.9])('the inefficiency of a series with the memory %d', (memory) => {
  const { inefficiency } = seriesStatistics(correlated(100_000, memory, seedrandom('1')));
  expect(inefficiency / ((1 + memory) / (1 - memory))).toBeCloseTo(1, 0);
});

test('the errors are those that repeating correlated runs gives', () => {
  const found = Array.from({ length: 60 }, (_, seed) => wham(windowsOn({ memory: 0.8, seed }), { ...QUICK, bins: 2 }));
  // The mean of exp(-5 x) over a bin falls by 2 kT from one to the next.
  const misses = found.map(({ freeEnergy }) => (rise(freeEnergy) - 2) / freeEnergy.errors[1]);
  // Errors that ignored the correlation would give 3. The standard error of this ratio is 0.09.
  expect(Math.abs(Math.hypot(...misses) / Math.sqrt(misses.length) - 1)).toBeLessThan(0.3);
  expect(found.filter(({ warnings }) => warnings.length > 0).length).toBeLessThan(3);
});

test('the profile solves the equations as plain iteration on the samples does, in any order of the windows', () => {
  const windows = windowsOn({ count: 300 });
  const samples = windows.flatMap(({ values }) => [...values]);
  const factors = samples.map((x) =>
    windows.map(({ centre, stiffness }) => Math.exp((-stiffness * (x - centre) ** 2) / 4)),
  );
  let [sums, weights] = [windows.map(() => 1), []];
  for (let round = 0; round < 400; round++) {
    weights = factors.map((row) => 1 / row.reduce((total, factor, j) => total + factor / sums[j], 0));
    sums = sums.map((_, j) => weights.reduce((total, weight, at) => total + weight * factors[at][j], 0) / 300);
  }
  const inBin = (bin) =>
    -Math.log(weights.reduce((sum, weight, at) => sum + (Math.floor(10 * samples[at]) === bin) * weight, 0));
  const { values } = wham(windows.toReversed(), QUICK).freeEnergy;
  for (const [bin, value] of values.entries()) expect(value - values[0]).toBeCloseTo(inBin(bin) - inBin(0), 2);
});

test('a climb of a thousand kT is no trouble', () => {
  const centres = Array.from({ length: 120 }, (_, place) => 10 + place / 10);
  const windows = windowsOn({ slope: 200, centres, count: 200 });
  const { freeEnergy } = wham(windows, { ...QUICK, bins: 101, range: [9.5, 19.6] });
  expect(Math.abs(rise(freeEnergy) - 1000)).toBeLessThan(4 * freeEnergy.errors.at(-1));
  expect(freeEnergy.errors.at(-1)).toBeLessThan(1);
});

test('a hump is reported as a barrier from either side, and a slope is not', () => {
  const centres = Array.from({ length: 13 }, (_, place) => place / 6 - 1);
  const named = (options) =>
    wham(windowsOn({ centres, ...options }), { ...QUICK, bins: 21, range: [-1.05, 1.05] }).quantities;
  const barriers = named({ slope: 0, curvature: -20 }).filter(({ name }) => name.startsWith('barrier'));
  expect(barriers.map(({ name }) => name.split('from ')[1])).toEqual(['-1', '1']);
  for (const { value, error } of barriers) expect(Math.abs(value - 5)).toBeLessThan(4 * error);
  expect(named({}).filter(({ name }) => name.startsWith('barrier'))).toEqual([]);
});

test('the entropy of a sphere is taken out on request', () => {
  const random = seedrandom('1');
  const values = Float64Array.from({ length: 20_000 }, () => Math.cbrt(random()));
  const { freeEnergy } = wham([{ centre: 0, stiffness: 0, values }], { ...QUICK, range: [0.2, 1], radial: 3 });
  for (const [bin, value] of freeEnergy.values.entries()) expect(value).toBeLessThanOrEqual(4 * freeEnergy.errors[bin]);
  expect(Math.max(...freeEnergy.errors)).toBeLessThan(0.15);
});

test('two sets are told apart only if they differ', () => {
  const against = (slope) => wham(windowsOn(), { ...QUICK, against: windowsOn({ slope, seed: 2 }) });
  expect(against(10).warnings).toEqual([]);
  const { warnings, against: second } = against(14);
  expect(warnings).toEqual([expect.stringMatching(/two sets differ by up to/)]);
  expect(Math.abs(second.largestDifference.value - 1.4)).toBeLessThan(4 * second.largestDifference.error);
});

test.each([
  ['a poor overlap', { centres: [0, 0.2, 0.75, 0.9] }, /at 0.2 and 0.75 overlap by only/],
  ['a slow variable', { memory: 0.995, centres: [0, 0.1, 0.2, 0.3] }, /fewer than 20 independent samples/],
])('%s earns a warning', (_, options, message) => {
  expect(wham(windowsOn(options), QUICK).warnings).toContainEqual(expect.stringMatching(message));
});

test('a start that had not settled is noticed, and can be discarded', () => {
  const late = windowsOn();
  const windows = windowsOn({ slope: 20, seed: 2 }).map((early, place) => ({
    ...early,
    values: Float64Array.of(...early.values, ...late[place].values),
  }));
  expect(wham(windows, QUICK).warnings).toContainEqual(expect.stringMatching(/two halves of the samples differ/));
  expect(wham(windows, { ...QUICK, discard: 0.5 })).toEqual(wham(late, QUICK));
});

test.each([
  [{ centres: [0, 0.2, 2] }, {}, /at 0.2 and 2 do not overlap/],
  [{}, { against: windowsOn({ centres: [0, 2] }) }, /in the second set, the windows at 0 and 2/],
  [{}, { range: undefined, against: windowsOn({ centres: [5] }) }, /no range in common/],
  [{ count: 5 }, {}, /no window has 16 samples/],
  [{ memory: 1 }, {}, /the variable stays at/],
  [{}, { range: [7, 8] }, /no bin has enough samples/],
  [{}, { range: [1, 0] }, /the lower one first/],
  [{}, { discard: 20 }, /share to discard is 20/],
])('bad windows or options are refused, case %#', (windows, options, message) => {
  expect(() => wham(windowsOn(windows), { ...QUICK, ...options })).toThrow(message);
});

describe('a file of samples', () => {
  const CLEAN =
    '# lamella-umbrella 1\n# variable d\n# kT 2.5\n# sample centre stiffness value\n1 0.5 10 0.25\n2 0.5 10 -0.75\n1 0.5 10 1\n';
  const read = (text, onWarning) => {
    enterScratchFolder();
    writeFileSync('a.dat', text);
    const { windows, ...rest } = readUmbrellaFiles(['a.dat'], { onWarning });
    return { ...rest, windows: windows.map(({ centre, stiffness, values }) => [centre, stiffness, ...values]) };
  };
  const windows = [
    [0.5, 10, 0.25, -0.75],
    [0.5, 10, 1],
  ];

  test.each([
    CLEAN,
    `\ufeff${CLEAN.replaceAll('\n', '\r\n\r\n')}`,
    CLEAN.replaceAll(' ', '\t'),
    CLEAN.replaceAll(' ', ',').replaceAll('\n', ',,\n'),
    CLEAN.replaceAll(' ', '; ').replace('-0', '\u22120'),
  ])('is read from %j', (text) => expect(read(text)).toEqual({ variable: 'd', kT: 2.5, windows }));

  test('loses a last line that was cut off, and says so', () => {
    const warnings = [];
    expect(read(`${CLEAN}2 0.5 10 1`, (message) => warnings.push(message)).windows).toEqual(windows);
    expect(warnings).toEqual([expect.stringMatching(/may be cut off/)]);
  });

  test.each([
    [CLEAN.replace('0.25', '0,25'), /a.dat:5: column 4 is "0,25"[\s\S]*decimal comma/],
    [CLEAN.replace('umbrella 1', 'umbrella 2'), /version 2/],
    [CLEAN.replace(' -0.75', ''), /a.dat:6: the row has 3 columns/],
    [CLEAN + CLEAN.replace('2.5', '3'), /others of "d" at kT 3/],
    ['1 2\n', /not a file of umbrella samples/],
    ['', /no rows of numbers/],
  ])('is refused as %j', (text, message) => expect(() => read(text)).toThrow(message));
});

test('lamella analyze wham prints results, and draws them', () => {
  const { cwd, lamella, read } = workspace();
  for (const seed of [1, 2])
    writeUmbrellaFile(`${cwd}/${seed}.dat`, { variable: '<d>', kT: 2, windows: windowsOn({ seed }) });
  const { stdout } = lamella(
    'analyze wham 1.dat --against 2.dat --range 0,0.8 --bins 8 --json --csv f.csv --plot f.svg'.split(' '),
  );
  const { format, freeEnergy, quantities } = JSON.parse(stdout);
  expect(format).toBe('lamella-results');
  expect(Math.abs(rise(freeEnergy) - 3.5)).toBeLessThan(4 * freeEnergy.errors.at(-1));
  expect(quantities.at(-1).name).toMatch(/largest difference/);
  expect(read('f.csv').split('\n')).toHaveLength(10);
  expect(read('f.svg')).toContain('&lt;d&gt;');
});
