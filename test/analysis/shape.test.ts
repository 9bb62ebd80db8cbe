import seedrandom from 'seedrandom';
import { expect, test } from 'vitest';
import { SPHERE } from '../../src/builders/geometry.js';
import { Box, clusterIds, clusterShape, System, shapeHistory } from '../../src/index.js';
import { cube, frameOf, idealGas, latticeWhere } from '../support/beads.js';

const ball = (radius) => (4 / 3) * Math.PI * radius ** 3;
const miss = (measured, expected) => Math.abs(measured / expected - 1);
const wrappedInto = (box, points, shift = [0, 0, 0]) =>
  frameOf(
    box,
    points.map((point) => box.wrap(point.map((x, axis) => x + shift[axis])).position),
  );

/** Smooth layers of points, 0.4 apart. The steps of a lattice would be features of the outline. */
const shell = (inner, outer, test = () => true) =>
  Array.from({ length: Math.round((outer - inner) / 0.4) }, (_, layer) => inner + 0.4 * (layer + 0.5)).flatMap(
    (radius) => {
      const count = Math.round((4 * Math.PI * radius ** 2) / 0.4 ** 2);
      return Array.from({ length: count }, (_, place) => SPHERE.site(place, count).map((x) => radius * x)).filter(
        (point) => test(...point),
      );
    },
  );

test('R9: points that fill an ellipsoid across the faces of the box have its moments and its volume', () => {
  const [random, points] = [seedrandom('R9'), []];
  while (points.length < 1e5) {
    const unit = [0, 0, 0].map(() => 2 * random() - 1);
    if (Math.hypot(...unit) < 1) points.push([10 * unit[0], 8 * unit[1], 6 * unit[2]]);
  }
  const { sizes, shape } = clusterShape(wrappedInto(cube(30), points, [1, 29, 2]));
  expect(sizes).toEqual([1e5]);
  for (const [place, moment] of [20, 12.8, 7.2].entries())
    expect(miss(shape.moments[place], moment)).toBeLessThan(0.02);
  expect(Math.abs(shape.anisotropy - 0.077)).toBeLessThan(0.004);
  for (const [axis, x] of [1, 29, 2].entries()) expect(shape.centre[axis]).toBeCloseTo(x, 1);
  expect(miss(shape.aspectRatio, 6 / 8)).toBeLessThan(0.01);
  expect(miss(shape.outerVolume, ball(1) * 480)).toBeLessThan(0.01);
  expect(shape.enclosedVolume).toBe(0);
});

test('R9: the outline of a vesicle of diameter 56.8 has the curvature 0.0352 all round', () => {
  const { shape } = clusterShape(wrappedInto(cube(100), shell(25.2, 28.4)), { cutoff: 0.6, spacing: 0.5 });
  for (const curvature of shape.outline.curvature) expect(miss(curvature, 0.0352)).toBeLessThan(0.01);
  expect(miss(shape.outerVolume, ball(28.4))).toBeLessThan(0.005);
  expect(miss(shape.enclosedVolume, ball(25.2))).toBeLessThan(0.005);
});

test.each(['x', 'y', 'z'])(
  'an ellipse seen along %s has its aspect ratio, and the curvatures a/b^2 and b/a^2',
  (view) => {
    const [cos, sin, first] = [Math.cos(Math.PI / 5), Math.sin(Math.PI / 5), 'zxy'.indexOf(view)];
    const points = latticeWhere(0.25, 12, (...point) => {
      const [u, v, depth] = [0, 1, 2].map((turn) => point[(first + turn) % 3]);
      return Math.hypot((cos * u + sin * v) / 12, (cos * v - sin * u) / 9, depth / 5) < 1;
    });
    const { aspectRatio, outline } = clusterShape(frameOf(cube(40), points), {
      view,
      harmonics: 8,
      cutoff: 0.3,
      spacing: 0.5,
    }).shape;
    expect(miss(aspectRatio, 0.75)).toBeLessThan(0.01);
    // The long axis lies at 36 degrees, and points are 2 degrees apart.
    expect(miss(outline.curvature[18], 12 / 81)).toBeLessThan(0.05);
    expect(miss(outline.curvature[63], 9 / 144)).toBeLessThan(0.05);
  },
);

