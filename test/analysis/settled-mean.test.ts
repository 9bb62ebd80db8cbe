import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { judgeSeries, judgeTogether } from '../../src/analysis/settled-mean.js';

/** x' = phi x + noise, with mean 0 and variance 1. The mean of n has the variance (1 + phi) / (1 - phi) / n. */
function autoregressive(random, count, phi, trend = (_) => 0) {
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  let state = normal();
  return new Float64Array(count).map((_, at) => {
    state = phi * state + Math.sqrt(1 - phi ** 2) * normal();
    return state + trend(at / count);
  });
}

function trials(count, phi, trend, repeats = 200) {
  const random = seedrandom.alea(`${count} ${phi}`);
  return Array.from({ length: repeats }, () => {
    const { start, verdicts } = judgeTogether([autoregressive(random, count, phi, trend)]);
    return { start, ...verdicts[0] };
  });
}

const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;

test.each([
  [200, 0, 200],
  [1000, 0.9, 200],
  [10_000, 0.95, 40],
])('the error of %i samples with a correlation of %f is the exact one', (count, phi, repeats) => {
  const found = trials(count, phi, undefined, repeats).filter(({ kind }) => kind === 'settled');
  expect(found.length / repeats).toBeGreaterThan(0.95);
  const ratio = mean(found.map(({ error }) => error)) / Math.sqrt((1 + phi) / (1 - phi) / count);
  expect(Math.abs(ratio - 1)).toBeLessThan(0.1);
  expect(mean(found.map(({ start }) => start))).toBeLessThan(0.01 * count);
});

test('a transient is dropped, and two errors then cover the true mean about 19 times in 20', () => {
  const found = trials(1000, 0.9, (time) => 10 * Math.exp(-20 * time)).filter(({ kind }) => kind === 'settled');
  expect(found.length).toBeGreaterThan(190);
  expect(mean(found.map(({ value, error }) => Math.abs(value) < 2 * error))).toBeGreaterThan(0.9);
});

test.each([
  ['a ramp', (time) => 3 * time],
  ['a decay that has not ended', (time) => 10 * Math.exp(-2 * time)],
])('%s has no mean', (_, trend) => {
  expect(trials(300, 0, trend, 50).filter(({ kind }) => kind !== 'drifting')).toEqual([]);
});

test('a series that is a few times as long as its memory seldom has one', () => {
  expect(mean(trials(100, 0.95).map(({ kind }) => kind === 'settled'))).toBeLessThan(0.15);
});

test('a quiet series shows when a noisy one may be trusted', () => {
  const random = seedrandom('together');
  const [quiet, noisy] = [50, 0.3].map((size) => autoregressive(random, 500, 0, (time) => (time < 0.2 ? size : 0)));
  expect(judgeTogether([noisy]).start).toBe(0);
  expect(judgeTogether([noisy, quiet])).toMatchObject({
    start: 150,
    verdicts: [{ kind: 'settled' }, { kind: 'settled' }],
  });
});

test.each([
  [[2, 2, 2], 'constant'],
  [[1, 3, 2, 4], 'short'],
  [[1, 3, 2, 4, 1, 3, 2, 4, Number.NaN], 'notFinite'],
  [[1, 1e-2, 1e-4, 1e-6, 0, 0, 0, 0, 0], 'drifting'],
])('%j is %s', (values, kind) => {
  expect(judgeSeries(Float64Array.from(values)).kind).toBe(kind);
});
