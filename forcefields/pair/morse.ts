import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { exp } from '../../src/kernel/expr.js';

/** d0 [exp(-2 alpha (r - r0)) - 2 exp(-alpha (r - r0))] (Morse 1929). */
export const morse: PairPotential<'d0' | 'alpha' | 'r0'> = definePairPotential({
  name: 'morse',
  parameters: { d0: 'real', alpha: 'real', r0: 'real' },
  energy: (r, { d0, alpha, r0 }) => {
    const decay = exp(alpha.mul(r0.sub(r)));
    return d0.mul(decay).mul(decay.sub(2));
  },
});