test('a thin shell in a tilted box encloses its lumen until it has a hole, and a droplet in its wall is no lumen', () => {
  const box = cube(24, { tilt: [5, -3, 7] });
  const [whole, holed] = [() => true, (x, y, z) => z < 0 || Math.hypot(x, y) > 1.5].map(
    (test) => clusterShape(wrappedInto(box, shell(5, 7, test))).shape,
  );
  // The shell is four spacings thick, where the manual promises each surface to a fifth of one.
  expect(Math.abs(SPHERE.radius(whole.outerVolume) - 7)).toBeLessThan(0.1);
  expect(Math.abs(SPHERE.radius(whole.enclosedVolume) - 5)).toBeLessThan(0.1);
  expect(holed.enclosedVolume).toBe(0);
  const pitted = shell(4, 10, (x, y, z) => Math.hypot(x - 7, y, z) > 1.6);
  expect(miss(clusterShape(wrappedInto(box, pitted)).shape.enclosedVolume, ball(4))).toBeLessThan(0.03);
});

test('a ring seen along its axis has no outline', () => {
  const ring = latticeWhere(0.6, 9, (x, y, z) => Math.hypot(Math.hypot(y, z) - 7, x) < 1.6);
  expect(clusterShape(frameOf(cube(30), ring)).shape.outline).toBeUndefined();
});

test('a cluster wraps only if a loop of it goes round the box, however long it is', () => {
  const line = (count, step) => Array.from({ length: count }, (_, at) => step.map((part) => 0.1 + at * part));
  const measure = (points, box = cube(10)) => clusterShape(wrappedInto(box, points));
  expect(measure(line(20, [0, 0.5, 0]))).toMatchObject({ sizes: [20], wraps: [false, true, false] });
  expect(measure(line(20, [0.5, 0, 0.5])).wraps).toEqual([true, false, true]);
  expect(measure(line(20, [0, 0.5, 0])).shape).toBeUndefined();
  expect(measure(line(20, [0, 0.5, 0]), cube(10, { boundaries: ['periodic', 'fixed', 'periodic'] })).wraps[1]).toBe(
    false,
  );
  // It is three boxes long, and passes itself by.
  const { wraps, shape } = measure(line(60, [0.5, 0.12, 0]));
  expect(wraps).toEqual([false, false, false]);
  expect(shape.moments[0]).toBeCloseTo(((0.5 ** 2 + 0.12 ** 2) * (60 ** 2 - 1)) / 12, 9);
  expect(shape.anisotropy).toBeCloseTo(1, 9);
});

test('bonds join clusters through beads of other types, by id and across a face', () => {
  const points = [9, 9.9, 0.8, 1.7, 5].map((x) => [x, 1, 1]);
  const frame = frameOf(cube(10), points, { types: [2, 1, 1, 2, 2], ids: Int32Array.of(3, 5, 8, 9, 20) });
  expect(clusterShape(frame, { types: [2] }).sizes).toEqual([1, 1, 1]);
  const { sizes, members, shape } = clusterShape(frame, { types: [2], bonds: [3, 5, 5, 8, 9, 8, 20, 21] });
  expect([sizes, [...members]]).toEqual([
    [2, 1],
    [0, 3],
  ]);
  expect(shape.radiusOfGyration).toBeCloseTo(1.35, 12);
});

test('the clusters of a gas near percolation are those of the plain search', () => {
  const [frame] = idealGas(new Box({ hi: [12, 9, 14], tilt: [3, 0, -2] }), 900, 1);
  const system = new System({ box: frame.box, particleTypes: 1 });
  system.particles.append(frame);
  const sizes = new Map();
  for (const id of clusterIds({ ...frame, ids: system.particles.ids }, system, { cutoff: 1 }))
    sizes.set(id, (sizes.get(id) ?? 0) + 1);
  expect(clusterShape(frame).sizes).toEqual([...sizes.values()].sort((a, b) => b - a));
});

test('a history follows the types of each frame, and averages over the frames that have a shape', () => {
  const points = Array.from({ length: 20 }, (_, at) => [0.5 * at, 1, 1]);
  const frames = [20, 2, 0, 4].map((chosen, step) =>
    frameOf(cube(10), points, { step, types: points.map((_, at) => (at < chosen ? 2 : 1)) }),
  );
  const { series, means, distribution, warnings } = shapeHistory(frames, { types: [2] });
  expect([series.largest, series.wraps]).toEqual([
    [20, 2, 0, 4],
    [1, 0, 0, 0],
  ]);
  expect(means.moment1.value).toBeCloseTo((0.0625 + 0.3125) / 2, 12);
  expect(means.moment1.error).toBeCloseTo(0.125, 12);
  expect(distribution).toEqual([2, 4, 20].map((size) => ({ size, clusters: 0.25 })));
  expect(warnings[0]).toContain('in 1 of 4 frames');
  expect(() => shapeHistory(frames, { types: [7] })).toThrow('no frame has a bead of type 7');
  expect(() => shapeHistory(frames, { types: [2], spacing: 1e-9 })).toThrow('Give a larger spacing');
});
