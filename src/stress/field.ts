/** A stress field as it is stored and analysed. */
import type { Point } from '../system/box.js';
import type { GridShape } from './binning.js';
import type { Decomposition } from './decompositions.js';
import type { Smoothing } from './smooth/kernels.js';
import type { Deformation } from './smooth/strain-gauge.js';

export interface FieldDescription {
  readonly shape: GridShape;
  readonly dimension: number;
  readonly periodic: readonly boolean[];
  readonly units: string;
  /** Pressure units in one energy / volume. */
  readonly pressurePerEnergyDensity: number;
  readonly typeCount: number;
  readonly group: string;
  /** The group that frames were centred on. */
  readonly center: string | undefined;
  readonly decomposition: Decomposition;
  readonly halfStep: boolean;
  readonly streamingSubtracted: boolean;
  /** Present for the values of a smooth field at the centres of the cells. */
  readonly smoothing?: Smoothing;
  /** Present if blocks have a displacement and a strain. */
  readonly strained?: true;
}

/** Means over some frames. Arrays run over the cells, with z fastest, and within a cell over components or types. */
export interface FieldBlock extends Partial<Deformation> {
  /** Of the last frame. */
  readonly step: number;
  readonly frames: number;
  readonly lo: Point;
  readonly lengths: Point;
  readonly tilt: Point;
  /** The longest range of the pair forces. */
  readonly cutoff: number;
  /** How many bonded terms had their central forces capped, in all frames together. */
  readonly capped: number;
  /** What stood in for missing velocities, or NaN. */
  readonly assumedTemperature: number;
  /** The tensor of the whole box, for the same terms. */
  readonly globalPressure: readonly number[];
  /** By term. */
  readonly pressure: ReadonlyMap<string, Float64Array>;
  readonly density: Float64Array;
  /** The number density of the centred group. */
  readonly centerDensity: Float64Array;
  readonly velocity: Float64Array;
}

export interface StressField {
  readonly description: FieldDescription;
  readonly blockCount: number;
  block(place: number): FieldBlock;
}

/** Why a field need not be in mechanical balance, if there is a reason. */
export function imbalanceOf({ decomposition, group }: FieldDescription): string | undefined {
  if (decomposition !== 'central') return `the ${decomposition} decomposition is unbalanced`;
  return group === 'all' ? undefined : `it holds only the share of the group "${group}", which is unbalanced`;
}
