/** Point charges. Energies are those of two unit charges in a vacuum. */
import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { exp } from '../../src/kernel/expr.js';
import { checkSwitch, switchedPower } from './lennard-jones-switched.js';

/** 1 / r, up to the cutoff. */
export const coulomb: PairPotential<never> = definePairPotential({
  name: 'coul/cut',
  parameters: {},
  charges: 'cut',
  energy: (r) => r.pow(-1),
  mix: () => ({}),
});

/** 1 / r at any distance, beside `ewald` or `pppm`. */
export const longCoulomb: PairPotential<never> = definePairPotential({
  ...coulomb,
  name: 'coul/long',
  charges: 'long',
  ignoresCutoff: true,
  gaussian: () => Infinity,
});

/** exp(-kappa r) / r (Debye and Huckel 1923). */
export const debyeCoulomb: PairPotential<'kappa'> = definePairPotential({
  name: 'coul/debye',
  parameters: { kappa: 'nonNegative' },
  charges: 'cut',
  energy: (r, { kappa }) => exp(kappa.mul(r).neg()).div(r),
  mix: (a, b) => ({ kappa: (a.kappa + b.kappa) / 2 }),
});

/** 1 / r with the force switch of GROMACS, as the first Martini models use it. */
export const switchedCoulomb: PairPotential<'inner'> = definePairPotential({
  name: 'coul/gromacs',
  parameters: { inner: 'nonNegative' },
  charges: 'cut',
  checkCutoff: ({ inner, cutoff }) => checkSwitch(inner, cutoff),
  energy: (r, { inner, cutoff }) => switchedPower(r, 1, inner, cutoff),
  mix: (a, b, mixer) => ({ inner: mixer.length(a.inner, b.inner) }),
});
