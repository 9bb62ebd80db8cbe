import { LamellaError } from '../errors.js';
import * as Portable from '../portable/math.js';
import type { Point } from '../system/box.js';
import type { ForceContext } from './contracts.js';

/** For a message, three digits are enough. */
export const rounded = (value: number): number => Number(value.toPrecision(3));

export const recordAt = (records: ArrayLike<number>, slot: number): Point => [
  records[4 * slot],
  records[4 * slot + 1],
  records[4 * slot + 2],
];

/** A blow-up within this many steps of the set-up is blamed on the starting state. */
const EARLY_STEPS = 3;

/** Finds the particle behind an alarm, and the likely cause. */
export class Diagnosis {
  private counterAtSetUp = 0;

  constructor(private readonly context: ForceContext) {}

  noteSetUp(): void {
    this.counterAtSetUp = this.context.clock.noiseCounter;
  }

  runaway(): never {
    const { staged, sorted } = this.context.space.store.velocity;
    // The sweep that moved it has written to one of the two.
    const [first, second] = [staged, sorted].map((records) => {
      const slot = this.slotWithLargest(records);
      return { slot, distance: Portable.hypot(...recordAt(records, slot)) * this.context.timestep };
    });
    const { slot, distance } = Number.isNaN(first.distance) || first.distance >= second.distance ? first : second;
    throw this.blowUp(
      slot,
      Number.isFinite(distance) ? `moved ${rounded(distance)} in one step` : 'has no finite speed',
    );
  }

  infiniteForce(): never {
    throw this.blowUp(this.slotWithLargest(this.context.space.store.force), 'has no finite force');
  }

  escaped(): void {
    const { store, geometry } = this.context.space;
    for (let slot = 0; slot < store.count; slot++) {
      const face = geometry.box.faceCrossedBy(recordAt(store.position.staged, slot));
      if (!face) continue;
      const [nearest, { clock, timestep }] = [this.nearestTo(slot), this.context];
      const walled = nearest && recordAt(store.velocity.sorted, nearest.slot).every((part) => part === 0);
      const how = walled ? `crossed the wall that particle ${this.idAt(nearest.slot)} is part of, and ` : '';
      throw new LamellaError(
        `particle ${this.idAt(slot)} ${how}left the box through its fixed ${face} face on step ${clock.step}`,
        walled
          ? `Soft cores can be passed through. Make the wall denser or more repulsive, relax the starting state, or shorten the time step of ${timestep}.`
          : 'Hold the particles in, enlarge the box, or make that face periodic or shrink-wrapped.',
      );
    }
  }

  private blowUp(slot: number, symptom: string): LamellaError {
    const { clock, timestep } = this.context;
    const nearest = this.nearestTo(slot);
    const early = clock.noiseCounter - this.counterAtSetUp <= EARLY_STEPS;
    const overlap = nearest && `particle ${this.idAt(nearest.slot)} is ${rounded(nearest.distance)} from it`;
    return new LamellaError(
      `the simulation blew up on step ${clock.step}: particle ${this.idAt(slot)} ${symptom}`,
      early && overlap
        ? `This early, the likely cause is an overlap, if it is one that ${overlap}; a soft potential can push ` +
            `overlaps apart. If not, check the coefficients, the time step of ${timestep}, and that the potential ` +
            'has a finite force there in this precision.'
        : `The likely cause is that the time step of ${timestep} is too long for these forces. Shorten it, and ` +
            'check the coefficients and their units.',
    );
  }

  private idAt(slot: number): number {
    return this.context.system.particles.ids[this.context.space.store.indexAt[slot]];
  }

  private slotWithLargest(records: ArrayLike<number>): number {
    let [worst, largest] = [0, -1];
    for (let slot = 0; slot < this.context.space.store.count; slot++) {
      const size = Portable.hypot(...recordAt(records, slot));
      if (!Number.isFinite(size)) return slot;
      if (size > largest) [worst, largest] = [slot, size];
    }
    return worst;
  }

  private nearestTo(origin: number): { slot: number; distance: number } | undefined {
    const { store, geometry } = this.context.space;
    const centre = recordAt(store.position.sorted, origin);
    let nearest: { slot: number; distance: number } | undefined;
    for (let slot = 0; slot < store.count; slot++) {
      const distance = Portable.hypot(...geometry.box.separation(centre, recordAt(store.position.sorted, slot)));
      if (slot !== origin && distance < (nearest?.distance ?? Infinity)) nearest = { slot, distance };
    }
    return nearest;
  }
}
