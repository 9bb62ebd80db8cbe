/** The plane of a membrane that spans the box, and the waves that fit in it. */

import { type Axis, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { type Box, crossProduct, dotProduct, type Point } from '../../system/box.js';

/** The plane of two edges of the box. The third need not be normal to it. */
export class Plane {
  readonly normal: Point;
  readonly area: number;
  readonly edges: readonly [Point, Point];
  /** Their products with a position count the edges that lead to its foot in the plane. */
  readonly duals: readonly [Point, Point];

  constructor(box: Box, across: Axis) {
    const [a, b] = [1, 2].map((turn) => triple((row) => box.matrix[row][(across + turn) % 3]));
    const cross = crossProduct(a, b);
    const area = Portable.hypot(...cross);
    const normal = triple((axis) => cross[axis] / area);
    const [first, second] = [crossProduct(b, normal), crossProduct(normal, a)];
    [this.normal, this.area, this.edges] = [normal, area, [a, b]];
    this.duals = [triple((axis) => first[axis] / area), triple((axis) => second[axis] / area)];
  }

  waveNumber(m: number, n: number): number {
    const [first, second] = this.duals;
    return 2 * Math.PI * Portable.hypot(...triple((axis) => m * first[axis] + n * second[axis]));
  }

  /** Turns each position into its fractions of the two edges, and its height. */
  chart(positions: Float64Array): Float64Array {
    const charted = new Float64Array(positions.length);
    for (const [part, [x, y, z]] of [...this.duals, this.normal].entries())
      for (let at = 0; at < positions.length; at += 3)
        charted[at + part] = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
    return charted;
  }
}

/** The numbers of waves along the two edges: the uniform one, and then one of each opposite pair, longest first. */
export interface Waves {
  readonly count: number;
  readonly m: Int32Array;
  readonly n: Int32Array;
  /** The greatest size of each. No n is negative. */
  readonly reach: readonly [number, number];
}

/** Those up to a wave number, which is lowered if there would be more than about `most` of them. */
export function wavesUpTo(plane: Plane, wanted: number, most: number): Waves & { readonly limit: number } {
  const limit = Math.min(wanted, Math.sqrt((8 * Math.PI * most) / plane.area));
  const [across, along] = plane.edges.map((edge) =>
    Math.floor((limit * Math.sqrt(dotProduct(edge, edge))) / 2 / Math.PI),
  );
  const found: (readonly [number, number, number])[] = [];
  for (let n = 0; n <= along; n++)
    for (let m = n > 0 ? -across : 0; m <= across; m++) found.push([m, n, plane.waveNumber(m, n)]);
  const kept = found.filter(([, , q]) => q <= limit).sort((a, b) => a[2] - b[2]);
  const [m, n] = [0, 1].map((part) => Int32Array.from(kept, (wave) => wave[part]));
  return { count: kept.length, m, n, reach: [across, along], limit };
}
