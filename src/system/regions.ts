import { checkNumber, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, triple } from '../kernel/vector.js';
import type { Box, Point } from './box.js';

/** A part of space. Its surface belongs to it. */
export interface Region {
  contains(position: Point): boolean;
  /** An upright box around it, if it is bounded. */
  readonly bounds?: { readonly lo: Point; readonly hi: Point };
}

export function blockRegion(lo: Point, hi: Point): Region {
  const reversed = AXES.find((axis) => !(lo[axis] <= hi[axis]));
  if (reversed !== undefined) {
    throw new LamellaError(
      `the region runs from ${lo[reversed]} down to ${hi[reversed]} along ${AXIS_NAMES[reversed]}`,
      'Give the lower bound first.',
    );
  }
  return { contains: (at) => AXES.every((axis) => at[axis] >= lo[axis] && at[axis] <= hi[axis]), bounds: { lo, hi } };
}

/** The space that a box, tilted or not, takes up. */
export function prismRegion(box: Box): Region {
  return { contains: (at) => box.toFractions(at).every((share) => share >= 0 && share <= 1), bounds: box.bounds };
}

export function sphereRegion(centre: Point, radius: number): Region {
  checkNumber('the radius', radius, 'nonNegative');
  return {
    contains: (at) =>
      Math.sqrt(AXES.reduce<number>((total, axis) => total + (at[axis] - centre[axis]) ** 2, 0)) <= radius,
    bounds: { lo: triple((axis) => centre[axis] - radius), hi: triple((axis) => centre[axis] + radius) },
  };
}

export const outsideOf = (region: Region): Region => ({ contains: (at) => !region.contains(at) });
