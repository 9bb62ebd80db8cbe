import { type Population, VANISHED } from '../../src/engine/population.js';

/** The members of a group by type: how many there are of each, and for some types which, so that one can be drawn. */
export class Rosters {
  readonly counts: Int32Array;
  private readonly lists: Int32Array[];
  private readonly isListed: Uint8Array;
  /** Each listed slot's place in its list. */
  private readonly places: Int32Array;

  constructor(
    private readonly population: Population,
    private readonly groupBit: number,
  ) {
    const { system, space } = population.context;
    this.counts = new Int32Array(system.typeCount);
    this.lists = system.masses.map(() => new Int32Array(0));
    this.isListed = new Uint8Array(system.typeCount);
    this.places = new Int32Array(space.store.slotCapacity);
  }

  holds(slot: number): boolean {
    return this.groupBit === 1 || (this.population.maskAt(slot) & this.groupBit) !== 0;
  }

  /** Reads the particles, in the order of their slots. */
  fill(listed: readonly number[]): void {
    const { counts, isListed } = this;
    const { count, typeAt, populations } = this.population.context.space.store;
    isListed.fill(0);
    for (const type of listed) isListed[type] = 1;
    if (this.groupBit !== 1) {
      counts.fill(0);
      for (let slot = 0; slot < count; slot++) this.enter(slot);
      return;
    }
    for (const [type, number] of populations.entries()) counts[type] = isListed[type] ? 0 : number;
    for (let slot = 0; slot < count; slot++) if (isListed[typeAt[slot]]) this.enter(slot);
  }

  enter(slot: number): void {
    const type = this.population.context.space.store.typeAt[slot];
    if (type === VANISHED || !this.holds(slot)) return;
    const place = this.counts[type]++;
    if (!this.isListed[type]) return;
    if (place === this.lists[type].length) {
      const longer = new Int32Array(2 * place + 64);
      longer.set(this.lists[type]);
      this.lists[type] = longer;
    }
    this.lists[type][place] = slot;
    this.places[slot] = place;
  }

  /** For a member, before it is changed. */
  leave(slot: number): void {
    const type = this.population.context.space.store.typeAt[slot];
    const last = --this.counts[type];
    if (!this.isListed[type]) return;
    const moved = this.lists[type][last];
    this.lists[type][this.places[slot]] = moved;
    this.places[moved] = this.places[slot];
  }

  /** `share` is from 0 to 1. */
  pick(type: number, share: number): number {
    return this.lists[type][Math.floor(share * this.counts[type])];
  }
}
