import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { FrameBlocks } from '../../../src/analysis/frame-blocks.js';
import { jackknife } from '../../../src/analysis/jackknife.js';
import { fitLaw } from '../../../src/analysis/membrane/spectrum-fit.js';
import { analyseMembrane, Box } from '../../../src/index.js';
import { syntheticFrames } from '../../../tools/synthetic-membrane.js';
import { frameOf } from '../../support/beads.js';
import { named } from '../../support/membranes.js';

const expectNear = ({ value, error }, expected, mostError) => {
  expect(error).toBeLessThan(mostError);
  expect(Math.abs(value - expected)).toBeLessThan(3 * error);
};

test('one wave on random points of a leaning box has the power A a^2 / 4, and spills into no other', () => {
  const [box, random] = [new Box({ hi: [20, 17, 30], tilt: [4, 3, -2] }), seedrandom('1')];
  const points = Array.from({ length: 500 }, () => {
    const [u, v] = [random(), random()];
    return box.wrap([20 * u + 4 * v, 17 * v, 0.8 * Math.cos(2 * Math.PI * (u - v) + 1)]).position;
  });
  const { q, waves, power } = analyseMembrane([frameOf(box, points)]).spectrum;
  const own = q.findIndex((each) => Math.abs(each - 2 * Math.PI * Math.hypot(1 / 20, 1.2 / 17)) < 1e-9);
  expect(waves[own] * power.values[own]).toBeCloseTo((340 * 0.64) / 4, 3);
  expect(Math.max(...power.values.filter((_, shell) => shell !== own).map(Math.abs))).toBeLessThan(1e-7);
});

test.each([
  [20, 0.1, 0.5],
  [3, -0.02, 0],
  [150, 0.3, -2],
  [10, 0.05, 20],
])('an exact spectrum gives back %d, %d and %d', (kappa, softness, tension) => {
  const power = (q) => 1 / (kappa * q ** 4 + tension * q * q) + softness / q ** 2;
  const points = [0.2, 0.28, 0.4, 0.45, 0.57, 0.7].map((q) => ({ q, power: power(q), samples: 1e6 }));
  for (const given of [undefined, tension])
    expect(fitLaw(points, 0.01, given)).toEqual([kappa, softness, tension].map((each) => expect.closeTo(each, 3)));
});

test('the jackknife of a mean is the error of unequal blocks', () => {
  const [blocks, random] = [new FrameBlocks(), seedrandom('2')];
  for (let frame = 0; frame < 53; frame++) blocks.add(Float64Array.of(random()));
  expect(jackknife(blocks.blocks, ([mean]) => [mean])[0].error).toBeCloseTo(blocks.mean(0).error, 12);
});

test('a rough sheet gives back the bending modulus that its waves were drawn with', () => {
  const frames = syntheticFrames({ frames: 250, edge: 20, kappa: 20, scatter: 0.2 });
  const { spectrum } = analyseMembrane(frames, { tension: 0 });
  expectNear(spectrum.bendingModulus, 20, 1.5);
  // Left in, the scatter would make the shortest waves half as strong again.
  expectNear(spectrum.softness, 0, 0.01);
});

test('a bilayer gives its tilt modulus too', () => {
  const frames = syntheticFrames({ frames: 150, edge: 19, kappa: 20, tilt: 5, lipids: true });
  const results = analyseMembrane(frames, { tension: 0 });
  expectNear(named(results, 'Bending modulus'), 20, 4);
  expectNear(named(results, 'Tilt modulus'), 5, 1);
});

test.each([
  [{ edge: 10 }, /no bending modulus: the patch is too small.*edge of over 13.4/],
  [{ frames: 5 }, /no bending modulus: the run is too short/],
  [{ memory: 0.999 }, /no bending modulus: the run is too short, or the membrane is buckled/],
  [{ kappa: 1e5, scatter: 0.2 }, /no bending modulus: the undulations are no higher than the scatter/],
])('%j gives a reason and no modulus', (model, reason) => {
  const results = analyseMembrane(syntheticFrames({ frames: 20, edge: 16, kappa: 20, ...model }));
  expect(named(results, 'Bending modulus').value).toBeNaN();
  expect(results.warnings.join()).toMatch(reason);
});

test('a wrong tension shows as a misfit', () => {
  const { warnings } = analyseMembrane(syntheticFrames({ frames: 150, edge: 20, kappa: 20, tension: 5 }), {
    tension: 0,
  });
  expect(warnings.join()).toMatch(/does not follow the fitted law.*check --tension/);
});
