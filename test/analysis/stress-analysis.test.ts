import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { analyseStress } from '../../src/analysis/stress-analysis.js';
import { stressMap } from '../../src/analysis/stress-map.js';
import * as lamella from '../../src/index.js';
import { StressGrid } from '../../src/stress/stress-grid.js';
import { mean, quietly } from '../support/models.js';
import { cells, gridOf, molecule } from '../support/stress.js';

const fieldOf = (description, blocks) => ({ description, blockCount: blocks.length, block: (place) => blocks[place] });

async function onePair(options) {
  const simulation = molecule(
    [
      [0.3, 0, 0.50625],
      [0, 0.4, 2.10625],
    ],
    [lamella.bondForce(lamella.harmonicBond, [{ k: 1, r0: 3 }])],
  );
  const { description } = new StressGrid(simulation.system, { every: 1, blockSteps: 1, ...quietly, ...options });
  return fieldOf(description, [await gridOf(simulation, options)]);
}

const LENGTH = Math.hypot(0.3, 0.4, 1.6);
const WEIGHT = (((2 * (3 - LENGTH)) / LENGTH) * (1.6 ** 2 - 0.25 / 2)) / 100;

test.each([
  ['central', 12],
  ['per-atom', 4],
])('one pair has the known moments under the %s decomposition', async (decomposition, divisor) => {
  const middle = 1.30625;
  const { tension, globalTension, flat } = analyseStress(await onePair({ shape: cells(1, 1, 800), decomposition }), {
    middle: 0,
    pivot: 1,
  });
  expect(tension).toBeCloseTo(WEIGHT, 12);
  expect(globalTension.value).toBeCloseTo(WEIGHT, 12);
  expect(flat.firstMoment.value / WEIGHT).toBeCloseTo(middle, 9);
  expect(flat.secondMoment.value / WEIGHT).toBeCloseTo(middle ** 2 + 1.6 ** 2 / divisor, 4);
  expect(flat.upper.tension.value).toBeCloseTo(WEIGHT, 12);
  expect(flat.lower.tension.value).toBeCloseTo(0, 12);
  expect(flat.upper.bendingMoment.value / WEIGHT).toBeCloseTo(1 - middle, 9);
  expect(flat.upper.saddleSplay.value / WEIGHT).toBeCloseTo((middle - 1) ** 2 + 1.6 ** 2 / divisor, 4);
});

test('a membrane across the periodic face has the moments of one in the middle', () => {
  const [centred, straddling] = [0, 32].map((shift) => {
    const field = syntheticField(cells(1, 1, 64), 64, 1, (bin) => [
      0,
      0,
      Math.exp(-((((bin + shift) % 64) - 34) ** 2) / 20),
      0,
      0,
      0,
    ]);
    return analyseStress(field, { middle: shift / 8 }).flat;
  });
  for (const name of ['firstMoment', 'secondMoment'])
    expect(straddling[name].value).toBeCloseTo(centred[name].value, 12);
  expect(straddling.upper.tension.value).toBeCloseTo(centred.upper.tension.value, 12);
  expect(() => analyseStress(noisySlabs({}), { middle: 100 })).toThrow('the middle is 100');
});

test('in two dimensions, a single cell has its normal along y', () => {
  const field = syntheticField(cells(1, 1, 1), 1, 1, () => [2, 3, 0, 0, 0, 0]);
  const { axis, tension } = analyseStress({ ...field, description: { ...field.description, dimension: 2 } }, {});
  expect([axis, tension]).toEqual(['y', 8]);
});

test('a 3D grid gives the same tension as slabs, and a map puts it where the pair is', async () => {
  const field = await onePair({ shape: cells(10, 5, 20) });
  expect(analyseStress(field, {}).tension).toBeCloseTo(WEIGHT, 12);
  const { axes, positions, values } = stressMap(field, { quantity: 'difference' });
  const centre = (side, at) =>
    values.reduce((total, value, cell) => total + value * positions[side][at(cell)], 0) / (200 * mean(values));
  expect(axes).toEqual(['x', 'z']);
  expect(10 * mean(values)).toBeCloseTo(WEIGHT, 12);
  expect(centre(0, (cell) => Math.floor(cell / 20))).toBeCloseTo(0.15, 9);
  expect(centre(1, (cell) => cell % 20)).toBeCloseTo(1.30625, 9);
});

