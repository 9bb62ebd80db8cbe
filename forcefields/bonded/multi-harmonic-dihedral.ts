import { defineTorsionPotential, type TorsionPotential } from '../../src/engine/forces/torsion-force.js';
import { sum } from '../../src/kernel/expr.js';

/** a1 + a2 cos phi + ... + a5 cos^4 phi: the form of Ryckaert and Bellemans (1975), but with cis at zero. */
export const multiHarmonicDihedral: TorsionPotential<'a1' | 'a2' | 'a3' | 'a4' | 'a5'> = defineTorsionPotential({
  name: 'multi/harmonic',
  parameters: { a1: 'real', a2: 'real', a3: 'real', a4: 'real', a5: 'real' },
  energy: ({ cos }, { a1, a2, a3, a4, a5 }) => sum([a1, a2, a3, a4, a5].map((a, power) => a.mul(cos.pow(power)))),
});
