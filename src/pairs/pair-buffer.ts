import type { Arena } from '../kernel/arena.js';
import type { Int } from '../kernel/wasm/int.js';

/** The most pairs that one particle may have in one row of the grid. */
export const MAX_ROW_NEIGHBOURS = 60_000;

/** Pairs are evaluated when this many have gathered, while they and their particles are still in cache. */
export const FLUSH_BYTES = 4 * 512;
export const LIMIT_BYTES = FLUSH_BYTES + 4 * MAX_ROW_NEIGHBOURS;

// The slack takes whole vectors stored past the end, and keeps the three arrays on different cache sets.
const ARRAY_BYTES = 4096 * Math.ceil(LIMIT_BYTES / 4096) + 1344;

/** Each thread's list of candidate pairs: parallel arrays of i32, addressed by a byte offset from `startFor`. */
export class PairBuffer {
  /** The handles of the two particles. */
  readonly first: number;
  readonly second: number;
  /** How many bonds apart a special pair is, or zero. */
  readonly bondsApart: number;

  constructor(arena: Arena, threads: number) {
    this.first = arena.allocate(3 * ARRAY_BYTES * threads);
    this.second = this.first + ARRAY_BYTES;
    this.bondsApart = this.second + ARRAY_BYTES;
  }

  startFor(thread: Int): Int {
    return thread.mul(3 * ARRAY_BYTES);
  }
}
