import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { LamellaError } from '../../src/errors.js';
import { cos, ifLess } from '../../src/kernel/expr.js';

/**
 * The attraction between the tails of solvent-free lipids (Cooke, Kremer and Deserno 2005): -epsilon up to sigma, and a
 * squared cosine from there to the cutoff. With `wca` 1, epsilon [(sigma / r)^6 - 1]^2 repels within sigma; it is all
 * that there is if the cutoff is sigma.
 */
export const cosineSquared: PairPotential<'epsilon' | 'sigma' | 'wca'> = definePairPotential({
  name: 'cosine/squared',
  parameters: { epsilon: 'real', sigma: 'nonNegative', wca: 'nonNegative' },
  checkCutoff: ({ sigma, wca, cutoff }) => {
    if (wca !== 0 && wca !== 1) throw new LamellaError(`wca of cosine/squared is ${wca}`, 'Give 0 or 1.');
    if (sigma < cutoff || (sigma === cutoff && wca)) return;
    throw new LamellaError(
      `sigma of cosine/squared is ${sigma}, and the cutoff is ${cutoff}`,
      'Give a longer cutoff. It may equal sigma only with wca.',
    );
  },
  energy: (r, { epsilon, sigma, wca, cutoff }) => {
    const depth = ifLess(sigma, cutoff, epsilon, 0);
    const wavenumber = ifLess(sigma, cutoff, cutoff.sub(sigma).pow(-1).mul(Math.PI), 0);
    const core = ifLess(0, wca, epsilon.mul(sigma.div(r).pow(6).sub(1).pow(2)), 0);
    return ifLess(r, sigma, core.sub(depth), depth.mul(cos(r.sub(sigma).mul(wavenumber)).add(1)).div(-2));
  },
});
