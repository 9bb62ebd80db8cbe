/** What stiff blocks share: the mesh that they need, and the directions of their tangents. */
import { type GaussPoint, gaussRule } from '../../kernel/quadrature.js';
import { range } from '../numerics/vectors.js';

export interface EvenMesh {
  readonly power: number;
  readonly spacing: number;
  /** Signed, and rising. */
  readonly radii: Float64Array;
  readonly weights: Float64Array;
}

export interface Direction {
  /** Of the angle from the normal. */
  readonly cosine: number;
  /** About the normal. Zero goes around a cylinder. */
  readonly azimuth: number;
  readonly weight: number;
}

/** Gauss and Legendre's rule for a mean over -1 to 1. */
export const meanRule = (order: number): GaussPoint[] =>
  gaussRule(order).map(({ at, weight }) => ({ at, weight: weight / 2 }));

/** A quarter of the azimuths stands for all, since the phases are not tilted. */
export const directionsOf = (cosines: number, azimuths: number): Direction[] =>
  meanRule(cosines).flatMap(({ at, weight }) =>
    range(azimuths).map((place) => ({
      cosine: at,
      azimuth: (Math.PI * (place + 0.5)) / (2 * azimuths),
      weight: weight / azimuths,
    })),
  );

/**
 * The uniaxial and the biaxial component of uu - I/3, from the squares of a tangent's components along the normal and
 * around a cylinder. The contraction of two such tensors is 2/3 of the sum of the products of their components.
 */
export const orderOf = (normal2: number, around2: number): [number, number] => [
  (3 * normal2 - 1) / 2,
  (Math.sqrt(3) / 2) * (2 * around2 - (1 - normal2)),
];

/** How many components of order there are. Only a cylinder has two. */
export const orderComponents = ({ power }: EvenMesh, firstOrderField: number | undefined): number =>
  firstOrderField === undefined ? 0 : power === 1 ? 2 : 1;

/** The node that stands for one beyond a mirror. */
export function mirrored(node: number, size: number): number {
  const period = 2 * (size - 1);
  const within = ((node % period) + period) % period;
  return Math.min(within, period - within);
}
