import seedrandom from 'seedrandom';
import * as lamella from '../../src/index.js';

/** Each bead is [type, x, y, z]. */
export function beads(box, rows, particleTypes = Math.max(...rows.map(([type]) => type))) {
  const system = new lamella.System({ box: new lamella.Box(box), particleTypes, bondTypes: 1, angleTypes: 1 });
  for (let type = 1; type <= particleTypes; type++) system.setMass(type, type);
  for (const [type, ...position] of rows) system.addParticle({ type, position });
  return system;
}

export function randomBeads(shape, count, types = 2, seed = 1) {
  const [box, random] = [new lamella.Box(shape), seedrandom(`beads ${seed}`)];
  const place = () => box.unwrap(box.lo, [random(), random(), box.dimension === 3 ? random() : 0.5]);
  return beads(
    shape,
    Array.from({ length: count }, (_, at) => [1 + (at % types), ...place()]),
  );
}

/** The same beads, after the strain e_ab, where a is not above b. */
export function strained({ box, particles, typeCount }, a, b, strain) {
  const moved = (point) => point.map((value, axis) => value + (axis === a ? strain * point[b] : 0));
  const edges = [0, 1, 2].map((edge) => moved(box.matrix.map((row) => row[edge])));
  const lo = moved(box.lo);
  const shape = {
    lo,
    hi: lo.map((low, axis) => low + edges[axis][axis]),
    tilt: [edges[1][0], edges[2][0], edges[2][1]],
    dimension: box.dimension,
  };
  const rows = [...particles.types].map((type, index) => [
    type,
    ...moved([...particles.positions.subarray(3 * index, 3 * index + 3)]),
  ]);
  return beads(shape, rows, typeCount);
}

export const WATER = { sigma: 0.5, kappa: 0.05, rho0: 8.33, a: 9.21 };

/** The pair potential that a field without a gradient term is, for chi by pair of types. */
export function asPairs({ sigma, kappa, rho0 }, chiOf, types = 2, cutoff = 11 * sigma) {
  const all = Array.from({ length: types }, (_, row) => row + 1);
  const coefficients = all.flatMap((i) =>
    all.map((j) => ({
      types: [i, j],
      a: -(1 / kappa + chiOf(i, j)) / (8 * Math.PI ** 1.5 * sigma ** 3 * rho0),
      b: 1 / (4 * sigma ** 2),
    })),
  );
  return lamella.pairForce(lamella.gauss, { cutoff, coefficients });
}

export const relativeError = (values, exact) =>
  Math.sqrt(
    exact.reduce((sum, value, at) => sum + (values[at] - value) ** 2, 0) /
      exact.reduce((sum, value) => sum + value ** 2, 0),
  );
