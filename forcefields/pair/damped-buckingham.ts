import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { constant, type Expr, exp, ifLess, max } from '../../src/kernel/expr.js';

/** The quintic that falls from 1, at the share `smooth` of the cutoff, to 0 at the cutoff. */
export function smoothedToZero(r: Expr, smooth: Expr, cutoff: Expr): Expr {
  const t = max(r.div(cutoff).sub(smooth), 0).div(constant(1).sub(smooth));
  return ifLess(smooth, 1, constant(1).sub(t.pow(3).mul(t.mul(t.mul(6).sub(15)).add(10))), 1);
}

/** a exp(-b r) - c / (r^6 + d / r^8), as in the force field MOF-FF (Bureekaew and others 2013). */
export const dampedBuckingham: PairPotential<'a' | 'b' | 'c' | 'd' | 'smooth'> = definePairPotential({
  name: 'buck6d',
  parameters: { a: 'real', b: 'real', c: 'real', d: 'real', smooth: 'positive' },
  energy(r, { a, b, c, d, smooth, cutoff }) {
    const dispersion = ifLess(0, c.pow(2), c.div(r.pow(6).add(d.div(r.pow(8)))), 0);
    return a
      .mul(exp(b.mul(r).neg()))
      .sub(dispersion)
      .mul(smoothedToZero(r, smooth, cutoff));
  },
});
