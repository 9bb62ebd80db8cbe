import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { exp } from '../../src/kernel/expr.js';

/** a exp(-kappa r) / r: the screened repulsion of charged colloids. */
export const yukawa: PairPotential<'a' | 'kappa'> = definePairPotential({
  name: 'yukawa',
  parameters: { a: 'real', kappa: 'real' },
  energy: (r, { a, kappa }) => a.mul(exp(kappa.neg().mul(r))).div(r),
  mix: (first, second, mixer) => ({ a: mixer.energy(first.a, second.a), kappa: (first.kappa + second.kappa) / 2 }),
});
