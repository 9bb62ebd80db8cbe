import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';
import { cos } from '../../src/kernel/expr.js';

/** k [1 - cos(theta - theta0)], with theta0 in degrees. */
export const cosineDeltaAngle: AnglePotential<'k' | 'theta0'> = defineAnglePotential({
  name: 'cosine/delta',
  parameters: { k: 'real', theta0: 'real' },
  energy: ({ theta }, { k, theta0 }) => k.sub(k.mul(cos(theta.sub(theta0.mul(Math.PI / 180))))),
});
