import type { Arena } from '../kernel/arena.js';
import { type Triple, triple } from '../kernel/vector.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import { MatrixUniform } from '../pairs/matrix-uniform.js';
import type { Box, Matrix, Point } from '../system/box.js';

/** From wave numbers to wavevectors, for a cell that is `periods` of this box along each edge. */
export const reciprocalOf = ({ inverse }: Box, periods: Point = [1, 1, 1]): Matrix =>
  triple((row) => triple((column) => (2 * Math.PI * inverse[column][row]) / periods[column]));

export interface WavevectorBatch {
  readonly vector: Triple<Real>;
  square(): Real;
  /** Zero for the zero vector. */
  inverseSquare(): Real;
}

/** The wavevectors of a cell that may change between steps. */
export class Wavevectors {
  private readonly matrix: MatrixUniform;

  constructor(arena: Arena) {
    this.matrix = new MatrixUniform(arena);
  }

  setCell(box: Box, periods?: Point): void {
    this.matrix.set(reciprocalOf(box, periods));
  }

  /** Writes kernel code. */
  of(lanes: Lanes, numbers: Triple<Real>): WavevectorBatch {
    const vector = this.matrix.times(lanes, 'lower', numbers);
    const square = (): Real => lanes.sum(vector.map((part) => lanes.mul(part, part)));
    const inverseSquare = (): Real => {
      const own = square();
      return lanes.choose(lanes.constant(0), own, lanes.div(lanes.constant(1), own));
    };
    return { vector, square, inverseSquare };
  }
}
