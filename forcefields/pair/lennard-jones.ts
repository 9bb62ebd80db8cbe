import type { Mixer } from '../../src/engine/forces/pair-potential.js';
import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import type { Values } from '../../src/engine/forces/parameters.js';
import type { Expr } from '../../src/kernel/expr.js';
import * as Portable from '../../src/portable/math.js';

/** 4 epsilon [(sigma / r)^12 - (sigma / r)^6]. */
export function lennardJonesEnergy(r: Expr, epsilon: Expr, sigma: Expr): Expr {
  const ratio = sigma.div(r);
  return epsilon.mul(4).mul(ratio.pow(12).sub(ratio.pow(6)));
}

type Well = Values<'epsilon' | 'sigma'>;

export const mixWells = (a: Well, b: Well, mixer: Mixer): Well => ({
  epsilon: mixer.energy(a.epsilon, b.epsilon, a.sigma, b.sigma),
  sigma: mixer.length(a.sigma, b.sigma),
});

/** The integral of r^power times the energy, from `start` to infinity. */
export const lennardJonesMoment = ({ epsilon, sigma }: Well, power: number, start: number): number =>
  4 *
  epsilon *
  Portable.pow(start, power + 1) *
  (Portable.pow(sigma / start, 12) / (11 - power) - Portable.pow(sigma / start, 6) / (5 - power));

/** The 12-6 potential (Lennard-Jones 1931). */
export const lennardJones: PairPotential<'epsilon' | 'sigma'> = definePairPotential({
  name: 'lj/cut',
  parameters: { epsilon: 'real', sigma: 'nonNegative' },
  energy: (r, { epsilon, sigma }) => lennardJonesEnergy(r, epsilon, sigma),
  mix: mixWells,
  tail: (values) => lennardJonesMoment(values, 2, values.cutoff),
});
