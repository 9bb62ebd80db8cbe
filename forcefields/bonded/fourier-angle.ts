import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';
import { sum } from '../../src/kernel/expr.js';
import { cosineMultiples } from './cosine-multiples.js';

/** k (c0 + c1 cos theta + c2 cos 2 theta). */
export const fourierAngle: AnglePotential<'k' | 'c0' | 'c1' | 'c2'> = defineAnglePotential({
  name: 'fourier',
  parameters: { k: 'real', c0: 'real', c1: 'real', c2: 'real' },
  energy: ({ cos }, { k, c0, c1, c2 }) =>
    k.mul(sum(cosineMultiples(cos, 2).map((cosine, n) => cosine.mul([c0, c1, c2][n])))),
});
