import type { Arena, Reals } from '../../kernel/arena.js';
import { forRange } from '../../kernel/wasm/control.js';
import { type Int, loadInt } from '../../kernel/wasm/int.js';
import type { Real } from '../../kernel/wasm/lanes.js';
import { i32x4, quad, v128 } from '../../kernel/wasm/simd.js';
import type { Handles, ParticleStore } from '../../pairs/store.js';
import type { Phase, Program } from '../../parallel/program.js';
import { type BondedTiling, planBondedTiles } from './bonded-tiles.js';

/** Four terms. `at` is their offset in a column of 32-bit numbers. */
export interface ListedBatch {
  readonly members: readonly Handles[];
  readonly at: Int;
  /** A mask without the lanes that only fill up a tile. Their members are the dummy particle. */
  readonly occupied: Real;
}

export type ListKernel = (tile: Int, thread: Int) => { batch(terms: ListedBatch): void; close(): void };

/** A fixed list of terms of a few particles each, laid out for kernels. */
export class TermList {
  /** The number of places in a column. */
  readonly length: number;
  private readonly tiling: BondedTiling;
  private readonly handles: Int32Array;
  /** Byte offsets into the columns. Each tile is filled up to a multiple of four terms. */
  private readonly tileStarts: Int32Array;
  /** For each member, its offset in `handles`. */
  private readonly members: Int32Array[];

  /** `indices` holds `arity` particles for each term. */
  constructor(
    arena: Arena,
    private readonly store: ParticleStore,
    indices: Int32Array,
    arity: number,
  ) {
    this.tiling = planBondedTiles(indices, arity, store.count);
    this.handles = store.enableHandleLookup();
    this.tileStarts = arena.int32(this.tiles + 1);
    for (const [place, tile] of this.tiling.tiles.entries()) {
      this.tileStarts[place + 1] = this.tileStarts[place] + 16 * Math.ceil(tile.length / 4);
    }
    this.length = this.tileStarts[this.tiles] / 4;
    this.members = Array.from({ length: arity }, (_, member) =>
      store.followIndices(
        this.fill(arena.int32(this.length).fill(4 * store.capacity), (term) => 4 * indices[arity * term + member]),
        4,
      ),
    );
  }

  get tiles(): number {
    return this.tiling.tiles.length;
  }

  fill<T extends Int32Array | Reals>(column: T, valueOfTerm: (term: number) => number): T {
    for (const [place, tile] of this.tiling.tiles.entries()) {
      for (const [offset, term] of tile.entries()) column[this.tileStarts[place] / 4 + offset] = valueOfTerm(term);
    }
    return column;
  }

  compile(program: Program, name: string, section: string, kernel: ListKernel): Phase[] {
    const { lanes, capacity } = this.store;
    const job = program.job(name, (tile, thread) => {
      const { batch, close } = kernel(tile, thread);
      const [start, end] = [0, 4].map((offset) => loadInt(this.tileStarts.byteOffset + offset, tile.shl(2)));
      forRange(start, end, 16, (at) => {
        const members = this.members.map(({ byteOffset }) =>
          quad((lane) => loadInt(this.handles.byteOffset, loadInt(byteOffset + 4 * lane, at))),
        );
        const occupied = lanes.maskFrom(
          i32x4.ne(v128.load(this.members[0].byteOffset, at), i32x4.constant(4 * capacity)),
        );
        batch({ members, at, occupied });
      });
      close();
    });
    let next = 0;
    return this.tiling.colourSizes.map((size) => {
      const first = next;
      next += size;
      return { section, run: () => job(size, first) };
    });
  }
}
