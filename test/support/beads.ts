import seedrandom from 'seedrandom';
import { Box } from '../../src/index.js';

export const cube = (edge, rest = {}) => new Box({ hi: [edge, edge, edge], ...rest });

export const frameOf = (box, points, { types = points.map(() => 1), step = 0, ...rest } = {}) => ({
  ...{ box, step, count: points.length, ...rest },
  types: Int32Array.from(types),
  positions: Float64Array.from(points.flat()),
});

/** The points of a cubic lattice about the origin that pass a test. Its offset keeps planes of them off any surface. */
export function latticeWhere(spacing, reach, test) {
  const [points, most] = [[], Math.ceil(reach / spacing)];
  for (let i = -most; i <= most; i++) {
    for (let j = -most; j <= most; j++) {
      for (let k = -most; k <= most; k++) {
        const point = [spacing * (i + 0.13), spacing * (j + 0.29), spacing * (k + 0.41)];
        if (test(...point)) points.push(point);
      }
    }
  }
  return points;
}

/** Frames of points that are uniform and independent. */
export function idealGas(box, count, frames, { seed = 1, types } = {}) {
  const random = seedrandom(String(seed));
  const point = () => box.unwrap(box.lo, [random(), random(), box.dimension === 3 ? random() : -box.lo[2]]);
  return Array.from({ length: frames }, (_, step) =>
    frameOf(box, Array.from({ length: count }, point), { step, types }),
  );
}

/** The root mean square of the misses of a profile, each in units of its error. */
export const scatterAbout = ({ values, errors }, expected) =>
  Math.sqrt(values.reduce((sum, value, at) => sum + ((value - expected(at)) / errors[at]) ** 2, 0) / values.length);
