import type { Arena } from '../kernel/arena.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Axis, type Triple, triple } from '../kernel/vector.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { MatrixUniform } from '../pairs/matrix-uniform.js';
import { type Box, type Point, transform } from '../system/box.js';
import type { Centre } from './binning.js';

const [OFFSET, LEAST, MOST, SCALE] = [0, 3, 6, 9];

/** Positions in units of the cells of a grid that follows the box. */
export class BoxCells {
  readonly count: number;
  private readonly toCells: MatrixUniform;
  private readonly numbers: Uniforms;

  constructor(
    arena: Arena,
    readonly counts: Point,
    private readonly periodic: Triple<boolean>,
  ) {
    this.count = counts[0] * counts[1] * counts[2];
    this.toCells = new MatrixUniform(arena);
    this.numbers = new Uniforms(arena, SCALE + 1);
  }

  /** The centre goes to the middle of the grid. */
  setFrame(box: Box, centre: Centre): void {
    const { counts, numbers } = this;
    const matrix = triple((row) => triple((column) => counts[row] * box.inverse[row][column]));
    const origin = transform(matrix, box.lo);
    this.toCells.set(matrix);
    for (const axis of AXES) {
      const wraps = box.isPeriodic(axis) || centre[axis] !== undefined;
      numbers.set(OFFSET + axis, counts[axis] * (0.5 - (centre[axis] ?? 0.5)) - origin[axis]);
      numbers.set(LEAST + axis, wraps ? -Infinity : 0);
      numbers.set(MOST + axis, wraps ? Infinity : counts[axis] - 1);
    }
    numbers.set(SCALE, this.count / box.volume);
  }

  // The rest writes kernel code.

  steps(vector: Triple<Real>, axis: Axis): Real {
    return this.toCells.rowTimes(axis, double, 'upper', vector);
  }

  coordinate(position: Triple<Real>, axis: Axis): Real {
    return double.add(this.steps(position, axis), this.numbers.read(double, OFFSET + axis));
  }

  /** What lies beyond an open face counts towards the cell inside it. */
  clamped(cell: Real, axis: Axis): Real {
    if (this.periodic[axis]) return cell;
    return double.min(
      double.max(cell, this.numbers.read(double, LEAST + axis)),
      this.numbers.read(double, MOST + axis),
    );
  }

  /** A whole number of cells as a cell of the grid, and the number of boxes beyond it. */
  wrapped(cell: Real, axis: Axis): { cell: Real; laps: Real } {
    const count = this.counts[axis];
    const laps = double.floor(double.mul(double.add(cell, double.constant(0.5)), double.constant(1 / count)));
    return { cell: double.sub(cell, double.mul(laps, double.constant(count))), laps };
  }

  perVolume(): Real {
    return this.numbers.read(double, SCALE);
  }
}
