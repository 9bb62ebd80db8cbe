import { type BondPotential, defineBondPotential } from '../../src/engine/forces/bond-force.js';
import { LamellaError } from '../../src/errors.js';
import { ifLess } from '../../src/kernel/expr.js';

/** A parabola that is -umin at r0 and zero at rc. */
export const shiftedHarmonicBond: BondPotential<'umin' | 'r0' | 'rc'> = defineBondPotential({
  name: 'harmonic/shift',
  parameters: { umin: 'real', r0: 'real', rc: 'real' },
  check: ({ r0, rc }) => {
    if (r0 === rc) throw new LamellaError(`r0 and rc are both ${r0}`, 'Give an rc at which the energy is zero.');
  },
  energy: (r, { umin, r0, rc }) => umin.mul(r.sub(r0).div(rc.sub(r0)).pow(2).sub(1)),
});

/** The same, with no force beyond rc. */
export const cutHarmonicBond: BondPotential<'umin' | 'r0' | 'rc'> = defineBondPotential({
  ...shiftedHarmonicBond,
  name: 'harmonic/shift/cut',
  energy: (r, parameters) => ifLess(parameters.rc, r, 0, shiftedHarmonicBond.energy(r, parameters)),
});
