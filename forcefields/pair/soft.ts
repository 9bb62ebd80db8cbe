import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { cos } from '../../src/kernel/expr.js';

/** a [1 + cos(pi r / rc)]: finite everywhere, for pushing overlaps apart (Kremer and Grest 1990). */
export const soft: PairPotential<'a'> = definePairPotential({
  name: 'soft',
  parameters: { a: 'real' },
  energy: (r, { a, cutoff }) => a.mul(cos(r.mul(Math.PI).div(cutoff)).add(1)),
  // The strength mixes geometrically under every rule.
  mix: (first, second) => ({ a: Math.sqrt(first.a * second.a) }),
});
