import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { constant, type Expr } from '../../src/kernel/expr.js';

const weight = (r: Expr, cutoff: Expr): Expr => constant(1).sub(r.div(cutoff));

/**
 * Dissipative particle dynamics (Groot and Warren 1997). With w = 1 - r / rc, the energy is a rc w^2 / 2 and the
 * friction is gamma w^2.
 */
export const dpd: PairPotential<'a' | 'gamma'> = definePairPotential({
  name: 'dpd',
  parameters: { a: 'real', gamma: 'nonNegative' },
  energy: (r, { a, cutoff }) => a.mul(cutoff).mul(weight(r, cutoff).pow(2)).div(2),
  friction: (r, { gamma, cutoff }) => ({ gamma, weight: weight(r, cutoff) }),
  skipsCoincident: true,
});

/** The friction and noise of DPD alone: a thermostat that conserves momentum (Soddemann, Dunweg and Kremer 2003). */
export const dpdThermostat: PairPotential<'gamma'> = definePairPotential({
  name: 'dpd/tstat',
  parameters: { gamma: 'nonNegative' },
  friction: (r, { gamma, cutoff }) => ({ gamma, weight: weight(r, cutoff) }),
});
