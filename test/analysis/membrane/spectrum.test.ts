import { expect, test } from 'vitest';
import { analyseMembrane } from '../../../src/index.js';
import { syntheticFrames } from '../../../tools/synthetic-membrane.js';

test('a sheet gives back the bending modulus that its waves were drawn with', () => {
  const { spectrum } = analyseMembrane(syntheticFrames({ frames: 250, edge: 20, kappa: 20 }), { tension: 0 });
  expect(spectrum.bendingModulus.error).toBeLessThan(1);
  expect(Math.abs(spectrum.bendingModulus.value - 20)).toBeLessThan(3 * spectrum.bendingModulus.error);
});
