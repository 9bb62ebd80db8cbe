import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';
import { checkInteger, LamellaError } from '../../src/errors.js';
import { cosineOfMultiple } from './cosine-multiples.js';

const MAX_MULTIPLICITY = 12;

/** k [1 + d cos(n phi)], with d = 1 or -1. */
export const harmonicDihedral: TorsionPotential<'k' | 'd' | 'n'> = defineTorsionPotential({
  name: 'harmonic',
  parameters: { k: 'real', d: 'real', n: 'nonNegative' },
  check: ({ d, n }) => {
    if (Math.abs(d) !== 1) throw new LamellaError(`d of harmonic is ${d}`, 'Give 1 or -1.');
    checkInteger('n of harmonic', n, 0, MAX_MULTIPLICITY);
  },
  energy: ({ cos }, { k, d, n }) => k.add(cosineOfMultiple(cos, n, MAX_MULTIPLICITY, k.mul(d))),
});
