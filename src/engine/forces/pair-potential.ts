import type { Expr } from '../../kernel/expr.js';
import type { Potential, Symbols, Values } from './parameters.js';

/** How the values for two like pairs combine into one for the unlike pair. */
export interface Mixer {
  length(a: number, b: number): number;
  energy(a: number, b: number, lengthA?: number, lengthB?: number): number;
}

export interface PairPotential<K extends string = string> extends Potential<K> {
  /** The energy at a distance `r` within the cutoff. The force is derived from it. */
  energy?(r: Expr, parameters: Symbols<K | 'cutoff'>): Expr;
  /** A drag of gamma x weight^2 along the line of centres. The engine adds the noise that balances it. */
  friction?(r: Expr, parameters: Symbols<K | 'cutoff'>): { readonly gamma: Expr; readonly weight: Expr };
  /** Without this, every pair of types needs its own coefficients. */
  mix?(a: Values<K>, b: Values<K>, mixer: Mixer): Values<K>;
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
    length: (a, b) => ((a ** 6 + b ** 6) / 2) ** (1 / 6),
    energy: (a, b, lengthA = 1, lengthB = 1) =>
      (2 * geometricMean(a, b) * (lengthA * lengthB) ** 3) / (lengthA ** 6 + lengthB ** 6 || 1),
  },
};
