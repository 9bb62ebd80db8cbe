import type { Symbols } from '../../src/engine/forces/parameters.js';
import {
  defineTorsionPotential,
  type TorsionAngles,
  type TorsionPotential,
} from '../../src/engine/forces/torsion-force.js';
import { type Expr, sum } from '../../src/kernel/expr.js';
import { cosineMultiples } from './cosine-multiples.js';

export type FourierTerm = `a${0 | 1 | 2 | 3 | 4}` | `b${1 | 2 | 3 | 4}`;

/** @internal */
export function fourierSeries({ cos, sin }: TorsionAngles, terms: Symbols<FourierTerm>): Expr {
  const { a0, a1, a2, a3, a4, b1, b2, b3, b4 } = terms;
  const cosines = cosineMultiples(cos, 4);
  // sin(n phi) / sin(phi)
  const ratios = [cosines[0], cos.mul(2), cosines[2].mul(2).add(1), cosines[3].add(cos).mul(2)];
  const odd = sum([b1, b2, b3, b4].map((b, place) => b.mul(ratios[place])));
  return sum([a0, a1, a2, a3, a4].map((a, n) => a.mul(cosines[n]))).add(sin.mul(odd));
}

/** The sum of a_n cos(n phi) + b_n sin(n phi), up to n = 4. phi has the sign of IUPAC. */
export const fourierDihedral: TorsionPotential<FourierTerm> = defineTorsionPotential({
  name: 'fourier',
  parameters: {
    ...{ a0: 'real', a1: 'real', a2: 'real', a3: 'real', a4: 'real' },
    ...{ b1: 'real', b2: 'real', b3: 'real', b4: 'real' },
  },
  energy: fourierSeries,
});
