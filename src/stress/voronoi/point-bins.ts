import { AXES, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { type Box, type Point, transform } from '../../system/box.js';

const POINTS_PER_BIN = 4;

/** Finds the points near a place, through every periodic image. */
export class PointBins {
  private readonly counts: Point;
  /** Each bin's first point, and each point's successor, or -1. */
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly positions: Float64Array;

  constructor(
    private readonly box: Box,
    count: number,
    positionOf: (point: number) => Point,
  ) {
    const edge = Portable.pow((POINTS_PER_BIN * box.volume) / Math.max(1, count), 1 / box.dimension);
    this.counts = triple((axis) =>
      axis < box.dimension ? Math.max(1, Math.min(count, Math.floor(box.widths[axis] / edge))) : 1,
    );
    this.heads = new Int32Array(this.counts[0] * this.counts[1] * this.counts[2]).fill(-1);
    this.next = new Int32Array(count);
    this.positions = new Float64Array(3 * count);
    for (let point = 0; point < count; point++) {
      const { position } = box.wrap(positionOf(point));
      const fractions = box.toFractions(position);
      const [i, j, k] = AXES.map((axis) => this.inside(Math.floor(fractions[axis] * this.counts[axis]), axis));
      const bin = (i * this.counts[1] + j) * this.counts[2] + k;
      this.positions.set(position, 3 * point);
      this.next[point] = this.heads[bin];
      this.heads[bin] = point;
    }
  }

  private inside(bin: number, axis: number): number {
    return Math.max(0, Math.min(this.counts[axis] - 1, bin));
  }

  /** `visit` is given the point and its offset from the centre. */
  forNear(centre: Point, radius: number, visit: (point: number, x: number, y: number, z: number) => void): void {
    const { box, counts, positions, heads, next } = this;
    const [fractions, widths] = [box.toFractions(centre), box.widths];
    const [from, to] = [-1, 1].map((side) =>
      triple((axis) => {
        const bin = Math.floor((fractions[axis] + (side * radius) / widths[axis]) * counts[axis]);
        return axis < box.dimension && box.isPeriodic(axis) ? bin : this.inside(bin, axis);
      }),
    );
    for (let i = from[0]; i <= to[0]; i++) {
      for (let j = from[1]; j <= to[1]; j++) {
        for (let k = from[2]; k <= to[2]; k++) {
          const laps: Point = [Math.floor(i / counts[0]), Math.floor(j / counts[1]), Math.floor(k / counts[2])];
          const shift = transform(box.matrix, laps);
          const bin =
            ((i - laps[0] * counts[0]) * counts[1] + j - laps[1] * counts[1]) * counts[2] + k - laps[2] * counts[2];
          for (let point = heads[bin]; point >= 0; point = next[point]) {
            const x = positions[3 * point] + shift[0] - centre[0];
            const y = positions[3 * point + 1] + shift[1] - centre[1];
            const z = positions[3 * point + 2] + shift[2] - centre[2];
            if (x * x + y * y + z * z <= radius * radius) visit(point, x, y, z);
          }
        }
      }
    }
  }
}
