import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Box, Point } from '../system/box.js';
import { mix } from '../system/noise.js';

/** So that a cell's number is exact in a double. */
const MAX_CELLS_ALONG = 2 ** 17;

/** Returns true to end the search. */
export type Visit = (index: number, distanceSquared: number) => boolean;

/** Finds the points near a place, as more are added. Cells are hashed, so empty space costs nothing. */
export class NeighbourGrid {
  private readonly cells: Point;
  private readonly periodic: readonly boolean[];
  /** The points of a bucket form a chain, as index + 1, that ends in 0. */
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  /** For each point: x, y, z inside the box, and the number of its cell. */
  private readonly points: Float64Array;
  /** What `locate` found last. */
  private readonly place = new Float64Array(3);
  private readonly cell = new Int32Array(3);

  /** Indices must stay below `capacity`. */
  constructor(
    private readonly box: Box,
    private readonly reach: number,
    capacity: number,
  ) {
    const { widths, dimension } = box;
    this.cells = triple((axis) =>
      axis < dimension ? Math.max(1, Math.min(MAX_CELLS_ALONG, Math.floor(widths[axis] / reach))) : 1,
    );
    this.periodic = triple((axis) => axis < dimension && box.isPeriodic(axis));
    this.heads = new Int32Array(2 ** Math.ceil(Portable.log2(2 * capacity + 1)));
    this.next = new Int32Array(capacity);
    this.points = new Float64Array(4 * capacity);
  }

  /** The point's x, y and z are row `row` of `positions`. */
  add(index: number, positions: ArrayLike<number>, row = index): void {
    const { cell, cells } = this;
    this.locate(positions, row);
    const number = cell[0] + cells[0] * (cell[1] + cells[1] * cell[2]);
    this.points.set(this.place, 4 * index);
    this.points[4 * index + 3] = number;
    const bucket = this.bucketOf(number);
    this.next[index] = this.heads[bucket];
    this.heads[bucket] = index + 1;
  }

  /** Visits the points within reach of a row of `positions`, once for each near image. Returns whether it was ended. */
  some(positions: ArrayLike<number>, row: number, visit: Visit): boolean {
    const { cell, cells, periodic } = this;
    this.locate(positions, row);
    for (let k = cell[2] - 1; k <= cell[2] + 1; k++) {
      const c = Math.floor(k / cells[2]);
      if (c !== 0 && !periodic[2]) continue;
      for (let j = cell[1] - 1; j <= cell[1] + 1; j++) {
        const b = Math.floor(j / cells[1]);
        if (b !== 0 && !periodic[1]) continue;
        for (let i = cell[0] - 1; i <= cell[0] + 1; i++) {
          const a = Math.floor(i / cells[0]);
          if (a !== 0 && !periodic[0]) continue;
          const number = i - a * cells[0] + cells[0] * (j - b * cells[1] + cells[1] * (k - c * cells[2]));
          if (this.someInCell(number, a, b, c, visit)) return true;
        }
      }
    }
    return false;
  }

  /** In the copy of the box that is `a`, `b` and `c` edges away. */
  private someInCell(number: number, a: number, b: number, c: number, visit: Visit): boolean {
    const { points, place, next, reach } = this;
    const { matrix } = this.box;
    for (let link = this.heads[this.bucketOf(number)]; link > 0; link = next[link - 1]) {
      const at = 4 * (link - 1);
      if (points[at + 3] !== number) continue;
      const x = points[at] + (a * matrix[0][0] + b * matrix[0][1] + c * matrix[0][2]) - place[0];
      const y = points[at + 1] + (b * matrix[1][1] + c * matrix[1][2]) - place[1];
      const z = points[at + 2] + c * matrix[2][2] - place[2];
      const squared = x * x + y * y + z * z;
      if (squared <= reach * reach && visit(link - 1, squared)) return true;
    }
    return false;
  }

  private locate(positions: ArrayLike<number>, row: number): void {
    const { place, cell, cells } = this;
    const { lo, inverse, matrix } = this.box;
    for (let axis = 0; axis < 3; axis++) place[axis] = positions[3 * row + axis];
    for (let axis = 0; axis < 3; axis++) {
      let share = 0;
      for (let other = axis; other < 3; other++) {
        share += inverse[axis][other] * (positions[3 * row + other] - lo[other]);
      }
      const crossings = this.periodic[axis] ? Math.floor(share) : 0;
      for (let other = 0; other <= axis; other++) place[other] -= crossings * matrix[other][axis];
      cell[axis] = Math.max(0, Math.min(cells[axis] - 1, Math.floor((share - crossings) * cells[axis])));
    }
  }

  private bucketOf(number: number): number {
    return ((number | 0) + mix(Math.floor(number / this.heads.length) | 0)) & (this.heads.length - 1);
  }
}
