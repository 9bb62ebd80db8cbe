import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';
import { sum } from '../../src/kernel/expr.js';
import { cosineMultiples } from './cosine-multiples.js';

/**
 * [k1 (1 + cos phi) + k2 (1 - cos 2 phi) + k3 (1 + cos 3 phi) + k4 (1 - cos 4 phi)] / 2 (Jorgensen, Maxwell and
 * Tirado-Rives 1996).
 */
export const oplsDihedral: TorsionPotential<'k1' | 'k2' | 'k3' | 'k4'> = defineTorsionPotential({
  name: 'opls',
  parameters: { k1: 'real', k2: 'real', k3: 'real', k4: 'real' },
  energy: ({ cos }, { k1, k2, k3, k4 }) => {
    const [, ...cosines] = cosineMultiples(cos, 4);
    return sum([k1, k2, k3, k4].map((k, place) => k.mul(cosines[place].mul((-1) ** place).add(1)))).div(2);
  },
});
