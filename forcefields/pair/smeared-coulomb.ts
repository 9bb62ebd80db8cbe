/** Charges that are spread out, so that soft beads can carry them. Energies are those of two unit charges in a vacuum. */
import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { constant, type Expr, erfOver, exp, ifLess, sum } from '../../src/kernel/expr.js';
import { smoothedToZero } from './damped-buckingham.js';
import { rootMeanSquare } from './gaussian-core.js';

const alphaOf = (a: number): number => Math.sqrt(Math.PI / 2) / a;

/** erf(sqrt(pi / 2) r / a) / r at any distance, where a^2 is the sum of the squares of two radii (Ye and others 2024). */
export const gaussianCharges: PairPotential<'a'> = definePairPotential({
  name: 'gcm/coul/long',
  parameters: { a: 'nonNegative' },
  charges: 'long',
  ignoresCutoff: true,
  energy: (r, { a }) => ifLess(0, a, erfOver(a.pow(-1).mul(alphaOf(1)), r), r.pow(-1)),
  gaussian: ({ a }) => alphaOf(a),
  mix: (first, second) => ({ a: rootMeanSquare(first.a, second.a) }),
});

/** erf(alpha r) / r, which turns smoothly into 1 / r from the share `smooth` of the cutoff on. */
export const errorFunctionCoulomb: PairPotential<'alpha' | 'smooth'> = definePairPotential({
  name: 'coul/gauss/long',
  parameters: { alpha: 'nonNegative', smooth: 'positive' },
  charges: 'long',
  energy(r, { alpha, smooth, cutoff }) {
    const own = erfOver(alpha, r);
    const smoothed = smoothedToZero(r, smooth, cutoff)
      .mul(own.sub(r.pow(-1)))
      .add(r.pow(-1));
    return ifLess(smooth, 1, ifLess(r, smooth.mul(cutoff), own, smoothed), own);
  },
  gaussian: ({ alpha, smooth }) => (smooth < 1 || alpha === 0 ? undefined : alpha),
});

/** Below this r / lambda the closed form cancels, and its series is used. */
const [SERIES_END, SERIES_TERMS] = [0.1, 12];

function slaterEnergy(r: Expr, lambda: Expr): Expr {
  const x = r.div(lambda);
  let term = 1;
  const series = Array.from({ length: SERIES_TERMS }, (_, power) => {
    if (power > 0) term *= -2 / power;
    return x.pow(power).mul((term * (1 - power)) / (power + 1));
  });
  return ifLess(
    x,
    SERIES_END,
    sum(series).div(lambda),
    constant(1)
      .sub(x.add(1).mul(exp(x.mul(-2))))
      .div(r),
  );
}

/** [1 - (1 + r / lambda) exp(-2 r / lambda)] / r up to the cutoff (Gonzalez-Melchor and others 2006). */
export const slaterCoulomb: PairPotential<'lambda'> = definePairPotential({
  name: 'coul/slater/cut',
  parameters: { lambda: 'positive' },
  charges: 'cut',
  energy: (r, { lambda }) => slaterEnergy(r, lambda),
  mix: (a, b) => ({ lambda: (a.lambda + b.lambda) / 2 }),
});

/** The same, and 1 / r beyond the cutoff. */
export const longSlaterCoulomb: PairPotential<'lambda'> = {
  ...slaterCoulomb,
  name: 'coul/slater/long',
  charges: 'long',
};
