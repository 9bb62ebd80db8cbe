import { checkNumber } from '../errors.js';
import type { Arena } from '../kernel/arena.js';
import { forRange, when } from '../kernel/wasm/control.js';
import { type Int, IntVariable, int, loadInt, storeInt } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import { quad } from '../kernel/wasm/simd.js';
import { type BondedTerms, type ListsByParticle, specialPairs } from '../system/topology.js';
import type { PairBuffer } from './pair-buffer.js';
import type { ParticleStore } from './store.js';

/** Partners less than this far ahead in index are found in one word of 2-bit entries; the rest need a search. */
const NEAR = 15;
const HAS_FAR_PARTNERS = 1 << 31;

/** The weights of the pairs that are one, two and three of these bonds apart. */
export interface SpecialWeights {
  readonly bonds: BondedTerms;
  readonly weights: readonly number[];
}

/** Fills in the index that each particle has now, to be kept as particles come and go. New ones get the present count. */
export function firstIndices(store: ParticleStore, indices: Int32Array): Int32Array {
  for (let index = 0; index < store.count; index++) indices[index] = index;
  return store.followRows(indices, 1, store.count);
}

/** Picks out the candidate pairs that are close along a chain of bonds: it drops them, or marks their weight. */
export class SpecialFilter {
  private readonly nearPartners: Int32Array;
  private readonly firstIndices: Int32Array | undefined;
  private readonly lists: ListsByParticle | undefined;
  /** Indexed by the number of bonds between a pair, with 0 for an ordinary pair. */
  private readonly weights: Float32Array | Float64Array;

  /** Returns nothing if every pair interacts in full. */
  static create(
    arena: Arena,
    store: ParticleStore,
    buffer: PairBuffer,
    special: SpecialWeights,
  ): SpecialFilter | undefined {
    const weights = special.weights.map((weight) => checkNumber('a special weight', weight, 'nonNegative'));
    if (special.bonds.count === 0) return undefined;
    const pairs = specialPairs(store.count, special.bonds, weights);
    return pairs.entries.length > 0 ? new SpecialFilter(arena, store, buffer, pairs, weights) : undefined;
  }

  private constructor(
    arena: Arena,
    private readonly store: ParticleStore,
    private readonly buffer: PairBuffer,
    { starts, entries }: ListsByParticle,
    weights: readonly number[],
  ) {
    this.weights = arena.reals(store.lanes.bytes, 4);
    this.weights.set([1, ...weights]);
    this.firstIndices = store.isResizable ? firstIndices(store, arena.int32(store.capacity + 1)) : undefined;
    this.nearPartners = arena.int32(store.count + 1);
    for (let index = 0; index < store.count; index++) {
      for (let at = starts[index]; at < starts[index + 1]; at++) {
        const ahead = (entries[at] >> 2) - index;
        this.nearPartners[index] |= ahead < NEAR ? (entries[at] & 3) << (2 * ahead) : HAS_FAR_PARTNERS;
      }
    }
    if (this.nearPartners.some((word) => word & HAS_FAR_PARTNERS)) {
      this.lists = { starts: arena.int32(starts.length), entries: arena.int32(entries.length) };
      this.lists.starts.set(starts);
      this.lists.entries.set(entries);
    }
  }

  get hasFractionalWeights(): boolean {
    return this.weights.some((weight) => weight !== 0 && weight !== 1);
  }

  /** Writes a pass over the buffer, and returns its new end. */
  writePass(start: Int, end: Int, dropExcluded: boolean): Int {
    const { buffer } = this;
    const keptBits = [...this.weights].reduce((bits, weight, apart) => bits | (Number(weight > 0) << apart), 0);
    const kept = new IntVariable(start);
    forRange(start, end, 4, (at) => {
      const [first, second] = [loadInt(buffer.first, at), loadInt(buffer.second, at)];
      const apart = this.bondsApart(this.keyOf(first), this.keyOf(second));
      storeInt(buffer.first, kept, first);
      storeInt(buffer.second, kept, second);
      if (!dropExcluded || this.hasFractionalWeights) storeInt(buffer.bondsApart, kept, apart);
      kept.set(kept.add(dropExcluded ? int(keptBits).shr(apart).and(1).shl(2) : 4));
    });
    return kept;
  }

  private keyOf(handle: Int): Int {
    const index = this.store.indexOf(handle);
    return this.firstIndices ? loadInt(this.firstIndices.byteOffset, index.shl(2)) : index;
  }

  private bondsApart(a: Int, b: Int): Int {
    const lower = a.min(b);
    const higher = a.xor(b).xor(lower);
    const ahead = higher.sub(lower);
    const word = loadInt(this.nearPartners.byteOffset, lower.shl(2));
    const apart = new IntVariable(ahead.lt(NEAR).select(word.shr(ahead.shl(1)).and(3), 0));
    const { lists } = this;
    if (!lists) return apart;
    when(word.lt(0).and(ahead.ge(NEAR)), () => {
      const [from, to] = [0, 4].map((offset) => loadInt(lists.starts.byteOffset + offset, lower.shl(2)));
      forRange(from.shl(2), to.shl(2), 4, (at) => {
        const entry = loadInt(lists.entries.byteOffset, at);
        apart.set(entry.shr(2).eq(higher).select(entry.and(3), apart));
      });
    });
    return apart;
  }

  /** The weights of the four pairs at this place in the buffer. */
  weightsAt(at: Int): Real {
    const { lanes } = this.store;
    return lanes.gather(
      this.weights.byteOffset,
      quad((lane) => loadInt(this.buffer.bondsApart + 4 * lane, at).mul(lanes.bytes)),
    );
  }
}
