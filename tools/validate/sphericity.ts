import type { Snapshot } from '../../src/index.js';

const POINTS = 60;
/** The surface is blurred over this share of the highest density. */
const BLUR = 0.1;

/** The area of a sphere of the same volume, over that of the surface where a type's smoothed density is half its plateau. */
export function sphericity({ positions, types, box }: Snapshot, type: number, width: number): number {
  const [[edge], nodes] = [box.lengths, POINTS ** 3];
  const [density, ...slopes] = [0, 1, 2, 3].map(() => new Float64Array(nodes));
  for (const [index, own] of types.entries()) {
    if (own !== type) continue;
    const offsets = [0, 1, 2].map((axis) =>
      Array.from({ length: POINTS }, (_, node) => {
        const apart = node / POINTS - positions[3 * index + axis] / edge;
        return (edge * (apart - Math.round(apart))) / width;
      }),
    );
    const [xs, ys, zs] = offsets.map((each) => each.map((offset) => Math.exp(-(offset ** 2) / 2)));
    for (let row = 0; row < POINTS ** 2; row++) {
      const [y, z] = [row % POINTS, Math.floor(row / POINTS)];
      for (let x = 0; ys[y] * zs[z] > 1e-8 && x < POINTS; x++) {
        const [node, value] = [POINTS * row + x, xs[x] * ys[y] * zs[z]];
        density[node] += value;
        for (const [axis, at] of [x, y, z].entries()) slopes[axis][node] += (value * offsets[axis][at]) / width;
      }
    }
  }
  const plateau =
    density.reduce((sum, value) => sum + value ** 4, 0) / density.reduce((sum, value) => sum + value ** 3, 0);
  const share = (value: number): number => (1 + Math.tanh((value / plateau - 0.5) / BLUR)) / 2;
  let [volume, area] = [0, 0];
  for (const [node, value] of density.entries()) {
    const steepness = Math.hypot(...slopes.map((each) => each[node]));
    volume += (share(value) * box.volume) / nodes;
    area += (((2 * share(value) * (1 - share(value))) / (BLUR * plateau)) * steepness * box.volume) / nodes;
  }
  return Math.cbrt(36 * Math.PI * volume ** 2) / area;
}
