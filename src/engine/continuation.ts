import type { Box } from '../system/box.js';
import type { Saved } from './saved.js';

/**
 * What a set-up needs, beside the system, to arrive at the very forces that the last step had. Friction saw velocities
 * of the half step, and sums follow the order of storage. Vectors are in order of id.
 */
export interface Continuation {
  /** The index of the particle in each slot. */
  readonly order: Int32Array;
  readonly halfStepVelocities: Float64Array;
  /** What pair friction saw, if that was something else, and whether the flow of the box was taken out of it. */
  readonly predicted?: { readonly velocities: Float64Array; readonly peculiar: boolean };
  /** Where the forces were worked out, if the box has changed since. */
  readonly earlier?: { readonly box: Box; readonly positions: Float64Array };
  /** What forces chose when the run began, such as their meshes. */
  readonly tuning?: readonly Saved[];
}

/** All that a simulation carries from step to step, apart from its system and its stages. */
export interface Progress {
  readonly step: number;
  /** Time is counted from here in whole steps, so that it does not depend on how a run is divided. */
  readonly epoch: { readonly step: number; readonly time: number; readonly timestep: number };
  readonly noiseCounter: number;
  readonly continuation?: Continuation;
}
