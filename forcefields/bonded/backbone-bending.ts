import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';
import * as Portable from '../../src/portable/math.js';
import { type FourierTerm, fourierDihedral, fourierSeries } from './fourier-dihedral.js';

const [MEAN_BEND, SWING, PHASE] = [1.85, 0.227, 0.785];

/**
 * The bend of a peptide's backbone, which follows its torsion (Bore, Milano and Cascella 2018):
 * K(phi) [(gamma1 - gamma0)^2 + last (gamma2 - gamma0)^2] / 2, with gamma0 = 1.85 - 0.227 cos(phi + 0.785). K is a
 * series as in `fourierDihedral`. `last` is 1 for the dihedral that ends a chain, and otherwise 0.
 */
export const backboneBending: TorsionPotential<FourierTerm | 'last'> = defineTorsionPotential({
  name: 'backbone',
  parameters: { ...fourierDihedral.parameters, last: 'nonNegative' },
  energy(angles, parameters) {
    const shifted = angles.cos.mul(Portable.cos(PHASE)).sub(angles.sin.mul(Portable.sin(PHASE)));
    const [first, second] = angles.bends.map((bend) => bend.sub(MEAN_BEND).add(shifted.mul(SWING)).pow(2));
    return fourierSeries(angles, parameters)
      .mul(first.add(second.mul(parameters.last)))
      .div(2);
  },
});
