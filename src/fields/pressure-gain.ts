import { type Mixture, sum } from './mixture.js';
import { times } from './numerics/dense.js';
import { dot } from './numerics/vectors.js';
import { idealStructure, smearingAt } from './rpa.js';

export interface Steering {
  readonly step: number;
  /** About those of the solution. They only steer the iteration. */
  readonly fractions: readonly number[];
  /** The share of a step by which the propagator answers even the shortest wave. */
  readonly graininess: number;
}

/** The field, in the mean over types, that the interactions put on a unit of total density. */
export const stiffnessOf = ({ zeta = 0, chi }: Mixture): number =>
  zeta + Math.max(0, sum(chi.flat()) / chi.length ** 2);

/** The inverse of how the total density, or the field that it demands, answers a wave of pressure in a uniform melt. */
export function pressureGain(mixture: Mixture, { fractions, step, graininess }: Steering): (k2: number) => number {
  const { zeta, species } = mixture;
  const coils = sum(species.map(({ parts }, place) => (parts[0].kind === 'beads' ? 0 : fractions[place])));
  const stiffness = stiffnessOf(mixture);
  const known = new Map<number, number>();
  return (exact) => {
    const key = Math.round(32 * Math.log1p(exact));
    const k2 = Math.expm1(key / 32);
    if (!known.has(key)) {
      const filter = smearingAt(mixture, k2);
      const grain = (graininess * step * coils * dot(filter, filter)) / filter.length;
      const response = dot(filter, times(idealStructure(mixture, fractions, k2), filter)) + grain;
      known.set(key, zeta === undefined ? 1 / response : 1 / (1 + stiffness * response));
    }
    return known.get(key) ?? NaN;
  };
}
