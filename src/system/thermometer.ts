import type { Triple } from '../kernel/vector.js';
import type { Box } from './box.js';
import type { ParticleArrays } from './particles.js';
import type { System } from './system.js';

/** The particles, and the box that they are in. */
export interface Configuration extends ParticleArrays {
  readonly box: Box;
}

/** Motion that is not heat. */
export interface Streaming {
  /** Three numbers for each particle, in order of id. */
  readonly velocities: Float64Array;
  /** The degrees of freedom that are left, if not those that the thermometer gives. */
  readonly freedoms?: number;
}

/** Says which motion counts as heat. Thermostats act on that motion alone. */
export interface Thermometer {
  readonly group: string;
  /** The components of velocity that count. All, by default. */
  readonly axes?: Triple<boolean>;
  /** Degrees of freedom that are taken away. By default momentum takes one on each axis. */
  readonly constraints?: number;
  /** `box` is the flow that a deforming box sets up. */
  readonly streaming?: 'box' | ((state: Configuration, system: System) => Streaming);
}

/** @internal Constraints are shared out evenly over the axes. */
export function freedomsOf({ axes, constraints }: Thermometer, members: number, box: Box): number {
  const counted = box.axes.filter((axis) => axes?.[axis] ?? true).length;
  return counted * (members - (constraints ?? box.dimension) / box.dimension);
}
