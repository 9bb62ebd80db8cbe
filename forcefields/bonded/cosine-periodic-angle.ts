import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';
import { checkInteger, LamellaError } from '../../src/errors.js';
import { cos as cosine } from '../../src/kernel/expr.js';
import { cosineOfMultiple } from './cosine-multiples.js';

const MAX_MULTIPLICITY = 6;

/** 2 c [1 - b (-1)^n cos(n theta)] / n^2, with b = 1 or -1 (Mayo, Olafson and Goddard 1990). */
export const cosinePeriodicAngle: AnglePotential<'c' | 'b' | 'n'> = defineAnglePotential({
  name: 'cosine/periodic',
  parameters: { c: 'real', b: 'real', n: 'positive' },
  check: ({ b, n }) => {
    if (Math.abs(b) !== 1) throw new LamellaError(`b of cosine/periodic is ${b}`, 'Give 1 or -1.');
    checkInteger('n of cosine/periodic', n, 1, MAX_MULTIPLICITY);
  },
  energy: ({ cos }, { c, b, n }) => {
    const strength = c.mul(2).div(n.pow(2));
    return strength.sub(cosineOfMultiple(cos, n, MAX_MULTIPLICITY, strength.mul(b).mul(cosine(n.mul(Math.PI)))));
  },
});
