import type { Arena } from '../kernel/arena.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import { i16x8, type Vec, v128 } from '../kernel/wasm/simd.js';
import type { Geometry } from './geometry.js';
import type { Grid } from './grid.js';
import { binCapacity } from './grid-plan.js';

/** What a sort leaves for the pair search. */
export class SortedBins {
  /** The first place of each bin, and after the last bin the number of particles. */
  readonly binStarts: Int32Array;
  /** Addresses of 16-bit arrays by place: the sift coordinates, and the bin along the row. */
  readonly siftCoordinates: Triple<number>;
  readonly binAlongRow: number;

  constructor(
    arena: Arena,
    private readonly geometry: Geometry,
    private readonly grid: Grid,
    count: number,
  ) {
    this.binStarts = arena.int32(binCapacity(count) + 1);
    this.siftCoordinates = triple(() => arena.allocate(2 * (count + 3)));
    this.binAlongRow = arena.allocate(2 * (count + 3));
  }

  /** Writes the code that records four particles. */
  record(place: Int, fractions: Triple<Real>): void {
    const { grid, geometry } = this;
    const coordinates = grid.coordinates(fractions, geometry.variant);
    const storeLow16 = (address: number, values: Vec): void =>
      v128.store64Lane(address, place.shl(1), i16x8.shuffle(values, values, [0, 2, 4, 6, 8, 10, 12, 14]), 0);
    const sift = grid.siftCoordinates(coordinates, geometry.variant);
    for (const axis of AXES) storeLow16(this.siftCoordinates[axis], sift[axis]);
    storeLow16(this.binAlongRow, grid.cell(coordinates, 0));
  }
}
