import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { constant, type Expr, max } from '../../src/kernel/expr.js';
import { dpd } from './dpd.js';

type Frictions = 'gamma' | 'gammaT' | 'ws' | 'wsT';

/** Rounding must not take the base of a power below zero. */
const weight = (r: Expr, cutoff: Expr, power: Expr): Expr => max(constant(1).sub(r.div(cutoff)), 1e-30).pow(power);

/**
 * A thermostat with the friction gamma w^(2 ws) along each pair and gammaT w^(2 wsT) across it, where w = 1 - r / rc.
 * The second sets the viscosity (Junghans, Praprotnik and Kremer 2008).
 */
export const transverseDpdThermostat: PairPotential<Frictions> = definePairPotential({
  name: 'dpd/ext/tstat',
  parameters: { gamma: 'nonNegative', gammaT: 'nonNegative', ws: 'nonNegative', wsT: 'nonNegative' },
  friction: (r, { gamma, ws, cutoff }) => ({ gamma, weight: weight(r, cutoff, ws) }),
  transverseFriction: (r, { gammaT, wsT, cutoff }) => ({ gamma: gammaT, weight: weight(r, cutoff, wsT) }),
});

/** The same, with the repulsion of DPD. */
export const transverseDpd: PairPotential<'a' | Frictions> = definePairPotential<'a' | Frictions>({
  name: 'dpd/ext',
  parameters: { a: 'real', ...transverseDpdThermostat.parameters },
  energy: dpd.energy,
  friction: transverseDpdThermostat.friction,
  transverseFriction: transverseDpdThermostat.transverseFriction,
  skipsCoincident: true,
});
