import type { ForceContext } from '../../src/engine/contracts.js';
import { firstIndices } from '../../src/pairs/special-filter.js';
import type { ParticleStore } from '../../src/pairs/store.js';
import { type ListsByParticle, specialPairs } from '../../src/system/topology.js';

/** The weights of pairs that are one, two and three bonds apart, by slot. */
export class BondedPartners {
  private readonly store: ParticleStore;
  private readonly pairs: ListsByParticle | undefined;
  private readonly indices: Int32Array | undefined;

  constructor(
    { system, space: { store } }: ForceContext,
    private readonly weights: readonly number[],
  ) {
    this.store = store;
    if (system.bonds.count === 0 || weights.every((weight) => weight === 1)) return;
    this.pairs = specialPairs(store.count, system.bonds, weights);
    this.indices = store.isResizable ? firstIndices(store, new Int32Array(store.capacity + 1)) : undefined;
  }

  /** A particle that is new has no slot, or one after the last. */
  weightOf(first = Infinity, second = Infinity): number {
    const { pairs, store, indices } = this;
    if (!pairs || Math.max(first, second) >= store.count) return 1;
    const [a, b] = [first, second].map((slot) => indices?.[store.indexAt[slot]] ?? store.indexAt[slot]);
    for (let at = pairs.starts[Math.min(a, b)]; at < pairs.starts[Math.min(a, b) + 1]; at++) {
      if (pairs.entries[at] >> 2 === Math.max(a, b)) return this.weights[(pairs.entries[at] & 3) - 1];
    }
    return 1;
  }
}
