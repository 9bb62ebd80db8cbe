import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';

/** k (chi - chi0)^2, with chi0 in degrees and k for each radian squared. There is no factor of one half. */
export const harmonicImproper: TorsionPotential<'k' | 'chi0'> = defineTorsionPotential({
  name: 'harmonic',
  parameters: { k: 'real', chi0: 'real' },
  energy: ({ phi }, { k, chi0 }) => k.mul(phi.sub(chi0.mul(Math.PI / 180)).pow(2)),
});
