import type { BilayerProperties } from './bilayer/bilayer.js';
import type { PropagatorName } from './model/description.js';
import type { LinearResponse } from './response/linear-response.js';
import type { FieldSnapshot, Geometry } from './snapshot.js';
import type { FieldState } from './solver.js';

export const RESULT_HEADER = { format: 'lamella-field-result', version: 1, method: 'scft' } as const;

export interface SweepPoint extends FieldState {
  /** The numbers that are swept, by their paths. */
  readonly values: Readonly<Record<string, number>>;
}

/** The state is the last of a sweep. `converged` is true only if all that the model asks for is there. */
export interface FieldResult extends FieldState {
  readonly format: 'lamella-field-result';
  readonly version: 1;
  readonly method: 'scft';
  readonly geometry: Geometry;
  readonly lattice?: string;
  /** Nodes along each edge. */
  readonly mesh: readonly number[];
  readonly propagator: PropagatorName;
  readonly step: number;
  /** Estimates of what the step along the contour, and the spacing of a line, do to the free energy. */
  readonly stepError?: number;
  readonly meshError?: number;
  /** Of lamellae that were asked for by name, without walls or posts. */
  readonly period?: number;
  /** The uniform melt is unstable to waves of this wavenumber once every chi is `factor` times as large. */
  readonly spinodal?: { readonly factor: number; readonly wavenumber: number };
  /** The total density midway between walls, and the depth that the melt lacks at each. */
  readonly film?: { readonly centralDensity: number; readonly depletion: number };
  /** Of stiff blocks that attract each other: the mean of (3 cos^2 - 1) / 2 about the normal. */
  readonly nematicOrder?: number;
  readonly sweep?: readonly SweepPoint[];
  readonly response?: LinearResponse;
  readonly bilayer?: BilayerProperties;
  readonly warnings: readonly string[];
  readonly snapshot: FieldSnapshot;
}
