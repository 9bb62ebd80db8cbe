import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';
import { cos as cosine } from '../../src/kernel/expr.js';

/** k (cos theta - cos theta0)^2, with theta0 in degrees. There is no factor of one half. */
export const cosineSquaredAngle: AnglePotential<'k' | 'theta0'> = defineAnglePotential({
  name: 'cosine/squared',
  parameters: { k: 'real', theta0: 'real' },
  energy: ({ cos }, { k, theta0 }) => k.mul(cos.sub(cosine(theta0.mul(Math.PI / 180))).pow(2)),
});
