import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';
import { exp } from '../../src/kernel/expr.js';

/** d0 [1 - exp(-alpha (r - r0))]^2 (Morse 1929). */
export const morseBond: BondPotential<'d0' | 'alpha' | 'r0'> = defineBondPotential({
  name: 'morse',
  parameters: { d0: 'real', alpha: 'real', r0: 'nonNegative' },
  energy: (r, { d0, alpha, r0 }) =>
    d0.mul(
      exp(alpha.mul(r0.sub(r)))
        .sub(1)
        .pow(2),
    ),
});
