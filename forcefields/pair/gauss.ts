import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { exp } from '../../src/kernel/expr.js';

/** -a exp(-b r^2). A negative `a` repels, and gives the Gaussian core model (Stillinger 1976). */
export const gauss: PairPotential<'a' | 'b'> = definePairPotential({
  name: 'gauss',
  parameters: { a: 'real', b: 'real' },
  energy: (r, { a, b }) => a.neg().mul(exp(b.neg().mul(r.pow(2)))),
  // The widths sqrt(1 / 2b) mix as lengths. The mixed pair repels if either like pair does.
  mix: (first, second, mixer) => {
    const [s, t] = [first, second].map(({ b }) => Math.sqrt(0.5 / Math.abs(b)));
    return {
      a: (Math.min(first.a, second.a) < 0 ? -1 : 1) * mixer.energy(Math.abs(first.a), Math.abs(second.a), s, t),
      b: (Math.max(first.b, second.b) < 0 ? -0.5 : 0.5) / mixer.length(s, t) ** 2,
    };
  },
});