const DESCRIPTION = {
  dimension: 3,
  periodic: [true, true, true],
  units: 'lj',
  pressurePerEnergyDensity: 1,
  typeCount: 1,
  group: 'all',
  center: 'tails',
  decomposition: 'central',
};

function syntheticField(shape, bins, count, tensorAt, centerDensity = new Float64Array(bins)) {
  const blocks = Array.from({ length: count }, (_, block) => ({
    ...{
      step: block,
      frames: 10,
      lo: [0, 0, 0],
      lengths: [8, 8, 8],
      tilt: [0, 0, 0],
      cutoff: 1,
      capped: 0,
      assumedTemperature: Number.NaN,
    },
    globalPressure: [0, 0, 0, 0, 0, 0],
    pressure: new Map([
      ['kinetic', Float64Array.from([...new Array(bins).keys()].flatMap((bin) => tensorAt(bin, block)))],
    ]),
    ...{ density: new Float64Array(bins), centerDensity },
  }));
  return fieldOf({ ...DESCRIPTION, shape }, blocks);
}

/** 64 slabs of noise with a spread of 0.1, in which each block keeps a share of the one before. */
function noisySlabs({ memory = 0, bump = 0, blocks = 100 }) {
  const random = seedrandom('slabs');
  const state = new Float64Array(64);
  return syntheticField(cells(1, 1, 64), 64, blocks, (bin) => {
    state[bin] = memory * state[bin] + Math.sqrt(1 - memory ** 2) * 0.1 * Math.sqrt(12) * (random() - 0.5);
    return [20, 20, 20 + state[bin] + (bin < 16 ? bump : 0), 0, 0, 0];
  });
}

test('errors are those of independent blocks, and a flat profile passes', () => {
  const { error, balance, warnings } = analyseStress(noisySlabs({}), { middle: 0 });
  expect(mean(error.zz) / 0.01).toBeCloseTo(1, 1);
  expect(balance.balanced).toBe(true);
  expect(warnings).toEqual([]);
});

test('a bump fails the balance check, and few blocks give no verdict', () => {
  expect(analyseStress(noisySlabs({ bump: 0.08 }), {}).balance.balanced).toBe(false);
  const { balance, warnings } = analyseStress(noisySlabs({ blocks: 3 }), {});
  expect(balance.balanced).toBeUndefined();
  expect(warnings.join()).toContain('With 3 blocks');
});

test('correlated blocks get a warning, until enough are merged', () => {
  const field = noisySlabs({ memory: 0.6, blocks: 400 });
  const [plain, merged] = [1, 20].map((merge) => analyseStress(field, { middle: 0, merge }));
  expect(plain.warnings.join()).toContain('are correlated');
  expect(merged.warnings).toEqual([]);
  // The error of a first-order autoregression is sqrt((1 + m) / (1 - m)) = 2 times the naive one.
  expect(Math.abs(mean(merged.error.zz) / mean(plain.error.zz) - 2)).toBeLessThan(0.2);
});

test.each([
  ['sphere', 2],
  ['cylinder', 1],
])('a %s under tension has the Laplace pressure, and is in balance', (kind, curvatures) => {
  const [radius, jump] = [8, 0.5];
  const r = (shell) => (shell + 0.5) * 0.05;
  const slope = (shell) => jump / 2 / 0.3 / Math.cosh((r(shell) - radius) / 0.3) ** 2;
  const normal = (shell) => 20 - (jump / 2) * Math.tanh((r(shell) - radius) / 0.3);
  const tensorAt = (shell) =>
    [normal(shell), normal(shell) - (r(shell) * slope(shell)) / curvatures, 20].slice(0, 4 - curvatures);
  const tails = Float64Array.from({ length: 280 }, (_, shell) => Number(Math.abs(r(shell) - radius) < 1));
  const { curved, tension, balance } = analyseStress(
    syntheticField({ kind, shells: 280, radius: 14, axis: 'z' }, 280, 1, tensorAt, tails),
    {},
  );
  expect(curved.radius).toBeCloseTo(radius, 9);
  expect(curved.laplacePressure.value).toBeCloseTo(jump, 6);
  expect(curved.laplaceIntegral.value).toBeCloseTo(jump, 6);
  expect(tension).toBeCloseTo((jump * radius) / curvatures, 6);
  expect(curved.innerTension.value + curved.outerTension.value).toBeCloseTo(tension, 9);
  expect(balance.deviation).toBeLessThan(1e-3 * jump);
});
