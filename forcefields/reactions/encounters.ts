import type { Space } from '../../src/pairs/pair-loop.js';
import { Vicinity } from '../../src/pairs/vicinity.js';

/** That of listing a particle's neighbours, in tries. */
const LIST_COST = 8;

/**
 * Draws a neighbour of a particle, so that each within the radius has the chance 1 / `places`. Slow reactions draw from
 * the bins of the sort, and mostly miss. Fast ones would miss many times for each particle, so they list its neighbours.
 */
export class Encounters {
  readonly vicinity: Vicinity;
  private isListing = false;
  private longestList = 0;
  private neighbours = new Int32Array(0);
  private used = 0;
  /** For each slot that is listed, the start and the end of its list. */
  private readonly bounds: Int32Array;
  private readonly listed: number[] = [];

  constructor(
    private readonly space: Space,
    readonly radius: number,
  ) {
    this.vicinity = new Vicinity(space, radius);
    this.bounds = new Int32Array(2 * space.store.slotCapacity);
  }

  get places(): number {
    return this.isListing ? this.longestList : this.vicinity.rows * this.vicinity.bound;
  }

  /** To be called after each sort, with the most tries that a place is to get. Lists would not know new particles. */
  prepare(triesPerPlace: number): void {
    const { vicinity } = this;
    vicinity.prepare(true);
    for (const slot of this.listed) this.bounds[2 * slot + 1] = 0;
    [this.listed.length, this.used, this.longestList] = [0, 1, 0];
    this.isListing = !this.space.store.isResizable && triesPerPlace * vicinity.rows * vicinity.bound > LIST_COST;
  }

  /** For each particle that is to draw, before `places` is read. */
  admit(slot: number): void {
    if (!this.isListing || this.bounds[2 * slot + 1] > 0) return;
    const { vicinity, used } = this;
    if (used + vicinity.rows * vicinity.bound >= this.neighbours.length) {
      const longer = new Int32Array(2 * (used + vicinity.rows * vicinity.bound));
      longer.set(this.neighbours);
      this.neighbours = longer;
    }
    this.used = vicinity.listAround(slot, this.neighbours, used);
    this.bounds[2 * slot] = used;
    this.bounds[2 * slot + 1] = this.used;
    this.listed.push(slot);
    this.longestList = Math.max(this.longestList, this.used - used);
  }

  /** The slot of the neighbour, or -1. `share` is from 0 to 1. */
  draw(slot: number, share: number): number {
    const place = Math.floor(this.places * share);
    if (this.isListing) {
      const at = this.bounds[2 * slot] + place;
      return at < this.bounds[2 * slot + 1] ? this.neighbours[at] : -1;
    }
    const { vicinity, space } = this;
    const points = space.store.position.sorted;
    const row = Math.floor(place / vicinity.bound);
    vicinity.centreOn(points[4 * slot], points[4 * slot + 1], points[4 * slot + 2]);
    const other = vicinity.candidate(row, place - row * vicinity.bound);
    if (other < 0 || other === slot) return -1;
    return space.geometry.box.squaredDistance(points, 4 * slot, points, 4 * other) < this.radius ** 2 ? other : -1;
  }
}
