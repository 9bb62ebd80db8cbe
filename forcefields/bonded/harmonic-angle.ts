import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';

/** k (theta - theta0)^2, with theta0 in degrees and k for each radian squared. There is no factor of one half. */
export const harmonicAngle: AnglePotential<'k' | 'theta0'> = defineAnglePotential({
  name: 'harmonic',
  parameters: { k: 'real', theta0: 'real' },
  energy: ({ theta }, { k, theta0 }) => k.mul(theta.sub(theta0.mul(Math.PI / 180)).pow(2)),
});
