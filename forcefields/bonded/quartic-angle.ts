import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';
import { sum } from '../../src/kernel/expr.js';

/** k2 x^2 + k3 x^3 + k4 x^4, where x is theta - theta0 in radians. theta0 is given in degrees. */
export const quarticAngle: AnglePotential<'theta0' | 'k2' | 'k3' | 'k4'> = defineAnglePotential({
  name: 'quartic',
  parameters: { theta0: 'real', k2: 'real', k3: 'real', k4: 'real' },
  energy: ({ theta }, { theta0, k2, k3, k4 }) =>
    sum([k2, k3, k4].map((k, place) => k.mul(theta.sub(theta0.mul(Math.PI / 180)).pow(place + 2)))),
});
