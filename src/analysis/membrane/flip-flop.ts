/** Counts the lipids that cross from one leaflet to the other. */
import type { Estimate } from '../block-statistics.js';
import type { Seating } from './lipids.js';

/**
 * A crossing counts once the lipid is seated on the other side, so that one which hovers in the middle counts at most
 * once. One that leaves the membrane starts afresh, since it may come back round the periodic box.
 */
export class FlipFlops {
  events = 0;
  /** The sum over lipids of the steps for which each was watched. */
  private exposure = 0;
  private readonly homes: Int8Array;
  private lastStep: number | undefined;
  /** The most lipids that crossed between two frames, as a share of all. */
  busiest = 0;

  constructor(lipids: number) {
    this.homes = new Int8Array(lipids);
  }

  /** Forgets the leaflets, as after a frame without a membrane. */
  interrupt(): void {
    this.homes.fill(0);
  }

  add(step: number, { sides, seated }: Seating): void {
    const { homes, lastStep = step } = this;
    // Runs that were joined into one file may repeat a step, or start again.
    if (step < lastStep) this.interrupt();
    const before = this.events;
    for (let lipid = 0; lipid < homes.length; lipid++) {
      if (sides[lipid] === 0) homes[lipid] = 0;
      if (homes[lipid] !== 0) this.exposure += step - lastStep;
      if (!seated[lipid]) continue;
      if (homes[lipid] === -sides[lipid]) this.events++;
      homes[lipid] = sides[lipid];
    }
    this.busiest = Math.max(this.busiest, (this.events - before) / homes.length);
    this.lastStep = step;
  }

  /** For one lipid in a unit of time, with the error of a Poisson count. With no event it is that of one. */
  rate(timestep: number): Estimate {
    const time = this.exposure * timestep || Number.NaN;
    return { value: this.events / time, error: Math.sqrt(Math.max(1, this.events)) / time };
  }
}
