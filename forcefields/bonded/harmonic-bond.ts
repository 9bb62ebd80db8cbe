import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';

/** k (r - r0)^2. There is no factor of one half. */
export const harmonicBond: BondPotential<'k' | 'r0'> = defineBondPotential({
  name: 'harmonic',
  parameters: { k: 'real', r0: 'nonNegative' },
  energy: (r, { k, r0 }) => k.mul(r.sub(r0).pow(2)),
});
