/** Particles that change their type, appear and vanish in the middle of a step. Types are counted from 0 here. */
import { LamellaError } from '../errors.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Point } from '../system/box.js';
import { MAX_ID, vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { ForceContext, IntegratorStage } from './contracts.js';
import type { Operation } from './operations.js';

export interface Transmutations {
  /** A particle of the first type can become one of the second. */
  readonly links: readonly (readonly [from: number, to: number])[];
  /** The types whose particles can appear or vanish, and how many more particles there may be in a run. */
  readonly transient?: readonly number[];
  readonly room?: number;
}

/** For each type, itself and all that a chain of changes leads to or from. */
export function kinOf(typeCount: number, links: Transmutations['links']): number[][] {
  const kin = Array.from({ length: typeCount }, (_, type) => [type]);
  for (const [from, to] of links) {
    const joined = [...new Set([...kin[from], ...kin[to]])].sort((a, b) => a - b);
    for (const type of joined) kin[type] = joined;
  }
  return kin;
}

const transmutationsOf = (stages: readonly IntegratorStage[], system: System): Transmutations[] =>
  stages.flatMap((stage) => stage.transmutations?.(system) ?? []);

export function linksOf(
  stages: readonly IntegratorStage[],
  system: System,
): Pick<ForceContext, 'reacts' | 'kin'> & { room?: number } {
  const all = transmutationsOf(stages, system);
  const [kin, transient] = [
    kinOf(
      system.typeCount,
      all.flatMap(({ links }) => links),
    ),
    all.flatMap((each) => each.transient ?? []),
  ];
  const room = transient.length > 0 ? Math.max(...all.map((each) => each.room ?? 0)) : undefined;
  return { kin, room, reacts: kin.map((own, type) => own.length > 1 || transient.includes(type)) };
}

/** Returns what puts the particles back as they are, if the stages change more of them than a run hands back at its end. */
export function backUp(stages: readonly IntegratorStage[], system: System): (() => void) | undefined {
  const all = transmutationsOf(stages, system);
  if (all.length === 0) return undefined;
  return system.particles.backUp(all.some(({ transient }) => transient?.length) ? undefined : ['types', 'groupMasks']);
}

/** The type of a slot whose particle has vanished in this step. */
export const VANISHED = -1;

/**
 * Changes are made to the sorted particles, and show at once. New ones take the slots after the last, and are in no bin.
 * Those that have vanished keep their slots until `commit`.
 */
export class Population {
  /** The slots in use. */
  used = 0;
  private born: { mask: number; image: Point }[] = [];
  private vanished: number[] = [];
  private typeBits: number[] = [];
  private ruledBits = 0;
  private needsSort = false;

  constructor(
    readonly context: ForceContext,
    private readonly sorting: (program: Program) => Phase[],
  ) {}

  /** The operations of an action that changes the population. It is not called at a set-up. */
  changing(isDue: () => boolean, change: () => void | Promise<void>): Operation[] {
    const act = (): void | Promise<void> => {
      const { system, space } = this.context;
      this.needsSort = false;
      if (!isDue()) return undefined;
      this.used = space.store.count;
      this.ruledBits = system.groups.bitsByType();
      this.typeBits.length = 0;
      return change();
    };
    const compile = (program: Program): Phase[] =>
      this.sorting(program).map(({ section, run }) => ({ section, run: () => (this.needsSort ? run() : undefined) }));
    return [
      { act, reads: { particles: true }, section: 'React' },
      ...(this.context.space.store.isResizable ? [{ compile }] : []),
    ];
  }

  private maskAs(type: number, mask: number): number {
    this.typeBits[type] ??= this.context.system.groups.bitsByType(type + 1);
    return (mask & ~this.ruledBits) | this.typeBits[type];
  }

  maskAt(slot: number): number {
    const { count, indexAt } = this.context.space.store;
    return slot < count ? this.context.system.particles.groupMasks[indexAt[slot]] : this.born[slot - count].mask;
  }

  imageAt(slot: number): Point {
    const { count, indexAt, images } = this.context.space.store;
    return slot < count ? vectorAt(images, indexAt[slot]) : this.born[slot - count].image;
  }

  retype(slot: number, type: number): void {
    const [{ store }, { particles }] = [this.context.space, this.context.system];
    const mask = this.maskAs(type, this.maskAt(slot));
    store.populations[store.typeAt[slot]]--;
    store.populations[type]++;
    if (slot >= store.count) {
      store.typeAt[slot] = type;
      this.born[slot - store.count].mask = mask;
      return;
    }
    particles.types[store.indexAt[slot]] = type + 1;
    particles.groupMasks[store.indexAt[slot]] = mask;
    store.retype(slot, type);
  }

  /** Friction sees the same change. */
  setVelocity(slot: number, velocity: Point): void {
    const { velocity: own, predictedVelocity } = this.context.space.store;
    for (let at = 4 * slot; at < 4 * slot + 3; at++) {
      if (predictedVelocity) predictedVelocity.sorted[at] += velocity[at & 3] - own.sorted[at];
      own.sorted[at] = velocity[at & 3];
    }
  }

  remove(slot: number): void {
    const { store } = this.context.space;
    store.populations[store.typeAt[slot]]--;
    store.typeAt[slot] = VANISHED;
    this.vanished.push(slot);
  }

  /** Returns its slot. It is in the groups of the mask, apart from those that go by type. */
  add(type: number, place: { position: Point; image: Point }, velocity: Point, mask: number): number {
    const [{ store }, slot] = [this.context.space, this.used];
    if (slot >= store.capacity) {
      throw new LamellaError(
        `on step ${this.context.clock.step} reactions have made more than the ${store.capacity} particles that this run has room for`,
        'If that is meant, give the reactions more "room", or divide the run: each part has room to double.',
      );
    }
    this.used++;
    this.born.push({ mask: this.maskAs(type, mask), image: place.image });
    store.typeAt[slot] = type;
    store.populations[type]++;
    store.position.sorted.set(place.position, 4 * slot);
    for (const records of [store.velocity, store.predictedVelocity]) records?.sorted.set([...velocity, 0], 4 * slot);
    return slot;
  }

  /** Brings the system and the store up to date. New particles get ids from `firstId` on. Returns the next one. */
  commit(firstId: number): number {
    if (this.born.length + this.vanished.length === 0) return firstId;
    const [{ store, grid, geometry }, { particles }] = [this.context.space, this.context.system];
    const { count, typeAt, indexAt } = store;
    let [nextId, length] = [Math.max(firstId, (particles.ids.at(-1) ?? 0) + 1), 0];
    const removed = Int32Array.from(
      this.vanished.filter((slot) => slot < count),
      (slot) => indexAt[slot],
    ).sort();
    const kept = new Int32Array(this.used - this.vanished.length);
    for (let slot = 0; slot < this.used; slot++) if (typeAt[slot] !== VANISHED) kept[length++] = slot;
    const newSlots = kept.subarray(count - removed.length);
    if (nextId + newSlots.length > MAX_ID) {
      throw new LamellaError('reactions have used up the particle ids', 'Number the particles anew between runs.');
    }
    particles.remove(removed);
    for (const slot of newSlots) {
      particles.push({ type: typeAt[slot] + 1, position: [0, 0, 0], id: nextId++ });
      particles.groupMasks[particles.count - 1] = this.born[slot - count].mask;
    }
    store.restage(removed, kept);
    for (const [place, slot] of newSlots.entries()) {
      store.images.set(this.born[slot - count].image, 3 * (count - removed.length + place));
    }
    grid.particles = store.count;
    grid.setBox(geometry.box);
    [this.born, this.vanished, this.needsSort] = [[], [], true];
    return nextId;
  }
}
