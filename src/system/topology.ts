import { checkInteger, LamellaError } from '../errors.js';
import { Column, indicesWhere, marksOf } from './columns.js';
import type { Particles } from './particles.js';

export type BondedKind = 'bond' | 'angle' | 'dihedral' | 'improper';

export const BONDED_KINDS: readonly BondedKind[] = ['bond', 'angle', 'dihedral', 'improper'];
export const ARITY: Record<BondedKind, number> = { bond: 2, angle: 3, dihedral: 4, improper: 4 };

/** Of each kind. More than this cannot fit in one WebAssembly memory. */
const MAX_TERMS = 100_000_000;

/** All the terms of one kind in a system. An angle's vertex is its second member. */
export class BondedTerms {
  private readonly typeColumn = new Column(Int32Array);
  private readonly memberColumn = new Column(Int32Array);

  /** @internal */
  constructor(
    readonly kind: BondedKind,
    readonly typeCount: number,
    private readonly particles: Particles,
  ) {}

  get count(): number {
    return this.types.length;
  }

  get types(): Int32Array {
    return this.typeColumn.values;
  }

  /** Particle ids: two for each bond, three for each angle, and four for each dihedral or improper. */
  get members(): Int32Array {
    return this.memberColumn.values;
  }

  add(type: number, ids: readonly number[]): void {
    this.checkTerm(type, ids);
    this.typeColumn.push(type);
    for (const id of ids) this.memberColumn.push(id);
  }

  /** The places of the terms that have all of their members, or any of them, among the particles at these indices. */
  among(indices: Iterable<number>, needed: 'all' | 'any' = 'all'): Int32Array {
    const [arity, members, marks] = [ARITY[this.kind], this.memberIndices(), marksOf(this.particles.count, indices)];
    return indicesWhere(this.count, (term) => {
      let found = 0;
      for (let place = 0; place < arity; place++) found += marks[members[arity * term + place]];
      return needed === 'all' ? found === arity : found > 0;
    });
  }

  /** Removes the terms at these places. The others keep their order. */
  remove(terms: Iterable<number>): void {
    const marks = marksOf(this.count, terms);
    const kept = indicesWhere(this.count, (term) => !marks[term]);
    this.typeColumn.keep(kept, 1);
    this.memberColumn.keep(kept, ARITY[this.kind]);
  }

  /** @internal Copies whole arrays in, unchecked. */
  append(types: ArrayLike<number>, members: ArrayLike<number>): void {
    this.checkRoomFor(types.length);
    this.memberColumn.append(ARITY[this.kind] * types.length, members);
    this.typeColumn.append(types.length, types);
  }

  /** @internal */
  checkRoomFor(extra: number): void {
    if (this.count + extra <= MAX_TERMS) return;
    throw new LamellaError(
      `${this.count + extra} ${this.kind}s are more than the limit of ${MAX_TERMS}`,
      'Use a smaller system.',
    );
  }

  /** @internal */
  checkType(type: number): number {
    const { kind } = this;
    if (this.typeCount > 0) return checkInteger(`the ${kind} type`, type, 1, this.typeCount);
    throw new LamellaError(`the system has no ${kind} types`, `Say how many ${kind} types there are when making it.`);
  }

  /** @internal */
  check(): void {
    const { types, members } = this;
    const arity = ARITY[this.kind];
    for (let term = 0; term < types.length; term++) {
      this.checkTerm(types[term], members.subarray(arity * term, arity * (term + 1)));
    }
  }

  private checkTerm(type: number, ids: readonly number[] | Int32Array): void {
    const { kind } = this;
    this.checkType(type);
    if (ids.length !== ARITY[kind] || ids.some((id, place) => ids.indexOf(id) !== place)) {
      throw new LamellaError(`the ${kind} joins ${ids.join(', ')}`, `Give ${ARITY[kind]} different particle ids.`);
    }
    const absent = ids.find((id) => this.particles.indexOf(id) < 0);
    if (absent !== undefined) {
      throw new LamellaError(`the ${kind} names particle ${absent}, which does not exist`, 'Check the ids.');
    }
  }

  /** @internal The members as places in the particle arrays. */
  memberIndices(): Int32Array {
    return this.members.map((id) => this.particles.indexOf(id));
  }
}

/** Lists of numbers, one for each particle: list i is `entries` from `starts[i]` up to `starts[i + 1]`. */
export interface ListsByParticle {
  readonly starts: Int32Array;
  readonly entries: Int32Array;
}

function bondedNeighbours(count: number, ends: Int32Array): ListsByParticle {
  const starts = new Int32Array(count + 2);
  for (const index of ends) starts[index + 2]++;
  for (let index = 2; index < starts.length; index++) starts[index] += starts[index - 1];
  const entries = new Int32Array(ends.length);
  for (let end = 0; end < ends.length; end++) entries[starts[ends[end] + 1]++] = ends[end ^ 1];
  return { starts, entries };
}

/**
 * The pairs that are one, two or three bonds apart by their shortest path and have a weight other than 1. Each is
 * listed under its lower index, as 4 x the higher index + the number of bonds.
 */
export function specialPairs(count: number, bonds: BondedTerms, weights: readonly number[]): ListsByParticle {
  const neighbours = bondedNeighbours(count, bonds.memberIndices());
  const deepest = weights.findLastIndex((weight) => weight !== 1) + 1;
  const starts = new Int32Array(count + 1);
  const entries = new Column(Int32Array);
  const reachedFrom = new Int32Array(count).fill(-1);
  const queue = new Int32Array(count);
  for (let origin = 0; origin < count; origin++) {
    reachedFrom[origin] = queue[0] = origin;
    starts[origin + 1] = starts[origin];
    for (let depth = 1, head = 0, tail = 1; depth <= deepest; depth++) {
      for (const shellEnd = tail; head < shellEnd; head++) {
        for (let at = neighbours.starts[queue[head]]; at < neighbours.starts[queue[head] + 1]; at++) {
          const other = neighbours.entries[at];
          if (reachedFrom[other] === origin) continue;
          reachedFrom[other] = origin;
          queue[tail++] = other;
          if (other < origin || weights[depth - 1] === 1) continue;
          entries.push(4 * other + depth);
          starts[origin + 1]++;
        }
      }
    }
  }
  return { starts, entries: entries.values };
}

/** A test of whether two particles, by index, are a special pair whose weight is 0. */
export function exclusionTest(
  count: number,
  bonds: BondedTerms,
  weights: readonly number[],
): (first: number, second: number) => boolean {
  const { starts, entries } = specialPairs(
    count,
    bonds,
    weights.map((weight) => (weight === 0 ? 0 : 1)),
  );
  return (first, second) => {
    const [lower, higher] = [Math.min(first, second), Math.max(first, second)];
    for (let at = starts[lower]; at < starts[lower + 1]; at++) if (entries[at] >> 2 === higher) return true;
    return false;
  };
}
