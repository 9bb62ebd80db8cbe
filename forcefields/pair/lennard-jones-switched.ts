import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { LamellaError } from '../../src/errors.js';
import { type Expr, max } from '../../src/kernel/expr.js';
import { mixWells } from './lennard-jones.js';

/** r^-n, with a cubic added to its force from `inner` on, so that energy, force and curvature end at zero. */
export function switchedPower(r: Expr, n: number, inner: Expr, cutoff: Expr): Expr {
  const width = cutoff.sub(inner);
  const scale = width.mul(n).mul(cutoff.pow(-n - 2));
  const cubic = scale.mul(cutoff.mul(n + 4).sub(inner.mul(n + 1))).div(3);
  const quartic = scale.mul(cutoff.mul(n + 3).sub(inner.mul(n + 1))).div(-4);
  const t = max(r.sub(inner), 0).div(width);
  return r
    .pow(-n)
    .sub(cutoff.pow(-n).add(cubic).add(quartic))
    .add(cubic.mul(t.pow(3)))
    .add(quartic.mul(t.pow(4)));
}

export function checkSwitch(inner: number, cutoff: number): void {
  if (inner >= cutoff)
    throw new LamellaError(`the switch starts at ${inner} and ends at ${cutoff}`, 'Start it below the cutoff.');
}

/** Lennard-Jones with the force switch of GROMACS, as the Martini model uses it. */
export const lennardJonesSwitched: PairPotential<'epsilon' | 'sigma' | 'inner'> = definePairPotential({
  name: 'lj/gromacs',
  parameters: { epsilon: 'real', sigma: 'nonNegative', inner: 'positive' },
  checkCutoff: ({ inner, cutoff }) => checkSwitch(inner, cutoff),
  energy: (r, { epsilon, sigma, inner, cutoff }) => {
    const [repulsion, attraction] = [12, 6].map((n) => sigma.pow(n).mul(switchedPower(r, n, inner, cutoff)));
    return epsilon.mul(4).mul(repulsion.sub(attraction));
  },
  mix: (a, b, mixer) => ({ ...mixWells(a, b, mixer), inner: mixer.length(a.inner, b.inner) }),
});
