import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { lennardJonesEnergy, mixWells } from './lennard-jones.js';

/** Lennard-Jones less its tangent at the cutoff, so that energy and force end at zero (Toxvaerd and Dyre 2011). */
export const lennardJonesShiftedForce: PairPotential<'epsilon' | 'sigma'> = definePairPotential({
  name: 'lj/smooth/linear',
  parameters: { epsilon: 'real', sigma: 'nonNegative' },
  energy: (r, { epsilon, sigma, cutoff }) => {
    const ratio = sigma.div(cutoff);
    const forceAtEnd = epsilon
      .mul(24)
      .mul(ratio.pow(12).mul(2).sub(ratio.pow(6)))
      .div(cutoff);
    const energyAtEnd = lennardJonesEnergy(cutoff, epsilon, sigma);
    return lennardJonesEnergy(r, epsilon, sigma).sub(energyAtEnd).add(r.sub(cutoff).mul(forceAtEnd));
  },
  mix: mixWells,
});
