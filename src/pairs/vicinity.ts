import { AXES, triple } from '../kernel/vector.js';
import type { Space } from './pair-loop.js';

/** In bins, for each bin along an axis: what covers the rounding of the sort. */
const ROUNDING = 3e-7;

/**
 * The particles that may be within a radius of a point, read from the bins of the sort in plain TypeScript. They are in
 * a fixed number of rows, each cut to a window along x, so a candidate can be drawn at random without listing any.
 */
export class Vicinity {
  /** The number of rows, and no window holds more candidates than `bound`. */
  rows = 0;
  bound = 0;
  /** Bins in a window, and how far it starts before the point, along each axis. */
  private readonly spans = [0, 0, 0];
  private readonly leads = [0, 0, 0];
  private readonly firsts = [0, 0, 0];
  /** The particles that are in no bin, by row of the grid. */
  private readonly extras = new Map<number, number[]>();
  private sortedBound = 0;

  constructor(
    private readonly space: Space,
    readonly radius: number,
  ) {}

  /** To be called after each sort. Without `bounded`, candidates can only be listed. */
  prepare(bounded: boolean): void {
    const [{ counts, repeats }, { widths }] = [this.space.grid.plan, this.space.geometry.box];
    for (const axis of AXES) {
      this.leads[axis] = counts[axis] * ((this.radius * repeats[axis]) / widths[axis] + ROUNDING);
      this.spans[axis] = Math.min(counts[axis], Math.floor(2 * this.leads[axis]) + 2);
    }
    this.rows = this.spans[1] * this.spans[2];
    this.extras.clear();
    this.bound = this.sortedBound = bounded ? this.fullestWindow() : 0;
  }

  private fullestWindow(): number {
    const [{ binStarts }, { bins, plan }] = [this.space.bins, this.space.grid];
    const [nx, span] = [plan.counts[0], this.spans[0]];
    let most = 0;
    for (let row = 0; row < bins; row += nx) {
      const whole = binStarts[row + nx] - binStarts[row];
      if (whole <= most) continue;
      const lastInside = row + nx - span;
      for (let bin = row; bin <= lastInside; bin++) most = Math.max(most, binStarts[bin + span] - binStarts[bin]);
      for (let bin = lastInside + 1; bin < row + nx; bin++)
        most = Math.max(most, whole - binStarts[bin] + binStarts[bin + span - nx]);
    }
    return most;
  }

  /** The bin along an axis that a point is in, if it is moved back by `lead` bins. */
  private binOf(x: number, y: number, z: number, axis: number, lead: number): number {
    const { inverse, lo } = this.space.geometry.box;
    const { counts, repeats } = this.space.grid.plan;
    const row = inverse[axis];
    const periods = (row[0] * (x - lo[0]) + row[1] * (y - lo[1]) + row[2] * (z - lo[2])) * repeats[axis];
    const bin = Math.floor(periods * counts[axis] - lead);
    return bin - counts[axis] * Math.floor(bin / counts[axis]);
  }

  /** Makes a particle that came after the sort a candidate. */
  include(slot: number): void {
    const [x, y, z] = triple((axis) => this.space.store.position.sorted[4 * slot + axis]);
    const row = this.binOf(x, y, z, 2, 0) * this.space.grid.plan.counts[1] + this.binOf(x, y, z, 1, 0);
    const own = this.extras.get(row) ?? [];
    this.extras.set(row, own);
    this.bound = Math.max(this.bound, this.sortedBound + own.push(slot));
  }

  centreOn(x: number, y: number, z: number): void {
    for (let axis = 0; axis < 3; axis++) this.firsts[axis] = this.binOf(x, y, z, axis, this.leads[axis]);
  }

  /** The slot at this place in the window of one of the rows, or -1 past its last. */
  candidate(row: number, place: number): number {
    const { firsts, spans } = this;
    const { binStarts } = this.space.bins;
    const { counts } = this.space.grid.plan;
    const layer = Math.floor(row / spans[1]);
    const gridRow = ((firsts[2] + layer) % counts[2]) * counts[1] + ((firsts[1] + row - layer * spans[1]) % counts[1]);
    const start = gridRow * counts[0];
    const end = firsts[0] + spans[0];
    const slot = binStarts[start + firsts[0]] + place;
    let beyond = slot - binStarts[start + Math.min(end, counts[0])];
    if (beyond < 0) return slot;
    if (end > counts[0]) {
      const wrapped = binStarts[start] + beyond;
      beyond = wrapped - binStarts[start + end - counts[0]];
      if (beyond < 0) return wrapped;
    }
    return this.extras.size > 0 ? (this.extras.get(gridRow)?.[beyond] ?? -1) : -1;
  }

  forCandidates(visit: (slot: number) => void): void {
    for (let row = 0; row < this.rows; row++) {
      for (let place = 0, slot = this.candidate(row, 0); slot >= 0; slot = this.candidate(row, ++place)) visit(slot);
    }
  }
}
