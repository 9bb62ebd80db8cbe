import seedrandom from 'seedrandom';
import { describe, expect, test } from 'vitest';
import { Box, densityProfile, diffusion, pairCorrelation, structureFactor } from '../../src/index.js';
import { cube, frameOf, idealGas, latticeWhere, scatterAbout } from '../support/beads.js';

const TILTED = new Box({ lo: [-2, 1, 0], hi: [8, 9, 12], tilt: [2, -3, 1] });
const PLANE = new Box({ lo: [0, 0, -0.5], hi: [20, 14, 0.5], dimension: 2 });
const BOXES = [
  ['a tilted box', TILTED],
  ['a plane', PLANE],
];
const lattice = (edge) =>
  Array.from({ length: edge ** 3 }, (_, at) => [at % edge, Math.floor(at / edge) % edge, Math.floor(at / edge ** 2)]);

/** Misses are as large as the errors say: a wrong mean, or errors that are too small or too large, would fail. */
function expectHonest(profile, expected) {
  expect(scatterAbout(profile, expected)).toBeGreaterThan(0.6);
  expect(scatterAbout(profile, expected)).toBeLessThan(1.5);
}

describe('the radial distribution', () => {
  test.each(BOXES)('of an ideal gas in %s is 1, between any sets of types', (_, box) => {
    const frames = idealGas(box, 300, 60, { types: Array.from({ length: 300 }, (_, at) => 1 + (at % 3)) });
    for (const sets of [{}, { types: [1], others: [2] }, { types: [1, 2], others: [2, 3] }])
      expectHonest(pairCorrelation(frames, { ...sets, cutoff: 4, bins: 30 }).g, () => 1);
  });

  test('of a cubic lattice has shells of 6, 12, 8 and 6, and ignores a frame without the type', () => {
    const frames = [1, 2, 1].map((type) => frameOf(cube(6), lattice(6), { types: Array(216).fill(type) }));
    const { coordination, g } = pairCorrelation(frames, { types: [1], cutoff: 2.1, bins: 7 });
    expect(coordination.values).toEqual([0, 0, 0, 6, 18, 26, 32]);
    expect(g.values[3]).toBeCloseTo((6 * 216) / 215 / ((4 / 3) * Math.PI * (1.2 ** 3 - 0.9 ** 3)), 12);
  });
});

describe('the density', () => {
  test.each(BOXES)('of an ideal gas in %s is even along an edge', (_, box) => {
    const { density, position } = densityProfile(idealGas(box, 500, 50), { axis: 'y', bins: 40 });
    expectHonest(density, () => 500 / box.volume);
    expect(position[1] - position[0]).toBeCloseTo(box.widths[1] / 40, 12);
  });

  test('of a drifting layer is sharp once it is centred, and a type that comes late counts from then', () => {
    const frames = [0, 2.3, 4.9, 5.6].map((shift, step) =>
      frameOf(
        cube(6),
        lattice(6).map(([x, y, z]) => [x, y, z + shift]),
        {
          types: lattice(6).map(([, , z]) => (z < 2 ? 2 : z === 2 && step === 3 ? 5 : 1)),
        },
      ),
    );
    const { byType } = densityProfile(frames, { center: [2], bins: 6 });
    const rounded = (type) => byType[type].values.map((value) => Number(value.toFixed(12)));
    expect([1, 2, 5].map(rounded)).toEqual([
      [1, 1, 0, 0, 0.75, 1],
      [0, 0, 1, 1, 0, 0],
      [0, 0, 0, 0, 0.25, 0],
    ]);
  });

  test('about a cluster in a corner of a tilted box is that of the gas around it', () => {
    const core = latticeWhere(0.5, 1.5, (...point) => Math.hypot(...point) < 1.5);
    const frames = idealGas(TILTED, 3000, 40).map(({ positions }, step) => {
      const gas = Array.from({ length: 3000 }, (_, at) => [...positions.subarray(3 * at, 3 * at + 3)]);
      const moved = core.map(([x, y, z]) => [x - 2, y + 1 + step, z]);
      return frameOf(TILTED, [...gas, ...moved, [3, 5 + step, 6]], {
        types: [...gas.map(() => 1), ...core.map(() => 2), 2],
      });
    });
    const options = { axis: 'r', center: [2], bins: 12, range: 3.6 };
    const { byType } = densityProfile(frames, options);
    expectHonest(byType[1], () => 3000 / TILTED.volume);
    const held = byType[2].values.map((value, bin) => value * (4 / 3) * Math.PI * 0.027 * ((bin + 1) ** 3 - bin ** 3));
    expect(held.slice(0, 6).reduce((a, b) => a + b)).toBeCloseTo(core.length, 9);
    expect(() => densityProfile(frames, { ...options, range: 5 })).toThrow('reaches past the box');
    expect(() => densityProfile(frames, { ...options, center: [1] })).toThrow('wrap the box');
  });
});

