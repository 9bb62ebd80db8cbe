import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { LamellaError } from '../../src/errors.js';
import { abs, ifLess, sum } from '../../src/kernel/expr.js';

/**
 * The Mie potentials of Shinoda, DeVane and Klein (2007): C epsilon [(sigma / r)^n - (sigma / r)^m], where C makes
 * epsilon the depth of the well.
 */
export const spica: PairPotential<'n' | 'm' | 'epsilon' | 'sigma'> = definePairPotential({
  name: 'lj/spica',
  parameters: { n: 'positive', m: 'positive', epsilon: 'real', sigma: 'nonNegative' },
  check: ({ n, m }) => {
    if (![9, 12].includes(n) || ![4, 5, 6].includes(m)) {
      throw new LamellaError(`the powers of lj/spica are ${n} and ${m}`, 'Give 9 or 12, and 4, 5 or 6.');
    }
  },
  energy: (r, { n, m, epsilon, sigma }) => {
    const strength = epsilon.mul(n.div(n.sub(m))).mul(n.div(m).pow(m.div(n.sub(m))));
    // Each power has a factor that is worked out beforehand, and is zero unless the power is n or m.
    const terms = [12, 9, 6, 5, 4].map((power) => {
      const [chosen, sign] = power > 6 ? [n, 1] : [m, -1];
      return ifLess(abs(chosen.sub(power)), 0.5, strength.mul(sigma.pow(power)).mul(sign), 0).mul(r.pow(-power));
    });
    return sum(terms);
  },
});
