import type { Expr } from '../../kernel/expr.js';
import * as Portable from '../../portable/math.js';
import type { Potential, Symbols, Values } from './parameters.js';

/** How the values for two like pairs combine into one for the unlike pair. */
export interface Mixer {
  length(a: number, b: number): number;
  energy(a: number, b: number, lengthA?: number, lengthB?: number): number;
}

/** A drag of gamma x weight^2 times the relative velocity. The engine adds the noise that balances it. */
export interface Friction {
  readonly gamma: Expr;
  readonly weight: Expr;
}

export interface PairPotential<K extends string = string> extends Potential<K> {
  /**
   * The energy at a distance `r` within the cutoff. The force is its slope in `r`, at a fixed `density`, which is the sum
   * of the local densities at the two particles.
   */
  energy?(r: Expr, parameters: Symbols<K | 'cutoff'>, density: Expr): Expr;
  /** Along the line of centres. */
  friction?(r: Expr, parameters: Symbols<K | 'cutoff'>): Friction;
  /** At right angles to the line of centres, beside `friction`. */
  transverseFriction?(r: Expr, parameters: Symbols<K | 'cutoff'>): Friction;
  /** What a neighbour of unit mass adds to the local density, for the potentials that this is overlaid with. */
  density?(r: Expr, parameters: Symbols<K | 'cutoff'>): Expr;
  /** Where the force ends, if not at the cutoff. */
  range?(values: Values<K | 'cutoff'>): number;
  /** The distance below which the energy is not known. A closer pair stops the run. */
  closest?(parameters: Symbols<K>): Expr;
  /** The integral of r^2 times the energy, from where the force ends to infinity. */
  tail?(values: Values<K | 'cutoff'>): number;
  /** Throws a LamellaError for values that do not suit the cutoff. */
  checkCutoff?(values: Values<K | 'cutoff'>): void;
  /** Without this, every pair of types needs its own coefficients. */
  mix?(a: Values<K>, b: Values<K>, mixer: Mixer): Values<K>;
  /**
   * Makes the energy that of two unit charges in a vacuum, such as 1 / r. With `cut` it ends at the cutoff. With `long` it
   * is 1 / r beyond that, and needs `ewald` or `pppm`.
   */
  readonly charges?: 'cut' | 'long';
  /** @internal Alpha, if the energy is erf(alpha r) / r. For points it is infinite. */
  gaussian?(values: Values<K | 'cutoff'>): number | undefined;
  /** @internal Whether that holds at any distance. */
  readonly ignoresCutoff?: boolean;
  /** @internal 1 / r less the energy, if that stands for the far charges. It has no special weight, and acts at r = 0 too. */
  screening?(r: Expr, parameters: Symbols<K | 'cutoff'>): Expr;
  /** Whether particles in the same place count no energy. They never feel a force. */
  readonly skipsCoincident?: boolean;
}

/** Infers the names of the parameters, so that formulas and coefficients are checked against them. */
export const definePairPotential = <K extends string>(potential: PairPotential<K>): PairPotential<K> => potential;

export type MixingRule = 'geometric' | 'arithmetic' | 'sixthpower';

const geometricMean = (a: number, b: number): number => Math.sqrt(a * b);

/** @internal */
export const MIXERS: Record<MixingRule, Mixer> = {
  geometric: { length: geometricMean, energy: geometricMean },
  arithmetic: { length: (a, b) => (a + b) / 2, energy: geometricMean },
  // Waldman and Hagler (1993).
  sixthpower: {
    length: (a, b) => Portable.pow((Portable.pow(a, 6) + Portable.pow(b, 6)) / 2, 1 / 6),
    energy: (a, b, lengthA = 1, lengthB = 1) =>
      (2 * geometricMean(a, b) * Portable.pow(lengthA * lengthB, 3)) /
      (Portable.pow(lengthA, 6) + Portable.pow(lengthB, 6) || 1),
  },
};
