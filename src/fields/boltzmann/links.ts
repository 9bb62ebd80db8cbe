/** A rough Laplacian on any set of sites, which is enough to steer an iteration. */
import { rationalGain } from '../numerics/rational-gain.js';
import { addScaled, scale } from '../numerics/vectors.js';
import { average, type Operator } from '../space.js';

/** The conductance is the area between two sites over their distance and the whole volume. */
export type Link = readonly [first: number, second: number, conductance: number];

export function linkedFilter(links: readonly Link[], weights: Float64Array, gain: (k2: number) => number): Operator {
  const totals = new Float64Array(weights.length);
  for (const [first, second, conductance] of links)
    for (const site of [first, second]) totals[site] += conductance / weights[site];
  const { constant, slope, damping } = rationalGain(gain, 2 * totals.reduce((a, b) => Math.max(a, b)));
  /** (a - b lap) values. */
  const applied = (values: Float64Array, a: number, b: number): Float64Array => {
    const out = scale(values.slice(), a);
    for (const [first, second, conductance] of links) {
      const flux = b * conductance * (values[first] - values[second]);
      out[first] += flux / weights[first];
      out[second] -= flux / weights[second];
    }
    return out;
  };
  const inner = (a: Float64Array, b: Float64Array): number => average({ weights }, a, b);
  // By conjugate gradients.
  return (from, to): undefined => {
    const residual = applied(from, constant, slope);
    const [direction, enough] = [residual.slice(), 1e-16 * inner(residual, residual)];
    to.fill(0);
    for (let size = inner(residual, residual); size > enough; ) {
      const image = applied(direction, 1, damping);
      const length = size / inner(direction, image);
      addScaled(to, length, direction);
      addScaled(residual, -length, image);
      const next = inner(residual, residual);
      addScaled(scale(direction, next / size), 1, residual);
      size = next;
    }
  };
}
