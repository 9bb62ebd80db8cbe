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

/** A Gaussian of area h and standard deviation sigma, centred on rmh (Lenart, Jusufi and Panagiotopoulos 2007). */
export const offsetGauss: PairPotential<'h' | 'rmh' | 'sigma'> = definePairPotential({
  name: 'gauss/cut',
  parameters: { h: 'real', rmh: 'real', sigma: 'positive' },
  energy: (r, { h, rmh, sigma }) =>
    h.div(sigma.mul(Math.sqrt(2 * Math.PI))).mul(exp(r.sub(rmh).div(sigma).pow(2).div(-2))),
  mix: (a, b, mixer) => ({
    h: (Math.min(a.h, b.h) < 0 ? -1 : 1) * mixer.energy(Math.abs(a.h), Math.abs(b.h), a.sigma, b.sigma),
    rmh: mixer.length(a.rmh, b.rmh),
    sigma: mixer.length(a.sigma, b.sigma),
  }),
});
