import { definePairPotential, type PairPotential } from '../../src/engine/forces/pair-potential.js';
import { lennardJonesEnergy, lennardJonesMoment, mixWells } from './lennard-jones.js';

/** Lennard-Jones in r - delta, for particles of unlike size. The force ends at the cutoff plus delta. */
export const lennardJonesExpanded: PairPotential<'epsilon' | 'sigma' | 'delta'> = definePairPotential({
  name: 'lj/expand',
  parameters: { epsilon: 'real', sigma: 'nonNegative', delta: 'real' },
  energy: (r, { epsilon, sigma, delta }) => lennardJonesEnergy(r.sub(delta), epsilon, sigma),
  range: ({ cutoff, delta }) => cutoff + delta,
  mix: (a, b, mixer) => ({ ...mixWells(a, b, mixer), delta: (a.delta + b.delta) / 2 }),
  tail: ({ cutoff, delta, ...well }) =>
    [delta ** 2, 2 * delta, 1].reduce(
      (total, factor, power) => total + factor * lennardJonesMoment(well, power, cutoff),
      0,
    ),
});
