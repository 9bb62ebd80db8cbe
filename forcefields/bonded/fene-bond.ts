import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';
import { constant, type Expr, floored, ifLess, log } from '../../src/kernel/expr.js';
import * as Portable from '../../src/portable/math.js';
import { lennardJonesEnergy } from '../pair/lennard-jones.js';

/** 1 - (r / r0)^2 is held above this, so that an overstretched bond pulls back with a finite force. */
const LEAST_SLACK = 0.1;

export const feneLimits = ({ r0 }: { readonly r0: Expr }): { strained: Expr; broken: Expr } => ({
  strained: r0.mul(Math.sqrt(1 - LEAST_SLACK)),
  broken: r0.mul(2),
});

/** -k r0^2 ln[1 - (r / r0)^2] / 2, plus the repulsive part of Lennard-Jones (Kremer and Grest 1990). */
export const feneBond: BondPotential<'k' | 'r0' | 'epsilon' | 'sigma'> = defineBondPotential({
  name: 'fene',
  parameters: { k: 'real', r0: 'positive', epsilon: 'real', sigma: 'nonNegative' },
  energy: (r, { k, r0, epsilon, sigma }) => {
    const slack = floored(constant(1).sub(r.div(r0).pow(2)), LEAST_SLACK);
    const core = ifLess(
      r.pow(2),
      sigma.pow(2).mul(Portable.pow(2, 1 / 3)),
      lennardJonesEnergy(r, epsilon, sigma).add(epsilon),
      0,
    );
    return k.mul(r0.pow(2)).mul(log(slack)).div(-2).add(core);
  },
  limits: feneLimits,
  specialWeights: [0, 1, 1],
});
