import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';
import { feneBond, feneLimits } from './fene-bond.js';

/** A FENE bond in r - delta, for beads of unlike size. */
export const feneExpandedBond: BondPotential<'k' | 'r0' | 'epsilon' | 'sigma' | 'delta'> = defineBondPotential({
  name: 'fene/expand',
  parameters: { ...feneBond.parameters, delta: 'real' },
  energy: (r, parameters) => feneBond.energy(r.sub(parameters.delta), parameters),
  limits: (parameters) => {
    const { strained, broken } = feneLimits(parameters);
    return { strained: strained.add(parameters.delta), broken: broken.add(parameters.delta) };
  },
  specialWeights: feneBond.specialWeights,
});
