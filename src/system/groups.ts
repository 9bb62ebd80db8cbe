import { LamellaError } from '../errors.js';
import type { Particles } from './particles.js';

const MAX_GROUPS = 32;

/** Named sets of particles. The group `all` always exists. */
export class Groups {
  private bits = new Map([['all', 1]]);
  /** The groups that are made of whole types. */
  private rules = new Map<string, ReadonlySet<number>>();

  /** @internal */
  constructor(private readonly particles: Particles) {}

  get names(): string[] {
    return [...this.bits.keys()];
  }

  /** Adds the particles, by index, that pass the test. The group is made if it is new. */
  add(name: string, test: (index: number) => boolean): void {
    const bit = this.bits.get(name) ?? this.freeBit();
    const { groupMasks } = this.particles;
    for (const index of this.particles.where(test)) groupMasks[index] |= bit;
    this.bits.set(name, bit);
    this.rules.delete(name);
  }

  /** Makes the particles that pass the test the only members. The group is made if it is new. */
  set(name: string, test: (index: number) => boolean): void {
    if (name === 'all') throw new LamellaError('the group "all" cannot be changed', 'Use another name.');
    const bit = this.bits.get(name) ?? this.freeBit();
    const [members, { groupMasks }] = [this.particles.where(test), this.particles];
    for (let index = 0; index < groupMasks.length; index++) groupMasks[index] &= ~bit;
    for (const index of members) groupMasks[index] |= bit;
    this.bits.set(name, bit);
    this.rules.delete(name);
  }

  /** Makes a group of all particles of these types. One that reacts joins it or leaves it. */
  setTypes(name: string, types: readonly number[]): void {
    const wanted = new Set(types);
    this.set(name, (index) => wanted.has(this.particles.types[index]));
    this.followTypes(name, types);
  }

  /** @internal Leaves the present members as they are. */
  followTypes(name: string, types: readonly number[]): void {
    this.bit(name);
    this.rules.set(name, new Set(types));
  }

  /** @internal */
  typeRules(): [name: string, types: number[]][] {
    return [...this.rules].map(([name, types]) => [name, [...types]]);
  }

  /** @internal The bits of the groups that follow types: of those that hold this one, or of all of them. */
  bitsByType(type?: number): number {
    return [...this.rules].reduce(
      (bits, [name, types]) => bits | (type === undefined || types.has(type) ? this.bit(name) : 0),
      0,
    );
  }

  delete(name: string): void {
    this.bit(name);
    this.set(name, () => false);
    this.bits.delete(name);
  }

  /** A test of whether the particle at an index is in the group. */
  test(name: string): (index: number) => boolean {
    const bit = this.bit(name);
    return (index) => (this.particles.groupMasks[index] & bit) !== 0;
  }

  /** The places of the members in the particle arrays. */
  indices(name: string): Int32Array {
    return this.particles.where(this.test(name));
  }

  /** @internal Each name with its bit in `groupMasks`. */
  entries(): [name: string, bit: number][] {
    return [...this.bits];
  }

  /** @internal Takes back what `entries` gave. The masks come with the particles. */
  restore(entries: Iterable<readonly [name: string, bit: number]>): void {
    this.bits = new Map([['all', 1], ...entries]);
    this.rules = new Map();
  }

  /** @internal For what makes no sense without members. */
  filledBit(name: string): number {
    const bit = this.bit(name);
    if (this.particles.groupMasks.some((mask) => mask & bit)) return bit;
    throw new LamellaError(
      `the group "${name}" is empty`,
      'Check its definition, and that it comes after the particles.',
    );
  }

  /** @internal */
  bit(name: string): number {
    const bit = this.bits.get(name);
    if (bit) return bit;
    throw new LamellaError(`there is no group "${name}"`, `Define it first, or use one of: ${this.names.join(', ')}.`);
  }

  private freeBit(): number {
    const taken = [...this.bits.values()].reduce((all, bit) => all | bit);
    if (this.bits.size < MAX_GROUPS) return ~taken & (taken + 1);
    throw new LamellaError(`there are ${MAX_GROUPS} groups already`, 'Delete one that is no longer needed.');
  }
}
