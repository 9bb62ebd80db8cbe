import { AXES, type Triple, triple } from '../kernel/vector.js';
import { forRange, repeat, when, whileLoop } from '../kernel/wasm/control.js';
import { type Int, IntVariable, int, loadInt, loadUint16 } from '../kernel/wasm/int.js';
import { i8x16, i16x8, i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';
import type { Alarm } from '../parallel/alarms.js';
import type { SortedBins } from './bins.js';
import { type Grid, STENCIL } from './grid.js';
import { CANDIDATES, CLUSTER, FULL_BLOCKS, type PairBuffer } from './pair-buffer.js';

/** The most particles that a cluster may have to be compared with in one row. */
export const MAX_ROW_NEIGHBOURS = 60_000;

/** Some places of one row, and the row that they are compared with. Rows and bins are byte offsets. */
interface RowPair {
  readonly row: Int;
  readonly from: Int;
  readonly to: Int;
  readonly otherRow: Int;
  /** The other row's start, less its periodic shift along x. */
  readonly origin: Int;
  /** Whether the other row is this one, unshifted. */
  readonly isOwn: Int;
  /** Where the grid keeps the other row's periodic shift. */
  readonly image: Int;
}

/** Up to eight consecutive places, each in a 16-bit lane. */
interface Cluster {
  readonly first: Int;
  readonly coordinates: Triple<Vec>;
  /** Added to a squared distance, this sets bit 15 for pairs that are too far apart, and for lanes without a place. */
  readonly bias: Vec;
}

/** The bits of a cluster's first two blocks in its own row: candidate k may meet the lanes up to k. */
const TRIANGLE = [0x0f070301, 0xff7f3f1f | 0];

/**
 * Finds the pairs that may be within the cutoff, each once. A cluster stays in registers while the candidates, which are
 * consecutive places in another row, pass by. Distances are squared in 16-bit integers.
 */
export class Sift {
  constructor(
    private readonly grid: Grid,
    private readonly bins: SortedBins,
    private readonly buffer: PairBuffer,
    private readonly overflow: Alarm,
  ) {}

  /** Writes the search of one tile. `flush` is handed the start and the end of the blocks in the buffer. */
  writeTile(tile: Int, thread: Int, selfPairs: boolean, flush: (start: Int, end: Int) => void): void {
    const start = this.buffer.startFor(thread);
    const end = new IntVariable(start);
    const flushIfFull = (): void =>
      when(this.buffer.isFull(start, end), () => {
        flush(start, end);
        end.set(start);
      });
    this.forRowPairs(tile, (rows) => {
      const next = new IntVariable(rows.from);
      repeat(() => {
        const { cluster, after, from, to } = this.clusterAt(new IntVariable(next), rows, selfPairs);
        const candidate = new IntVariable(from);
        const allowed = TRIANGLE.map((bits) => new IntVariable(rows.isOwn.select(bits, -1)));
        next.set(after);
        when(to.sub(from).ge(MAX_ROW_NEIGHBOURS), () => {
          this.overflow.raiseIf(int(1));
          candidate.set(to);
          next.set(rows.to);
        });
        whileLoop(
          () => candidate.lt(to),
          () => {
            this.compare(cluster, candidate, to.min(candidate.add(CANDIDATES * FULL_BLOCKS)), allowed, end);
            flushIfFull();
          },
        );
        return next.lt(rows.to);
      });
    });
    flush(start, end);
  }

  private placeAt(bin: Int): Int {
    return loadInt(this.bins.binStarts.byteOffset, bin);
  }

  private forRowPairs(tile: Int, body: (rows: RowPair) => void): void {
    const { grid } = this;
    const [yFrom, yTo, zFrom, zTo] = [0, 4, 8, 12].map((offset) =>
      loadInt(grid.tiles.bounds.byteOffset + offset, tile.shl(4)),
    );
    const rowAt = (y: Int, z: Int): Int => z.mul(grid.count(1)).add(y).mul(grid.count(0)).shl(2);
    const placeIn = (row: Int, bin: Int): Int => this.placeAt(row.add(bin.shl(2)));
    const wrapOf = (cell: Int, count: Int): Int => cell.ge(count).sub(cell.lt(0));

    const forNeighbours = (y: Int, z: Int, row: Int): void =>
      forRange(0, grid.stencilEnd(), STENCIL.bytes, (entry) => {
        const field = (offset: number): Int => loadInt(grid.stencil.byteOffset + offset, entry);
        const [from, to] = [placeIn(row, field(STENCIL.firstBin)), placeIn(row, field(STENCIL.endBin))];
        when(from.lt(to), () => {
          const [nx, ny, nz] = triple((axis) => grid.count(axis));
          const [otherY, otherZ] = [y.add(field(STENCIL.dy)), z.add(field(STENCIL.dz))];
          const wraps: Triple<Int> = [field(STENCIL.wrapX), wrapOf(otherY, ny), wrapOf(otherZ, nz)];
          const otherRow = rowAt(otherY.sub(wraps[1].mul(ny)), otherZ.sub(wraps[2].mul(nz)));
          const origin = otherRow.sub(wraps[0].mul(nx).shl(2));
          body({ row, from, to, otherRow, origin, isOwn: field(STENCIL.ownRow), image: grid.imageAt(wraps) });
        });
      });

    forRange(zFrom, zTo, 1, (z) =>
      forRange(yFrom, yTo, 1, (y) => {
        const row = rowAt(y, z);
        when(this.placeAt(row).lt(placeIn(row, grid.count(0))), () => forNeighbours(y, z, row));
      }),
    );
  }

  /** The cluster that starts at a place, the place after it, and the range of its candidates. */
  private clusterAt(
    first: Int,
    rows: RowPair,
    selfPairs: boolean,
  ): { cluster: Cluster; after: Int; from: Int; to: Int } {
    const { bins, grid } = this;
    const binOf = (place: Int): Int => loadUint16(bins.binAlongRow, place.shl(1)).shl(2);
    const [rowBytes, reach, firstBin] = [grid.count(0).shl(2), grid.reach().shl(2), binOf(first)];
    const beyondSpan = this.placeAt(rows.row.add(firstBin.add(grid.clusterSpan().shl(2)).min(rowBytes)));
    const after = first.add(CLUSTER).min(rows.to).min(beyondSpan);
    const nearest = this.placeAt(rows.origin.add(firstBin).sub(reach).max(rows.otherRow));
    const lastBin = binOf(after.sub(1));
    const { shift, bias } = grid.image(rows.image);
    const unused = i16x8.lt(i16x8.splat(after.sub(first)), i16x8.constant([1, 2, 3, 4, 5, 6, 7, 8]));
    return {
      after,
      from: rows.isOwn.select(first.add(selfPairs ? 0 : 1), nearest),
      to: this.placeAt(rows.origin.add(lastBin).add(reach).add(4).min(rows.otherRow.add(rowBytes))),
      cluster: {
        first,
        coordinates: triple((axis) => i16x8.sub(v128.load(bins.siftCoordinates[axis], first.shl(1)), shift[axis])),
        bias: v128.or(bias, unused),
      },
    };
  }

  private compare(
    cluster: Cluster,
    candidate: IntVariable,
    to: Int,
    [allowed, allowedNext]: IntVariable[],
    end: IntVariable,
  ): void {
    repeat(() => {
      const inRange = int(-1).shr(int(CANDIDATES).sub(to.sub(candidate)).max(0).shl(3));
      this.buffer.addBlock(
        end,
        this.tooFar(cluster, candidate).xor(-1).and(allowed.and(inRange)),
        candidate,
        cluster.first,
      );
      allowed.set(allowedNext);
      allowedNext.set(-1);
      candidate.set(candidate.add(CANDIDATES));
      return candidate.lt(to);
    });
  }

  /** A byte for each of four candidates. */
  private tooFar({ coordinates, bias }: Cluster, candidate: Int): Int {
    const doubled = triple((axis) => {
      const values = v128.load(this.bins.siftCoordinates[axis], candidate.shl(1));
      return i16x8.shuffle(values, values, [0, 8, 1, 9, 2, 10, 3, 11]);
    });
    const squared = (place: number): Vec =>
      AXES.reduce((total, axis) => {
        const step = i16x8.sub(
          i32x4.shuffle(doubled[axis], doubled[axis], [place, place, place, place]),
          coordinates[axis],
        );
        // A cluster may be so long that the square of a step along it would overflow.
        const size = axis === 0 ? i16x8.minUnsigned(i16x8.abs(step), i16x8.constant(Array(8).fill(255))) : step;
        return i16x8.addSaturatingUnsigned(total, i16x8.mul(size, size));
      }, bias);
    const [low, high] = [0, 2].map((place) => i8x16.bitmask(i8x16.narrow(squared(place), squared(place + 1))));
    return low.or(high.shl(16));
  }
}
