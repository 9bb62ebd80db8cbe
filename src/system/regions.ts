import { checkNumber, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis, triple } from '../kernel/vector.js';
import type { Box, Point } from './box.js';
import { type Rotation, rotator, unitVector } from './rotation.js';

/** A stretch of a line that is parallel to an axis. */
export interface Shaft {
  readonly axis: 0 | 1 | 2;
  /** A point on the line. Its coordinate along `axis` does not matter. */
  readonly centre: Point;
  readonly lo: number;
  readonly hi: number;
}

/** @internal For walls. Bounds may be infinite, and a plane's normal is a unit vector that points in. */
export type Surface = { readonly side: 'in' | 'out' } & (
  | { readonly shape: 'block'; readonly lo: Point; readonly hi: Point }
  | { readonly shape: 'sphere'; readonly centre: Point; readonly radius: number }
  | ({ readonly shape: 'cylinder'; readonly radius: number } & Shaft)
  | { readonly shape: 'plane'; readonly point: Point; readonly normal: Point }
);

/** A part of space. Its surface belongs to it. */
export interface Region {
  contains(position: Point): boolean;
  /** An upright box around it, if it is bounded. */
  readonly bounds?: { readonly lo: Point; readonly hi: Point };
  /** @internal If it has one of the plain shapes. */
  readonly surface?: Surface;
}

function checkOrder(lo: number, hi: number, axis: Axis): void {
  if (lo <= hi) return;
  throw new LamellaError(
    `the region runs from ${lo} down to ${hi} along ${AXIS_NAMES[axis]}`,
    'Give the lower bound first.',
  );
}

const boundsAround = (centre: Point, reach: Point): Region['bounds'] => ({
  lo: triple((axis) => centre[axis] - reach[axis]),
  hi: triple((axis) => centre[axis] + reach[axis]),
});

export function blockRegion(lo: Point, hi: Point): Region {
  for (const axis of AXES) checkOrder(lo[axis], hi[axis], axis);
  return {
    contains: (at) =>
      at[0] >= lo[0] && at[0] <= hi[0] && at[1] >= lo[1] && at[1] <= hi[1] && at[2] >= lo[2] && at[2] <= hi[2],
    bounds: { lo, hi },
    surface: { shape: 'block', lo, hi, side: 'in' },
  };
}

/** The space that a box, tilted or not, takes up. */
export function prismRegion(box: Box): Region {
  const { lo, hi, lengths, tilt } = box;
  const [xy, xz, yz] = tilt;
  return {
    // Taking the lean out, in place of going to fractions, stays exact when an edge is nearly endless.
    contains(at) {
      const up = (at[2] - lo[2]) / lengths[2];
      const y = at[1] - yz * up;
      const x = at[0] - xz * up - (xy * (y - lo[1])) / lengths[1];
      return x >= lo[0] && x <= hi[0] && y >= lo[1] && y <= hi[1] && at[2] >= lo[2] && at[2] <= hi[2];
    },
    bounds: box.bounds,
  };
}

export function sphereRegion(centre: Point, radius: number): Region {
  checkNumber('the radius', radius, 'nonNegative');
  const [x, y, z] = centre;
  return {
    contains: (at) => Math.sqrt((at[0] - x) ** 2 + (at[1] - y) ** 2 + (at[2] - z) ** 2) <= radius,
    bounds: boundsAround(centre, [radius, radius, radius]),
    surface: { shape: 'sphere', centre, radius, side: 'in' },
  };
}

export function ellipsoidRegion(centre: Point, halfAxes: Point): Region {
  const [[x, y, z], [a, b, c]] = [centre, halfAxes.map((half) => checkNumber('a half axis', half, 'positive'))];
  return {
    contains: (at) => ((at[0] - x) / a) ** 2 + ((at[1] - y) / b) ** 2 + ((at[2] - z) / c) ** 2 <= 1,
    bounds: boundsAround(centre, halfAxes),
  };
}

/** The radii are those at the lower and the upper end. */
export function coneRegion({ axis, centre, lo, hi }: Shaft, radii: readonly [number, number]): Region {
  checkOrder(lo, hi, axis);
  const [first, last] = radii.map((radius) => checkNumber('the radius', radius, 'nonNegative'));
  const [u, v] = AXES.filter((other) => other !== axis);
  const radiusAt = (along: number): number =>
    first === last ? first : first + ((along - lo) * (last - first)) / (hi - lo);
  return {
    contains: (at) =>
      at[axis] >= lo &&
      at[axis] <= hi &&
      Math.sqrt((at[u] - centre[u]) ** 2 + (at[v] - centre[v]) ** 2) <= radiusAt(at[axis]),
    bounds: {
      lo: triple((other) => (other === axis ? lo : centre[other] - Math.max(first, last))),
      hi: triple((other) => (other === axis ? hi : centre[other] + Math.max(first, last))),
    },
  };
}

export const cylinderRegion = (shaft: Shaft, radius: number): Region => ({
  ...coneRegion(shaft, [radius, radius]),
  surface: { shape: 'cylinder', ...shaft, radius, side: 'in' },
});

/** The side of a plane that its normal points to. */
export function planeRegion(point: Point, towards: Point): Region {
  const normal = unitVector('the normal', towards);
  const [[x, y, z], [a, b, c]] = [point, normal];
  return {
    contains: (at) => (at[0] - x) * a + (at[1] - y) * b + (at[2] - z) * c >= 0,
    surface: { shape: 'plane', point, normal, side: 'in' },
  };
}

export const outsideOf = (region: Region): Region => ({
  contains: (at) => !region.contains(at),
  surface: region.surface && { ...region.surface, side: region.surface.side === 'in' ? 'out' : 'in' },
});

type Extreme = (...values: number[]) => number;

function combinedBounds(regions: readonly Region[], lower: Extreme, upper: Extreme): Region['bounds'] {
  const all = regions.flatMap(({ bounds }) => bounds ?? []);
  if (all.length === 0) return undefined;
  return {
    lo: triple((axis) => lower(...all.map(({ lo }) => lo[axis]))),
    hi: triple((axis) => upper(...all.map(({ hi }) => hi[axis]))),
  };
}

export const unionOf = (regions: readonly Region[]): Region => ({
  contains: (at) => regions.some((region) => region.contains(at)),
  bounds: regions.every(({ bounds }) => bounds) ? combinedBounds(regions, Math.min, Math.max) : undefined,
});

export const intersectionOf = (regions: readonly Region[]): Region => ({
  contains: (at) => regions.every((region) => region.contains(at)),
  bounds: combinedBounds(regions, Math.max, Math.min),
});

/** A region that has been turned, and then shifted. */
export function movedRegion(region: Region, motion: { readonly shift?: Point; readonly rotation?: Rotation }): Region {
  const { shift = [0, 0, 0], rotation } = motion;
  const turnBack = rotation ? rotator({ ...rotation, angle: -rotation.angle }) : (at: Point) => at;
  return { contains: (at) => region.contains(turnBack([at[0] - shift[0], at[1] - shift[1], at[2] - shift[2]])) };
}
