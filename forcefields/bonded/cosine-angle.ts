import { type AnglePotential, defineAnglePotential } from '../../src/engine/forces/angle-force.js';

/** k (1 + cos theta): the stiffness of a worm-like chain (Kratky and Porod 1949), least when straight. */
export const cosineAngle: AnglePotential<'k'> = defineAnglePotential({
  name: 'cosine',
  parameters: { k: 'real' },
  energy: ({ cos }, { k }) => k.mul(cos.add(1)),
});
