import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';

/** k (r^2 - r0^2)^2. There is no factor of one quarter. */
export const gromosBond: BondPotential<'k' | 'r0'> = defineBondPotential({
  name: 'gromos',
  parameters: { k: 'real', r0: 'real' },
  energy: (r, { k, r0 }) => k.mul(r.pow(2).sub(r0.pow(2)).pow(2)),
});
