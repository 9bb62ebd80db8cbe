import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import type { Expr } from '../../src/kernel/expr.js';

/** 4 epsilon [(sigma / r)^12 - (sigma / r)^6]. */
export function lennardJonesEnergy(r: Expr, epsilon: Expr, sigma: Expr): Expr {
  const ratio = sigma.div(r);
  return epsilon.mul(4).mul(ratio.pow(12).sub(ratio.pow(6)));
}

/** The 12-6 potential (Lennard-Jones 1931). */
export const lennardJones: PairPotential<'epsilon' | 'sigma'> = definePairPotential({
  name: 'lj/cut',
  parameters: { epsilon: 'real', sigma: 'nonNegative' },
  energy: (r, { epsilon, sigma }) => lennardJonesEnergy(r, epsilon, sigma),
  mix: (a, b, mixer) => ({
    epsilon: mixer.energy(a.epsilon, b.epsilon, a.sigma, b.sigma),
    sigma: mixer.length(a.sigma, b.sigma),
  }),
});
