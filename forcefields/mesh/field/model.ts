/**
 * What a force on a mesh is made of. For the sums S_t(k) of exp(-i k . r) over the particles of each type,
 *
 *     W = (1 / 2V) sum over k, t and u of U_tu(k) S_t S_u*  +  the integral of a local functional  +  constants.
 */

import { type Expr, exp } from '../../../src/kernel/expr.js';
import type { Coefficient } from '../../../src/kernel/parameter-table.js';
import * as Portable from '../../../src/portable/math.js';

/** A function of the square of the wave number. */
export interface Shape {
  formula(square: Expr): Expr;
  value(square: number): number;
  slope(square: number): number;
  /** Present if it is a sum of weight x exp(-spread k^2), or very nearly. */
  readonly gaussians?: readonly Gaussian[];
}

export interface Gaussian {
  readonly spread: number;
  readonly weight: number;
}

/** One part of U: a shape times a symmetric matrix. */
export interface Coupling {
  readonly shape: Shape;
  readonly strengths: readonly (readonly Coefficient[])[];
}

export interface LocalFunctional {
  /** For each of its densities, the weight of each type. */
  readonly weights: readonly (readonly number[])[];
  /** The energy in a unit of volume. */
  energy(densities: readonly Expr[]): Expr;
}

export interface FieldModel {
  readonly name: string;
  readonly couplings: readonly Coupling[];
  readonly local?: LocalFunctional;
  /** The width of the Gaussian that smooths the densities, if there is one. */
  readonly filter?: number;
  /** Shapes are nothing past this wave number. */
  readonly reach: number;
  /** For a pair potential, how far it acts. A particle then has no energy with itself. */
  readonly range?: number;
  readonly background?: { readonly byType: readonly number[]; readonly perVolume: number };
}

export const gaussianShape = (spread: number): Shape => ({
  formula: (square) => exp(square.mul(-spread)),
  value: (square) => Portable.exp(-spread * square),
  slope: (square) => -spread * Portable.exp(-spread * square),
  gaussians: [{ spread, weight: 1 }],
});

const DIFFERENCE = 2e-4;

/** k^2 times the Gaussian, which is minus its slope in the spread. */
export const gradientShape = (spread: number): Shape => ({
  formula: (square) => exp(square.mul(-spread)).mul(square),
  value: (square) => square * Portable.exp(-spread * square),
  slope: (square) => (1 - spread * square) * Portable.exp(-spread * square),
  gaussians: [-1, 1].map((side) => ({
    spread: spread * (1 + side * DIFFERENCE),
    weight: -side / (2 * DIFFERENCE * spread),
  })),
});
