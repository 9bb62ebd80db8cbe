import * as Portable from '../../src/portable/math.js';

export interface ChainOptions {
  readonly length: number;
  /** Each half step is taken in this many parts. */
  readonly loops: number;
  /** Damps its oscillations, at the cost of the ensemble. */
  readonly drag: number;
  readonly damping: number;
}

/** A Nose-Hoover chain (Martyna, Klein and Tuckerman 1992), split as by Martyna, Tuckerman, Tobias and Klein (1996). */
export class Chain {
  /** The positions, then the velocities. */
  readonly state: Float64Array;
  private readonly velocities: Float64Array;
  private readonly masses: Float64Array;
  private readonly accelerations: Float64Array;

  constructor(private readonly options: ChainOptions) {
    const { length } = options;
    this.state = new Float64Array(2 * length);
    this.velocities = this.state.subarray(length);
    this.masses = new Float64Array(length);
    this.accelerations = new Float64Array(length);
  }

  /** The first link weighs as much as `weight` of the others. */
  setMasses(kT: number, weight: number): void {
    this.masses.fill(kT * this.options.damping ** 2);
    if (this.masses.length > 0) this.masses[0] *= weight;
  }

  resetAccelerations(kT: number): void {
    for (let link = 1; link < this.masses.length; link++) this.accelerate(link, kT);
  }

  private accelerate(link: number, kT: number): void {
    const { masses, velocities } = this;
    this.accelerations[link] = (masses[link - 1] * velocities[link - 1] ** 2 - kT) / masses[link];
  }

  /** Advances by half of a time step. Returns the factor on the velocities that it is coupled to. */
  halfStep(twiceKinetic: number, freedoms: number, kT: number, timestep: number): number {
    const { state, velocities, accelerations, masses } = this;
    const { length, loops, drag, damping } = this.options;
    if (length === 0 || !(masses[0] > 0)) return 1;
    const [time, dragFactor] = [timestep / 2 / loops, 1 - (timestep * drag) / (damping * loops)];
    const kick = (link: number, damped: number): void => {
      const friction = Portable.exp((-time / 4) * (velocities[link + 1] ?? 0));
      velocities[link] = (velocities[link] * friction + (accelerations[link] * time) / 2) * damped * friction;
    };
    let factor = 1;
    const accelerateFirst = (): void => {
      accelerations[0] = (twiceKinetic * factor ** 2 - freedoms * kT) / masses[0];
    };
    for (let loop = 0; loop < loops; loop++) {
      accelerateFirst();
      for (let link = length - 1; link >= 0; link--) kick(link, dragFactor);
      factor *= Portable.exp(-time * velocities[0]);
      for (let link = 0; link < length; link++) state[link] += time * velocities[link];
      accelerateFirst();
      for (let link = 0; link < length; link++) {
        if (link > 0) this.accelerate(link, kT);
        kick(link, 1);
      }
    }
    return factor;
  }

  energy(freedoms: number, kT: number): number {
    const { state, velocities, masses } = this;
    return masses.reduce(
      (total, mass, link) =>
        total + (link === 0 ? freedoms : 1) * kT * state[link] + (mass * velocities[link] ** 2) / 2,
      0,
    );
  }
}
