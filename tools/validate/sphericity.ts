import type { Snapshot } from '../../src/index.js';

const POINTS = 60;
/** The surface is blurred over this share of the highest density. */
const BLUR = 0.1;

/** The area of a sphere of the same volume, over that of the surface where a type's smoothed density is half its plateau. */
export function sphericity({ positions, types, box }: Snapshot, type: number, width: number): number {
  const [spacing, density] = [box.lengths[0] / POINTS, new Float64Array(POINTS ** 3)];
  for (const [index, own] of types.entries()) {
    if (own !== type) continue;
    const [xs, ys, zs] = [0, 1, 2].map((axis) =>
      Array.from({ length: POINTS }, (_, node) => {
        const apart = node * spacing - positions[3 * index + axis];
        return Math.exp(-(((apart - box.lengths[0] * Math.round(apart / box.lengths[0])) / width) ** 2) / 2);
      }),
    );
    for (let row = 0; row < POINTS ** 2; row++) {
      const weight = ys[row % POINTS] * zs[Math.floor(row / POINTS)];
      for (let x = 0; weight > 1e-8 && x < POINTS; x++) density[POINTS * row + x] += weight * xs[x];
    }
  }
  const plateau =
    density.reduce((sum, value) => sum + value ** 4, 0) / density.reduce((sum, value) => sum + value ** 3, 0);
  const share = (value: number): number => (1 + Math.tanh((value / plateau - 0.5) / BLUR)) / 2;
  let [volume, area] = [0, 0];
  for (const [node, value] of density.entries()) {
    const slopes = [1, POINTS, POINTS ** 2].map(
      (stride) =>
        ((density.at(node + stride - density.length) ?? 0) - (density.at(node - stride) ?? 0)) / (2 * spacing),
    );
    volume += share(value) * spacing ** 3;
    area += ((2 * share(value) * (1 - share(value))) / (BLUR * plateau)) * Math.hypot(...slopes) * spacing ** 3;
  }
  return Math.cbrt(36 * Math.PI * volume ** 2) / area;
}
