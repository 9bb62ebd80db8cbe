import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';
import { floor } from '../../src/kernel/expr.js';

const TURN = 2 * Math.PI;

/** k (phi - phi0)^2, the shorter way round. phi0 is in degrees, with the sign of IUPAC. There is no factor of one half. */
export const quadraticDihedral: TorsionPotential<'k' | 'phi0'> = defineTorsionPotential({
  name: 'quadratic',
  parameters: { k: 'real', phi0: 'real' },
  energy({ signedPhi }, { k, phi0 }) {
    const away = signedPhi.sub(phi0.mul(TURN / 360));
    return k.mul(away.sub(floor(away.div(TURN).add(0.5)).mul(TURN)).pow(2));
  },
});
