import type { Arena } from '../kernel/arena.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { f64x2, v128 } from '../kernel/wasm/simd.js';

/**
 * Sums, in double precision, that many threads contribute to. Each tile of work adds to a row of its own and the rows
 * are added in order, so the totals do not depend on which thread did what.
 */
export class Reduction {
  /** Two numbers for each tile and column. */
  private readonly partials: Float64Array;

  constructor(
    arena: Arena,
    tiles: number,
    private readonly columns: number,
  ) {
    this.partials = arena.float64(2 * tiles * columns);
  }

  clear(): void {
    this.partials.fill(0);
  }

  /** Writes kernel code that adds all four lanes. */
  add(tile: Int, column: number, value: Real): void {
    const [base, row] = [this.partials.byteOffset + 16 * column, tile.mul(16 * this.columns)];
    const [low, high] = double.convert(value);
    v128.store(base, row, f64x2.add(v128.load(base, row), f64x2.add(low, high)));
  }

  total(column: number): number {
    const { partials } = this;
    let total = 0;
    for (let at = 2 * column; at < partials.length; at += 2 * this.columns) total += partials[at] + partials[at + 1];
    return total;
  }
}
