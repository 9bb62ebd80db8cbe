import type { Arena } from '../kernel/arena.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import { forRange, repeat, when, whileLoop } from '../kernel/wasm/control.js';
import { type Int, IntVariable, int, loadInt, loadUint16 } from '../kernel/wasm/int.js';
import { i8x16, i16x8, i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';
import type { Alarm } from '../parallel/alarms.js';
import type { SortedBins } from './bins.js';
import { type Grid, STENCIL } from './grid.js';
import { FLUSH_BYTES, LIMIT_BYTES, type PairBuffer } from './pair-buffer.js';
import { HANDLE_SHIFT } from './store.js';

/** The particles of some bins in one row, and the row that they are compared with. Bins are byte offsets. */
interface RowPair {
  readonly from: Int;
  readonly to: Int;
  readonly otherRow: Int;
  readonly otherRowEnd: Int;
  /** Added to a particle's bin along its row, these bound its candidates in the other row. */
  readonly lowBin: Int;
  readonly highBin: Int;
  /** Added to a particle's slot, this gives the least slot that it may pair with. */
  readonly leastAhead: Int;
  /** The periodic shift of the other row, in sift coordinates. */
  readonly shift: Triple<Vec>;
}

/**
 * Finds the pairs that may be within the cutoff, each once. Candidates are consecutive slots, tested 8 or 16 at a time
 * in 16-bit integers, and the survivors are packed into the pair buffer through a lookup table.
 */
export class Sift {
  /** For each mask of 8 candidates, the handles of those that are set, counted from the first. */
  private readonly packingTable: Int32Array;

  constructor(
    arena: Arena,
    private readonly grid: Grid,
    private readonly bins: SortedBins,
    private readonly buffer: PairBuffer,
    private readonly overflow: Alarm,
  ) {
    this.packingTable = arena.int32(256 * 8);
    for (let mask = 0; mask < 256; mask++) {
      const handles = [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => (mask >> bit) & 1).map((bit) => bit << HANDLE_SHIFT);
      this.packingTable.set(handles, 8 * mask);
    }
  }

  /** It changes the speed only: the pairs come in the same order. */
  private get width(): 8 | 16 {
    return this.grid.plan.candidatesPerRow > 4.5 ? 16 : 8;
  }

  /** Writes the search of one tile. `flush` is handed the part of the buffer that is full. */
  writeTile(tile: Int, thread: Int, selfPairs: boolean, flush: (start: Int, end: Int) => void): void {
    const start = this.buffer.startFor(thread);
    const end = new IntVariable(start);
    const [flushAt, limit] = [start.add(FLUSH_BYTES), start.add(LIMIT_BYTES)];
    this.forRowPairs(tile, selfPairs, (rows) => {
      const slot = new IntVariable(rows.from);
      repeat(() => {
        // The call stays out of this loop, so that the loop's values can stay in registers.
        repeat(() => {
          this.writeParticle(slot, rows, end, limit);
          slot.set(slot.add(1));
          return slot.lt(rows.to).and(end.below(flushAt));
        });
        when(flushAt.sub(1).below(end), () => {
          this.overflow.raiseIf(limit.sub(1).below(end));
          flush(start, end);
          end.set(start);
        });
        return slot.lt(rows.to);
      });
    });
    flush(start, end);
  }

  private forRowPairs(tile: Int, selfPairs: boolean, body: (rows: RowPair) => void): void {
    const { grid } = this;
    const [yFrom, yTo, zFrom, zTo] = [0, 4, 8, 12].map((offset) =>
      loadInt(grid.tiles.byteOffset + offset, tile.shl(4)),
    );
    const rowAt = (y: Int, z: Int): Int => z.mul(grid.count(1)).add(y).mul(grid.count(0)).shl(2);
    const slotAt = (row: Int, bin: Int): Int => loadInt(this.bins.binStarts.byteOffset, row.add(bin.shl(2)));
    const wrapOf = (cell: Int, count: Int): Int => cell.ge(count).sub(cell.lt(0));

    const forNeighbours = (y: Int, z: Int, row: Int): void =>
      forRange(0, grid.stencilEnd(), STENCIL.bytes, (entry) => {
        const field = (offset: number): Int => loadInt(grid.stencil.byteOffset + offset, entry);
        const [from, to] = [slotAt(row, field(STENCIL.firstBin)), slotAt(row, field(STENCIL.endBin))];
        when(from.lt(to), () => {
          const [nx, ny, nz] = triple((axis) => grid.count(axis));
          const [otherY, otherZ] = [y.add(field(STENCIL.dy)), z.add(field(STENCIL.dz))];
          const wraps = [field(STENCIL.wrapX), wrapOf(otherY, ny), wrapOf(otherZ, nz)];
          const otherRow = rowAt(otherY.sub(wraps[1].mul(ny)), otherZ.sub(wraps[2].mul(nz)));
          const centre = otherRow.sub(wraps[0].mul(nx).shl(2));
          const reach = grid.reach().shl(2);
          body({
            from,
            to,
            otherRow,
            otherRowEnd: otherRow.add(nx.shl(2)),
            lowBin: centre.sub(reach),
            highBin: centre.add(reach).add(4),
            leastAhead: field(STENCIL.ownRow).select(selfPairs ? 0 : 1, -(2 ** 30)),
            shift: triple((component) =>
              i16x8.splat(
                AXES.map((axis) => wraps[axis].mul(grid.periodShift(axis, component))).reduce((a, b) => a.add(b)),
              ),
            ),
          });
        });
      });

    forRange(zFrom, zTo, 1, (z) =>
      forRange(yFrom, yTo, 1, (y) => {
        const row = rowAt(y, z);
        when(slotAt(row, int(0)).lt(slotAt(row, grid.count(0))), () => forNeighbours(y, z, row));
      }),
    );
  }

  private writeParticle(slot: Int, rows: RowPair, end: IntVariable, limit: Int): void {
    const { bins, width } = this;
    const bin = loadUint16(bins.binAlongRow, slot.shl(1)).shl(2);
    const slotAt = (offset: Int): Int => loadInt(bins.binStarts.byteOffset, offset);
    const candidate = new IntVariable(slotAt(bin.add(rows.lowBin).max(rows.otherRow)).max(slot.add(rows.leastAhead)));
    const last = slotAt(bin.add(rows.highBin).min(rows.otherRowEnd));
    const centre = triple((axis) =>
      i16x8.sub(v128.load16Splat(bins.siftCoordinates[axis], slot.shl(1)), rows.shift[axis]),
    );
    const own = i32x4.splat(slot.shl(HANDLE_SHIFT));
    const testNext = (): void => {
      const inRange = int(1).shl(last.sub(candidate).min(width)).sub(1);
      this.pack(this.tooFar(candidate, centre).xor(-1).and(inRange), own, candidate, end);
      candidate.set(candidate.add(width));
    };
    testNext();
    whileLoop(() => candidate.lt(last).and(end.below(limit)), testNext);
  }

  /** One bit for each candidate. */
  private tooFar(candidate: Int, centre: Triple<Vec>): Int {
    const bias = this.grid.siftBias();
    const eight = (offset: number): Vec =>
      AXES.reduce((total, axis) => {
        const step = i16x8.sub(v128.load(this.bins.siftCoordinates[axis] + offset, candidate.shl(1)), centre[axis]);
        return i16x8.addSaturatingUnsigned(total, i16x8.mul(step, step));
      }, bias);
    const first = eight(0);
    return i8x16.bitmask(i8x16.narrow(first, this.width === 16 ? eight(16) : first));
  }

  private pack(survivors: Int, own: Vec, candidate: Int, end: IntVariable): void {
    const { buffer, packingTable } = this;
    for (let skipped = 0; skipped < this.width; skipped += 8) {
      const mask = survivors.shr(skipped).and(255);
      const base = i32x4.splat(candidate.add(skipped).shl(HANDLE_SHIFT));
      for (const offset of [0, 16]) {
        v128.store(buffer.first + offset, end, own);
        v128.store(
          buffer.second + offset,
          end,
          i32x4.add(base, v128.load(packingTable.byteOffset + offset, mask.shl(5))),
        );
      }
      end.set(end.add(mask.countOnes().shl(2)));
    }
  }
}
