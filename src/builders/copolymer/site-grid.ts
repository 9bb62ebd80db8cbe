import { type Triple, triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';

/** The cells of a periodic box that starts at the origin, numbered with x fastest. */
export class SiteGrid {
  readonly counts: Point;
  readonly spacing: Point;
  readonly size: number;

  /** Cells are at most `edge` wide. */
  constructor(lengths: Point, edge: number) {
    this.counts = triple((axis) => Math.ceil(lengths[axis] / edge));
    this.spacing = triple((axis) => lengths[axis] / this.counts[axis]);
    this.size = this.counts[0] * this.counts[1] * this.counts[2];
  }

  /** Indices may lie beyond the box. */
  cell(i: number, j: number, k: number): number {
    const [nx, ny, nz] = this.counts;
    return i - nx * Math.floor(i / nx) + nx * (j - ny * Math.floor(j / ny) + ny * (k - nz * Math.floor(k / nz)));
  }

  indicesAt(position: Point): Triple<number> {
    return triple((axis) => Math.floor(position[axis] / this.spacing[axis]));
  }

  /** Visits the eight cells whose centres surround a point, with its linear share in each. */
  share(position: Point, visit: (cell: number, weight: number) => void): void {
    const x = position[0] / this.spacing[0] - 0.5;
    const y = position[1] / this.spacing[1] - 0.5;
    const z = position[2] / this.spacing[2] - 0.5;
    for (let corner = 0; corner < 8; corner++) {
      const i = Math.floor(x) + (corner & 1);
      const j = Math.floor(y) + ((corner >> 1) & 1);
      const k = Math.floor(z) + (corner >> 2);
      visit(this.cell(i, j, k), (1 - Math.abs(x - i)) * (1 - Math.abs(y - j)) * (1 - Math.abs(z - k)));
    }
  }
}
