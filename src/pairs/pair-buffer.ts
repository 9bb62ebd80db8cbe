import type { Arena } from '../kernel/arena.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import { forRange, when } from '../kernel/wasm/control.js';
import { type Int, IntVariable, loadInt, storeInt } from '../kernel/wasm/int.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import { i32x4, quad, v128 } from '../kernel/wasm/simd.js';
import { HANDLE_SHIFT, type Handles } from './store.js';

/** The sift compares a *cluster* of consecutive places with a few consecutive candidates, and leaves a bit for each. */
export const [CLUSTER, CANDIDATES] = [8, 4];

/** A block is a word of such bits, a byte for each candidate; the first candidate; and the cluster's first place. */
const BLOCK_BYTES = 12;
/** Pairs are evaluated when this many blocks have gathered, while they and their particles are still in cache. */
export const FULL_BLOCKS = 96;
/** The sift adds at most as many again before it looks. */
const MOST_BLOCKS = 2 * FULL_BLOCKS;

// The slack takes whole vectors stored past the end, and keeps the arrays on different cache sets.
const ARRAY_BYTES = 4096 * Math.ceil((4 * CLUSTER * CANDIDATES * MOST_BLOCKS) / 4096) + 832;
const ARRAYS = 5 + 2 * 3;

/** Each thread's candidate pairs: first as blocks, then as parallel arrays of i32. All are addressed from `startFor`. */
export class PairBuffer {
  /** The handles of the two particles. */
  readonly first: number;
  readonly second: number;
  /** How many bonds apart a special pair is, or zero. */
  readonly bondsApart: number;
  /** The differences of their noise tokens. */
  readonly tokens: number;
  private readonly blocks: number;
  /** A vector for each pair: its separation, and then its force. Doubles have their halves in two arrays. */
  private readonly vectors: number;
  /** For each mask of a cluster, the handles of the places that are set, counted from the first. */
  private readonly packingTable: Int32Array;

  constructor(arena: Arena, threads: number) {
    this.first = arena.allocate(ARRAYS * ARRAY_BYTES * threads);
    [this.second, this.blocks, this.bondsApart, this.tokens, this.vectors] = [1, 2, 3, 4, 5].map(
      (place) => this.first + place * ARRAY_BYTES,
    );
    this.packingTable = arena.int32(2 * 4 * 256);
    for (let mask = 0; mask < 256; mask++) {
      const handles = [0, 1, 2, 3, 4, 5, 6, 7].filter((bit) => (mask >> bit) & 1).map((bit) => bit << HANDLE_SHIFT);
      for (const half of [0, 1]) this.packingTable.set(handles.slice(4 * half, 4 * half + 4), 4 * (256 * half + mask));
    }
  }

  // The rest writes kernel code.

  startFor(thread: Int): Int {
    return thread.mul(ARRAYS * ARRAY_BYTES);
  }

  handlesAt(at: Int): [first: Handles, second: Handles] {
    const four = (array: number): Handles => quad((lane) => loadInt(array + 4 * lane, at));
    return [four(this.first), four(this.second)];
  }

  storeVectors(at: Int, vectors: Triple<Real>): void {
    for (const axis of AXES) {
      for (const [half, part] of vectors[axis].entries())
        v128.store(this.vectors + (3 * half + axis) * ARRAY_BYTES, at, part);
    }
  }

  loadVectors(lanes: Lanes, at: Int): Triple<Real> {
    return triple((axis) =>
      Array.from({ length: lanes.bytes / 4 }, (_, half) =>
        v128.load(this.vectors + (3 * half + axis) * ARRAY_BYTES, at),
      ),
    );
  }

  isFull(start: Int, blocksEnd: Int): Int {
    return blocksEnd.sub(start).ge(BLOCK_BYTES * FULL_BLOCKS);
  }

  /** An empty block is written over by the next. */
  addBlock(blocksEnd: IntVariable, survivors: Int, candidate: Int, cluster: Int): void {
    for (const [place, value] of [survivors, candidate, cluster].entries()) {
      storeInt(this.blocks + 4 * place, blocksEnd, value);
    }
    blocksEnd.set(blocksEnd.add(survivors.select(BLOCK_BYTES, 0)));
  }

  /** Turns blocks into pairs, and returns their end. */
  unpack(start: Int, blocksEnd: Int): Int {
    const end = new IntVariable(start);
    forRange(start, blocksEnd, BLOCK_BYTES, (at) => {
      const survivors = loadInt(this.blocks, at);
      const [firstCandidate, cluster] = [4, 8].map((offset) =>
        i32x4.shl(v128.load32Splat(this.blocks + offset, at), HANDLE_SHIFT),
      );
      for (let place = 0; place < CANDIDATES; place++) {
        const mask = survivors.shr(8 * place).and(255);
        const [row, count] = [mask.shl(4), mask.countOnes()];
        const candidate = place ? i32x4.add(firstCandidate, i32x4.constant(place << HANDLE_SHIFT)) : firstCandidate;
        const storeFour = (half: number): void => {
          const places = v128.load(this.packingTable.byteOffset + 16 * 256 * half, row);
          v128.store(this.first + 16 * half, end, i32x4.add(cluster, places));
          v128.store(this.second + 16 * half, end, candidate);
        };
        storeFour(0);
        when(count.ge(5), () => storeFour(1));
        end.set(end.add(count.shl(2)));
      }
    });
    return end;
  }
}
