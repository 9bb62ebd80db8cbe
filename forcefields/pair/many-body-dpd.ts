import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { LamellaError } from '../../src/errors.js';
import { constant, max } from '../../src/kernel/expr.js';
import { dpd } from './dpd.js';

type Parameter = 'a' | 'b' | 'gamma' | 'rd';

/**
 * Many-body DPD (Warren 2003), which has a liquid and a vapour: the force is a (1 - r / rc) + b (rho_i + rho_j)
 * (1 - r / rd). The energy is the work of each pair's force at fixed densities. It is not conserved, and with
 * `lucyDensity` no energy is, since the repulsion is not the slope of that weight.
 */
export const manyBodyDpd: PairPotential<Parameter> = definePairPotential<Parameter>({
  name: 'mdpd',
  parameters: { a: 'real', b: 'real', gamma: 'nonNegative', rd: 'positive' },
  checkCutoff: ({ rd, cutoff }) => {
    if (rd > cutoff)
      throw new LamellaError(`the repulsion of mdpd ends at ${rd}, past the cutoff ${cutoff}`, 'Shorten it.');
  },
  energy: (r, parameters, density) => {
    const { b, rd } = parameters;
    const repulsion = b
      .mul(rd)
      .mul(density)
      .mul(max(constant(1).sub(r.div(rd)), 0).pow(2))
      .div(2);
    return repulsion.add(dpd.energy?.(r, parameters, density) ?? 0);
  },
  friction: dpd.friction,
  skipsCoincident: true,
});

/**
 * The local density, with the weight (1 + 3 r / rc) (1 - r / rc)^3 of Lucy (1977). As in LAMMPS, a particle does not
 * count itself, and the weight is normalised for three dimensions in two as well.
 */
export const lucyDensity: PairPotential<never> = definePairPotential({
  name: 'mdpd/rhosum',
  parameters: {},
  density: (r, { cutoff }) => {
    const [x, norm] = [r.div(cutoff), cutoff.pow(-3).mul(105 / (16 * Math.PI))];
    return x.mul(3).add(1).mul(constant(1).sub(x).pow(3)).mul(norm);
  },
});
