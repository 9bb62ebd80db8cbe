/** What chains need of a mesh. Each way to solve the diffusion equation is one of these. */
import { LamellaError } from '../errors.js';
import type { Pending } from '../parallel/team.js';
import type { Point } from '../system/box.js';
import type { Neighbours } from './drift.js';
import type { PartOfKind } from './mixture.js';
import type { FieldSnapshot } from './snapshot.js';

/** A linear map. The two arrays may be the same. */
export type Operator = (from: Float64Array, to: Float64Array) => Pending;

/** Steps of dq/ds = D lap q - w q. */
export interface Stepper {
  setField(field: Float64Array): void;
  /** Steps come in order, and `index` is that of the slice that is filled, from 1. */
  step(from: Float64Array, to: Float64Array, index: number): Pending;
}

/** What one species adds up along its contour. */
export interface Tally {
  /** By type, and then by component of the orientational order. */
  readonly densities: readonly Float64Array[];
  /** One for each of the medium's strains, or none. */
  readonly strains: readonly Float64Array[];
}

/** Carries the weight of a chain along one part, in slices. Both directions are alike. */
export interface Propagator {
  readonly slices: number;
  newSlice(): Float64Array;
  setFields(fields: readonly Float64Array[]): void;
  enter(start: Float64Array, first: Float64Array): Pending;
  step(from: Float64Array, to: Float64Array, index: number): Pending;
  leave(last: Float64Array, end: Float64Array): Pending;
  /** Adds `copies` times what a slice gives with the one that meets it from the other end. */
  collect(index: number, slice: Float64Array, opposite: Float64Array, copies: number, tally: Tally): Pending;
}

/** Arrays with a number at each site. The numbers may be real, complex, or carry a derivative. */
export interface Medium {
  /** Zeros. Only arrays from here may be given to the other members. */
  field(): Float64Array;
  fillWithOne(out: Float64Array): void;
  /** exp(scale x field). */
  exponential(out: Float64Array, field: Float64Array, scale: number): void;
  multiply(out: Float64Array, a: Float64Array, b: Float64Array): Pending;
  /** out += scale a b. */
  accumulate(out: Float64Array, scale: number, a: Float64Array, b: Float64Array): Pending;
  /** For a step of this length along the contour, which spreads a free chain by exp(-spread k^2). */
  stepper(spread: number, length: number): Stepper;
  /** exp(-spread k^2). */
  blur(spread: number): Operator;
  stiffPropagator?(part: PartOfKind<'stiff'>, step: number, firstOrderField: number | undefined): Propagator;
  /** The changes of k^2 with the cell are made of these. */
  readonly strains: readonly Operator[];
}

/** The shape of a cell that may relax. */
export interface Flexible {
  /** Logarithms of lengths, and angles in radians. */
  coordinates: readonly number[];
  /** The derivative by each coordinate, from the mean of each strain. */
  stressFrom(means: readonly number[]): number[];
}

/** A medium of real numbers, with a geometry. */
export interface Space extends Medium, Flexible {
  readonly size: number;
  /** The share of the volume that each site stands for. */
  readonly weights: Float64Array;
  /** Lengths, and angles in degrees. */
  readonly parameters: readonly number[];
  positionOf(site: number): Point;
  /** From a site to a point, or to its nearest image, along the axes for which it has coordinates. */
  distance(site: number, point: readonly number[]): number;
  /** Multiplies each wave by about gain(k^2), which must be positive and monotonic. It only steers an iteration. */
  filter(gain: (k2: number) => number): Operator;
  /** Imposes what symmetry the layout of sites does not. */
  symmetrise(values: Float64Array): void;
  /** The axes along which a pattern may be shifted. If there are any, all weights are the same. */
  readonly freeAxes: readonly Neighbours[];
  /** The mesh on which fields are stored, and values on it. */
  layout(): Layout;
  toNodes(values: Float64Array): Float64Array;
  fromNodes(values: Float64Array): Float64Array;
  /** Takes back all arrays and operators, for another set of chains. */
  release(): void;
  close(): void;
}

export type Layout = Pick<FieldSnapshot, 'geometry' | 'dimension' | 'cell' | 'counts' | 'positions'>;

export function average({ weights }: Pick<Space, 'weights'>, values: Float64Array, factors?: Float64Array): number {
  let total = 0;
  if (factors) for (let site = 0; site < weights.length; site++) total += weights[site] * values[site] * factors[site];
  else for (let site = 0; site < weights.length; site++) total += weights[site] * values[site];
  return total;
}

export const tooLarge = (): LamellaError =>
  new LamellaError(
    'the propagators need more than the 4 GiB that are the limit',
    'Use a coarser mesh, a longer solver.step, or symmetry.',
  );

/** The arithmetic of a real medium in plain TypeScript. */
export abstract class PlainArithmetic {
  abstract readonly size: number;

  field(): Float64Array {
    return new Float64Array(this.size);
  }

  fillWithOne(out: Float64Array): void {
    out.fill(1);
  }

  exponential(out: Float64Array, field: Float64Array, scale: number): void {
    for (let site = 0; site < out.length; site++) out[site] = Math.exp(scale * field[site]);
  }

  multiply(out: Float64Array, a: Float64Array, b: Float64Array): undefined {
    for (let site = 0; site < out.length; site++) out[site] = a[site] * b[site];
  }

  accumulate(out: Float64Array, scale: number, a: Float64Array, b: Float64Array): undefined {
    for (let site = 0; site < out.length; site++) out[site] += scale * a[site] * b[site];
  }

  symmetrise(): void {}
  release(): void {}
  close(): void {}
}