describe('the structure factor', () => {
  test.each(BOXES)('of an ideal gas in %s is 1', async (_, box) => {
    expectHonest((await structureFactor(idealGas(box, 200, 40), { kMax: 10 })).s, () => 1);
  });

  test('of a cubic lattice is its Bragg peak alone', async () => {
    const points = lattice(5).map((point) => point.map((x) => x + 0.123));
    const { k, s, waves } = await structureFactor([frameOf(cube(5), points)], { kMax: 2 * Math.PI, bins: 100 });
    // The wave numbers (5 0 0) and (3 4 0) have the same length, in 3 and 12 ways.
    expect([k.at(-1), waves.at(-1)]).toEqual([expect.closeTo(2 * Math.PI, 12), 15]);
    expect(s.values.at(-1) / ((125 * 3) / 15)).toBeCloseTo(1, 2);
    expect(Math.max(...s.values.slice(0, -1))).toBeLessThan(1e-4);
  });

  test('is the defining sum, as the box grows and beads take the type', async () => {
    const frames = [1, 1.6].map((scale) => {
      const box = new Box({ hi: [5 * scale, 4 * scale, 6], tilt: [1, -2, 1] });
      return idealGas(box, 60, 1, { types: Array.from({ length: 60 }, (_, at) => (at < 30 * scale ? 1 : 2)) })[0];
    });
    const [power, waves] = [Array(6).fill(0), Array(6).fill(0)];
    for (const { box, positions, types } of frames) {
      const fractions = [...types.keys()]
        .filter((at) => types[at] === 1)
        .map((at) => box.toFractions(positions.subarray(3 * at)));
      for (const numbers of lattice(21).map((point) => point.map((n) => n - 10))) {
        const along = (values) => numbers.reduce((sum, n, axis) => sum + 2 * Math.PI * n * values[axis], 0);
        const k = Math.hypot(...[0, 1, 2].map((axis) => along(box.inverse.map((row) => row[axis]))));
        if (k === 0 || k > 6) continue;
        const parts = [Math.cos, Math.sin].map((part) => fractions.reduce((sum, own) => sum + part(along(own)), 0));
        power[Math.floor(k)] += Math.hypot(...parts) ** 2 / fractions.length;
        waves[Math.floor(k)]++;
      }
    }
    const { s } = await structureFactor(frames, { types: [1], kMax: 6, bins: 6 });
    expect(s.values).toEqual(power.map((sum, bin) => expect.closeTo(sum / waves[bin], 3)));
    await expect(structureFactor(frames, { kMax: 1000 })).rejects.toThrow('Give a smaller');
  });
});

describe('the mean square displacement', () => {
  /** Each step is uniform within +-0.5 along each axis, which has the variance 1/12. */
  function* walk(box, count, frames, { seed = 1, flags = true } = {}) {
    const random = seedrandom(String(seed));
    let points = Array.from({ length: count }, () => [0, 1, 0]);
    for (let frame = 0; frame < frames; frame++) {
      const inside = points.map((point) => box.wrap(point));
      const images = flags ? Int32Array.from(inside.flatMap(({ image }) => image)) : undefined;
      yield frameOf(
        box,
        inside.map(({ position }) => position),
        { step: 10 * frame, images },
      );
      points = points.map((point) => point.map((x, axis) => (axis < box.dimension ? x + random() - 0.5 : 0)));
    }
  }

  test.each(BOXES)('of random walks in %s gives their diffusivity, with an honest error', (_, box) => {
    const results = Array.from({ length: 100 }, (_, seed) =>
      diffusion(walk(box, 8, 200, { seed }), { timestep: 0.05 }),
    );
    const estimates = (pick) => ({
      values: results.map((own) => pick(own).value),
      errors: results.map((own) => pick(own).error),
    });
    expectHonest(
      estimates(({ diffusivity }) => diffusivity),
      () => 1 / 12,
    );
    expectHonest(
      estimates(({ msd }) => ({ value: msd.values[5], error: msd.errors[5] })),
      () => (8 * box.dimension) / 12,
    );
  });

  test('is the same without image flags, unless beads move too far', () => {
    const [flagged, bare] = [true, false].map((flags) => diffusion(walk(TILTED, 30, 300, { flags }), { timestep: 1 }));
    expect(bare.msd.values).toEqual(flagged.msd.values.map((value) => expect.closeTo(value, 9)));
    expect(() => diffusion(walk(cube(1.2), 30, 9, { flags: false }), { timestep: 1 })).toThrow('without image flags');
  });

  test('of steady motion is exact at every lag, and is not taken for diffusion', () => {
    const frames = Array.from({ length: 100 }, (_, step) =>
      frameOf(
        cube(9),
        [
          [step, 0, 1],
          [step, 2 * step, 1],
        ],
        { step },
      ),
    );
    const { time, alongAxes, warnings } = diffusion([frames[0], ...frames], { timestep: 1 });
    expect(time).toEqual([1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64, 96]);
    const squares = (factor) => time.map((lag) => expect.closeTo(factor * lag ** 2, 8));
    expect(alongAxes.map(({ values }) => values)).toEqual([1, 2, 0].map(squares));
    expect(warnings[0]).toContain('power 2.00');
    expect(diffusion(frames, { timestep: 1, removeDrift: true }).msd.values).toEqual(squares(1));
    expect(() => diffusion(frames.toSpliced(5, 1), { timestep: 1 })).toThrow('evenly spaced');
    expect(() => diffusion(frames, { timestep: 1, fit: [9, 11] })).toThrow('The lags are: 1 2 3');
  });

  test('counts a bead only while it keeps the type, and is blind to a box that swings', () => {
    // The first bead races while it has type 2. The second rests, a thousand boxes from where it began.
    const frames = [0, 0, 3, 3, 3, 3].map((x, step) =>
      frameOf(
        cube(10 + (step % 2)),
        [
          [x, 0, 0],
          [0, 0, 0],
        ],
        {
          ...{ step, types: [step === 1 ? 2 : 1, 1] },
          images: Int32Array.of(0, 0, 0, 1000, 0, 0),
        },
      ),
    );
    expect(diffusion(frames, { timestep: 1, types: [1] }).msd.values).toEqual([0, 0, 0, 0]);
    expect(diffusion(frames, { timestep: 1 }).msd.values[0]).toBeCloseTo(9 / 10, 12);
  });
});
