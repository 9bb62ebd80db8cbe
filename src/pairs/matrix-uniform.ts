import type { Arena } from '../kernel/arena.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, type Axis, type Triple, triple } from '../kernel/vector.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import type { Matrix } from '../system/box.js';

/** Which entries a kernel multiplies by. The others are taken to be zero. */
export type Sparsity = 'diagonal' | 'upper' | 'lower' | 'full';

/** A 3 x 3 matrix that may change between steps. */
export class MatrixUniform {
  private readonly entries: Uniforms;

  constructor(arena: Arena) {
    this.entries = new Uniforms(arena, 9);
  }

  set(matrix: Matrix): void {
    for (const row of AXES) for (const column of AXES) this.entries.set(3 * row + column, matrix[row][column]);
  }

  times(lanes: Lanes, sparsity: Sparsity, vector: Triple<Real>): Triple<Real> {
    return triple((row) => this.rowTimes(row, lanes, sparsity, vector));
  }

  rowTimes(row: Axis, lanes: Lanes, sparsity: Sparsity, vector: Triple<Real>): Real {
    const used = AXES.filter(
      (column) => column === row || sparsity === 'full' || sparsity === (column > row ? 'upper' : 'lower'),
    );
    return lanes.sum(used.map((column) => lanes.mul(vector[column], this.entries.read(lanes, 3 * row + column))));
  }
}
