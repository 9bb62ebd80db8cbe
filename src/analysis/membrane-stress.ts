/** Tensions and moments of a stress profile. S is the normal pressure less the lateral one. */
import * as Portable from '../portable/math.js';
import { type BlockStatistics, type Estimate, largest, total } from './block-statistics.js';

export interface Leaflet {
  readonly tension: Estimate;
  /** -integral of (z - pivot) S, with z counted outwards: the monolayer's bending modulus x spontaneous curvature. */
  readonly bendingMoment: Estimate;
  /** The integral of (z - pivot)^2 S: an estimate of its saddle-splay modulus. */
  readonly saddleSplay: Estimate;
}

export interface FlatMembrane {
  readonly midplane: number;
  /** Moments are taken this far to either side. */
  readonly range: number;
  /** The distance of each leaflet's pivotal plane from the midplane. */
  readonly pivot: number;
  /** The integrals of z S and z^2 S. At zero tension they are -kc C0, and an estimate of the saddle-splay modulus. */
  readonly firstMoment: Estimate;
  readonly secondMoment: Estimate;
  readonly upper: Leaflet;
  readonly lower: Leaflet;
}

export interface CurvedMembrane {
  /** Of the midsurface. */
  readonly radius: number;
  /** The membrane is taken to reach this far to either side. */
  readonly range: number;
  readonly innerTension: Estimate;
  readonly outerTension: Estimate;
  /** The pressure inside less that outside, measured in the solvent. It is missing if the shells hold none. */
  readonly laplacePressure: Estimate | undefined;
  /** What radial balance says that it is: the integral of 2 S / r, or of S / r for a cylinder. */
  readonly laplaceIntegral: Estimate;
}

/** @internal One block's profile. Integrals over it are in energy units. */
export interface StressCurve {
  readonly position: readonly number[];
  readonly width: number;
  readonly volumes: readonly number[];
  readonly normal: readonly number[];
  readonly difference: readonly number[];
  /** Energy units in one pressure x volume. */
  readonly toEnergy: number;
}

/** @internal The integral of (z - origin)^power S from `from` to `to`. Each bin counts at its middle. */
export function moment(curve: StressCurve, power = 0, origin = 0, from = -Infinity, to = Infinity): number {
  const { position, width, difference, toEnergy } = curve;
  const parts = position.map((middle, bin) => {
    const [low, high] = [Math.max(from, middle - width / 2), Math.min(to, middle + width / 2)];
    return high > low ? difference[bin] * (high - low) * Portable.pow((low + high) / 2 - origin, power) : 0;
  });
  return toEnergy * total(parts);
}

/** @internal Moves each bin of a periodic profile to its image that is nearest to `middle`. */
export function unrolledAround(curve: StressCurve, middle: number): StressCurve {
  const period = curve.width * curve.position.length;
  return { ...curve, position: curve.position.map((at) => at - period * Math.round((at - middle) / period)) };
}

/** @internal Half the width over which a density is above a share of its peak. */
export function extentOf(position: readonly number[], density: readonly number[], share: number): number {
  const level = share * largest(density);
  const edge = (inside: number, outside: number): number =>
    outside in position
      ? position[inside] +
        ((position[outside] - position[inside]) * (density[inside] - level)) / (density[inside] - density[outside])
      : position[inside];
  const [first, last] = [density.findIndex((value) => value > level), density.findLastIndex((value) => value > level)];
  return (edge(last, last + 1) - edge(first, first - 1)) / 2;
}

/** @internal `smoothing` is the variance of the kernel that the profile was binned with, over its width squared. */
export function flatMembrane(
  curves: readonly StressCurve[],
  statistics: BlockStatistics,
  { midplane, range, pivot, smoothing }: Pick<FlatMembrane, 'midplane' | 'range' | 'pivot'> & { smoothing: number },
): FlatMembrane {
  const estimate = (of: (curve: StressCurve) => number): Estimate => statistics.estimate(curves.map(of));
  // Binning adds its variance times the tension to a second moment.
  const second = (curve: StressCurve, origin: number, from: number, to: number): number =>
    moment(curve, 2, origin, from, to) - smoothing * curve.width ** 2 * moment(curve, 0, 0, from, to);
  const leaflet = (side: number): Leaflet => {
    const upTo = (reach: number): [number, number] =>
      side > 0 ? [midplane, midplane + reach] : [midplane - reach, midplane];
    const plane = midplane + side * pivot;
    return {
      tension: estimate((curve) => moment(curve, 0, 0, ...upTo(Infinity))),
      bendingMoment: estimate((curve) => -side * moment(curve, 1, plane, ...upTo(range))),
      saddleSplay: estimate((curve) => second(curve, plane, ...upTo(range))),
    };
  };
  return {
    ...{ midplane, range, pivot },
    firstMoment: estimate((curve) => moment(curve, 1, midplane, midplane - range, midplane + range)),
    secondMoment: estimate((curve) => second(curve, midplane, midplane - range, midplane + range)),
    upper: leaflet(1),
    lower: leaflet(-1),
  };
}

/** @internal `curvatures` is 2 for a sphere and 1 for a cylinder. */
export function curvedMembrane(
  curves: readonly StressCurve[],
  statistics: BlockStatistics,
  { radius, range, curvatures }: Pick<CurvedMembrane, 'radius' | 'range'> & { curvatures: number },
): CurvedMembrane {
  const estimate = (of: (curve: StressCurve) => number): Estimate => statistics.estimate(curves.map(of));
  const [inner, outer] = [Math.max(0, radius - range), radius + range];
  const plateau = ({ position, volumes, normal }: StressCurve, holds: (r: number) => boolean): number =>
    total(normal.map((pressure, shell) => (holds(position[shell]) ? volumes[shell] * pressure : 0))) /
    total(volumes.filter((_, shell) => holds(position[shell])));
  const laplacePressure = estimate((curve) => plateau(curve, (r) => r < inner) - plateau(curve, (r) => r > outer));
  return {
    ...{ radius, range },
    innerTension: estimate((curve) => moment(curve, 0, 0, inner, radius)),
    outerTension: estimate((curve) => moment(curve, 0, 0, radius, outer)),
    laplacePressure: Number.isNaN(laplacePressure.value) ? undefined : laplacePressure,
    laplaceIntegral: estimate((curve) => (curvatures * moment(curve, -1, 0, inner, outer)) / curve.toEnergy),
  };
}
