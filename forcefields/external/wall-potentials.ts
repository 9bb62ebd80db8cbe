import type { Potential, Symbols } from '../../src/engine/forces/parameters.js';
import { type Expr, exp } from '../../src/kernel/expr.js';
import { lennardJonesEnergy } from '../pair/lennard-jones.js';

export interface WallPotential<K extends string = string> extends Potential<K> {
  /** At a distance `r` from the wall. It is shifted to zero at the cutoff. */
  energy(r: Expr, parameters: Symbols<K | 'cutoff'>): Expr;
}

type SizedWall = WallPotential<'epsilon' | 'sigma'>;
const parameters = { epsilon: 'real', sigma: 'nonNegative' } as const;

/** 4 epsilon [(sigma / r)^12 - (sigma / r)^6]. */
export const lennardJonesWall: SizedWall = {
  name: 'lj126',
  parameters,
  energy: (r, { epsilon, sigma }) => lennardJonesEnergy(r, epsilon, sigma),
};

/** epsilon [2/15 (sigma / r)^9 - (sigma / r)^3]: a half space of Lennard-Jones particles. */
export const halfSpaceWall: SizedWall = {
  name: 'lj93',
  parameters,
  energy: (r, { epsilon, sigma }) =>
    epsilon.mul(
      sigma
        .div(r)
        .pow(9)
        .mul(2 / 15)
        .sub(sigma.div(r).pow(3)),
    ),
};

/** The 10-4-3 potential of a stack of planes (Steele 1973), with their spacing at sigma / sqrt(2). */
export const steeleWall: SizedWall = {
  name: 'lj1043',
  parameters,
  energy: (r, { epsilon, sigma }) => {
    const deeper = sigma
      .div(r.add(sigma.mul(0.61 / Math.SQRT2)))
      .pow(3)
      .mul(Math.SQRT2 / 3);
    return epsilon.mul(2 * Math.PI).mul(sigma.div(r).pow(10).mul(0.4).sub(sigma.div(r).pow(4)).sub(deeper));
  },
};

/** epsilon (r - cutoff)^2. */
export const harmonicWall: WallPotential<'epsilon'> = {
  name: 'harmonic',
  parameters: { epsilon: 'real' },
  energy: (r, { epsilon, cutoff }) => epsilon.mul(r.sub(cutoff).pow(2)),
};

/** d0 [exp(-2 alpha (r - r0)) - 2 exp(-alpha (r - r0))] (Morse 1929). */
export const morseWall: WallPotential<'d0' | 'alpha' | 'r0'> = {
  name: 'morse',
  parameters: { d0: 'real', alpha: 'real', r0: 'nonNegative' },
  energy: (r, { d0, alpha, r0 }) => {
    const decay = exp(alpha.mul(r0.sub(r)));
    return d0.mul(decay.mul(decay.sub(2)));
  },
};
