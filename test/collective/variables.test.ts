import { describe, expect, test } from 'vitest';
import * as lamella from '../../src/index.js';
import { AXES_OF, PARTS } from '../support/stress.js';
import { gyration, PORE, randomLayer, shear, systemOf } from './support.js';

const { Box, centreDistance, measureVariable, poreCoordinate } = lamella;
const cube = new Box({ hi: [10, 10, 10] });

/** The definition, term by term, for an upright box whose tails lie evenly about z0. */
function byDefinition(points, z0, [Lx, Ly], { slices, thickness: d, radius: R }, h, zeta = 0.75) {
  const step = (x) => {
    const t = Math.max(-1, Math.min(1, (Math.abs(x) - 1) / h));
    return 1 / 2 - (3 * t) / 4 + t ** 3 / 4;
  };
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const f = Array.from({ length: slices }, (_, s) =>
    points.map(([, , z]) => step((2 * (z - z0 - (s + 1 / 2 - slices / 2) * d)) / d)),
  );
  const [X, Y] = [Lx, Ly].map((L, axis) => {
    const [sine, cosine] = [Math.sin, Math.cos].map((part) =>
      sum(
        f.map(
          (row) =>
            (Math.tanh(sum(row)) / sum(row) || 0) *
            sum(row.map((w, i) => w * part((2 * Math.PI * points[i][axis]) / L))),
        ),
      ),
    );
    return (L / (2 * Math.PI)) * Math.atan2(sine, cosine);
  });
  const nearest = (x, L) => x - L * Math.round(x / L);
  const r = points.map(([x, y]) => Math.hypot(nearest(x - X, Lx), nearest(y - Y, Ly)));
  const psi = (n) => (n <= 1 ? zeta * n : 1 - (1 - zeta) * Math.exp((-zeta * (n - 1)) / (1 - zeta)));
  return sum(f.map((row) => psi(sum(row.map((w, i) => w * step(r[i] / R)))))) / slices;
}

describe('the pore coordinate', () => {
  test.each([0.25, 0.75])('is its definition, with the smoothing %d', (smoothing) => {
    const box = new Box({ hi: [5, 6, 9] });
    for (let seed = 0; seed < 10; seed++) {
      const { positions } = randomLayer(seed).particles;
      const points = Array.from({ length: 100 }, (_, i) => [
        positions[3 * i],
        positions[3 * i + 1],
        1 + (positions[3 * i + 2] % 4),
      ]);
      const system = systemOf(box, points, [
        [0, 0, 2.5],
        [1, 1, 3.5],
      ]);
      const { value } = measureVariable(poreCoordinate({ ...PORE, smoothing, fade: 0 }), system);
      expect(value).toBeGreaterThan(0.01);
      expect(value).toBeCloseTo(byDefinition(points, 3, box.lengths, PORE, smoothing), 12);
    }
  });

  test('follows a column of beads across the faces of the box', () => {
    for (const [x, y, z] of [
      [5, 5, 5],
      [0, 9.99, 0.1],
    ]) {
      const column = Array.from({ length: 8 }, (_, slice) => [x, y, z + (slice - 3.5) / 4]);
      expect(measureVariable(poreCoordinate(PORE), systemOf(cube, column, [[3, 3, z]])).value).toBeCloseTo(0.75, 12);
    }
  });

  test('fades out where its axis is undefined, and the published form has forces without bound', () => {
    const at = (shift, fade) => {
      const evenly = [1 + shift, 1 + 10 / 3, 1 + 20 / 3].map((x) => [x, 5, 5.125]);
      const system = systemOf(cube, evenly, [[3, 3, 5]]);
      const { value, gradient } = measureVariable(poreCoordinate({ ...PORE, fade }), system);
      return { value, slope: Math.hypot(...gradient()) };
    };
    expect(at(1e-5, 0).slope).toBeGreaterThan(1e3);
    expect(at(1e-4, 0.5).value).toBeLessThan(1e-6);
    expect(at(1e-4, 0.5).slope).toBeLessThan(1e-2);
    expect(at(0, 0.5)).toEqual({ value: 0, slope: 0 });
    expect(at(0, 0).slope).toBeLessThan(10);
  });

  test('is zero with no polar bead near', () => {
    const { value, gradient } = measureVariable(poreCoordinate(PORE), systemOf(cube, [[1, 1, 1]], [[3, 3, 5]]));
    expect([value, Math.hypot(...gradient())]).toEqual([0, 0]);
  });

  test.each([
    [{ radius: 3 }, [[3, 3, 5]], /cylinder is 10.5 wide/],
    [{ slices: 41 }, [[3, 3, 5]], /fewer or thinner slices/],
    [
      {},
      [
        [3, 3, 1],
        [3, 3, 6],
      ],
      /forms no layer/,
    ],
    [{}, [], /"tails" is empty/],
    [{ filling: 1 }, [], /the filling is 1/],
    [{ polar: 'tails' }, [], /both polar and the tails/],
  ])('refuses %j with the tails %j', (options, tails, message) => {
    expect(() => measureVariable(poreCoordinate({ ...PORE, ...options }), systemOf(cube, [[1, 1, 1]], tails))).toThrow(
      message,
    );
  });
});

