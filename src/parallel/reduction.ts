import type { Arena } from '../kernel/arena.js';

/**
 * Sums that many threads contribute to. Each tile of work adds to a row of its own and the rows are added in order,
 * so the totals do not depend on which thread did what.
 */
export class Reduction {
  private readonly partials: Float64Array;

  constructor(
    arena: Arena,
    private readonly tiles: number,
    private readonly width: number,
  ) {
    this.partials = arena.float64(tiles * width);
  }

  get address(): number {
    return this.partials.byteOffset;
  }

  get rowBytes(): number {
    return 8 * this.width;
  }

  clear(): void {
    this.partials.fill(0);
  }

  total(column: number): number {
    let total = 0;
    for (let tile = 0; tile < this.tiles; tile++) total += this.partials[tile * this.width + column];
    return total;
  }
}