test('a distance is between the nearest images of centres of mass, and has a sign along one axis', () => {
  const system = systemOf(
    cube,
    [
      [9, 1, 1],
      [10, 3, 2],
    ],
    [[22.5, 6, 3]],
  );
  system.groups.add('mixed', (index) => index > 0);
  const along = (axes, group = 'polar') =>
    measureVariable(centreDistance({ group, from: 'tails', axes }), system).value;
  expect(['xy', 'x', 'z'].map((axes) => along(axes))).toEqual([5, -3, -1.5]);
  expect(along('xyz')).toBeCloseTo(Math.hypot(3, 4, 1.5), 12);
  expect(along('y', 'mixed')).toBeCloseTo((-3 * 1.5) / 4, 12);
});

const VARIABLES = {
  'the pore coordinate': poreCoordinate(PORE),
  'the published one': poreCoordinate({ ...PORE, smoothing: 0.25, fade: 0 }),
  'a faded one': poreCoordinate({ ...PORE, fade: 6 }),
  'a distance': centreDistance({ group: 'polar', from: 'tails' }),
  'a lateral distance': centreDistance({ group: 'polar', from: 'tails', axes: 'xy' }),
  'a height': centreDistance({ group: 'polar', from: 'tails', axes: 'z' }),
  'a variable of sums': gyration('tails'),
  'a variable of members': shear('tails'),
};

describe.each(Object.entries(VARIABLES))('%s', (name, variable) => {
  const valueIn = (system) => measureVariable(variable, system).value;
  const slopeOf = (valueAt) => (valueAt(1e-6) - valueAt(-1e-6)) / 2e-6;

  test.each([1, 2])('has the gradient and the strain derivatives of its value, in frame %d', (seed) => {
    const system = randomLayer(seed, { polar: 60, tails: 12 });
    const { positions } = system.particles;
    const [start, box, measured] = [positions.slice(), system.box, measureVariable(variable, system)];
    const gradient = measured.gradient();
    expect(Math.hypot(...gradient)).toBeGreaterThan(1e-3);
    for (const [at, part] of gradient.entries()) {
      const slope = slopeOf((shift) => {
        positions[at] = start[at] + shift;
        return valueIn(system);
      });
      positions[at] = start[at];
      expect(Math.abs(slope - part)).toBeLessThan(1e-6);
    }
    if (name !== 'a variable of members') {
      for (const axis of [0, 1, 2])
        expect(gradient.reduce((sum, part, at) => sum + (at % 3 === axis) * part, 0)).toBeCloseTo(0, 12);
    }
    for (const [part, [a, b]] of AXES_OF.entries()) {
      const slope = slopeOf((strain) => {
        const moved = (point) => point.with(a, point[a] + strain * point[b]);
        const [lo, ...edges] = [box.lo, ...[0, 1, 2].map((edge) => box.matrix.map((row) => row[edge]))].map(moved);
        system.box = new Box({
          lo,
          hi: lo.map((x, axis) => x + edges[axis][axis]),
          tilt: [edges[1][0], edges[2][0], edges[2][1]],
        });
        for (let at = 0; at < start.length; at += 3) positions.set(moved([...start.subarray(at, at + 3)]), at);
        return valueIn(system);
      });
      expect(Math.abs(slope - measured.strain()[PARTS[part]])).toBeLessThan(1e-6);
    }
  });

  test.each([
    ['double', 1e-11],
    ['mixed', 2e-5],
  ])('gives a restraint its forces, energy and virial, in %s', async (precision, tolerance) => {
    // More than one chunk of storage.
    const system = randomLayer(3, { polar: 500, tails: 101, hi: [9, 9, 12] });
    const { value, gradient, strain } = measureVariable(variable, system);
    const stage = lamella.restraint({ variable, stiffness: 4, centre: value + 0.5 * Math.max(1, Math.abs(value)) });
    const simulation = new lamella.Simulation(system, { stages: [stage], precision });
    const [{ forces }, thermo] = [await simulation.snapshot(), await simulation.thermo()];
    const force = 2 * Math.max(1, Math.abs(value));
    const miss = (found, wanted) =>
      Math.max(...wanted.map((each, at) => Math.abs(found[at] / force - each))) / Math.max(...wanted.map(Math.abs));
    expect(miss(forces, gradient())).toBeLessThan(tolerance);
    const virial = PARTS.map((part) => thermo.pressureTensor[part] * system.box.volume);
    expect(miss(virial, Object.values(strain()))).toBeLessThan(tolerance);
    expect(Math.abs(thermo.potentialEnergy / (force ** 2 / 8) - 1)).toBeLessThan(tolerance);
  });
});
