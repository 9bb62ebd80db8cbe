/** What lies beyond the box: its own images, a vacuum along z, or two conducting plates. */

import { LamellaError } from '../../src/errors.js';
import { AXES, AXIS_NAMES } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Box } from '../../src/system/box.js';
import { truncationError } from './ewald-error.js';

export type BoundaryKind = 'periodic' | 'slab' | 'plates';

export function checkBoundary(kind: BoundaryKind, box: Box): void {
  if (box.dimension === 2)
    throw new LamellaError('Ewald sums need three dimensions', 'Use a Coulomb force with a cutoff.');
  const open = AXES.find((axis) => !box.isPeriodic(axis) && (axis < 2 || kind === 'periodic'));
  if (open !== undefined) {
    throw new LamellaError(
      `an Ewald sum is periodic, and the box is not along ${AXIS_NAMES[open]}`,
      open === 2
        ? 'Say what lies beyond its faces, in a script with "kspace_modify slab 3.0" or "kspace_modify plates 0".'
        : 'Only z may be open.',
    );
  }
  if (
    kind !== 'periodic' &&
    (box.boundaries[2].some((face) => face !== 'fixed') || box.tilt[1] !== 0 || box.tilt[2] !== 0)
  ) {
    throw new LamellaError(
      `${kind === 'slab' ? 'a slab needs' : 'plates need'} fixed z faces, and no tilt in xz or yz`,
      'In a script, write "boundary p p f".',
    );
  }
}

/** The cell that repeats is `stretch` times as high as the box. */
export const cellOf = (box: Box, stretch: number): Box =>
  stretch === 1 ? box : box.resized({ hi: [box.hi[0], box.hi[1], box.lo[2] + stretch * box.lengths[2]] });

/**
 * Of what a slab still feels of its copies across the gap, in the measure of the other errors. A wave in the plane
 * dies away over its own length. One of two charges is taken to lie at a face.
 */
export function gapError(box: Box, stretch: number, splitting: number): number {
  const [height, [a, b]] = [box.lengths[2], box.inverse];
  const gap = (stretch - 1) * height;
  let total = 0;
  for (let m = -4; m <= 4; m++) {
    for (let n = -4; n <= 4; n++) {
      const decay = 4 * Math.PI * Portable.hypot(m * a[0] + n * b[0], m * a[1] + n * b[1]);
      if (decay > 0) total += (Portable.exp(-decay * gap) * -Portable.expm1(-decay * height)) / decay;
    }
  }
  return (16 * Math.PI ** 2 * total * height) / box.volume + truncationError(splitting, gap);
}

/** The least stretch, in steps of a tenth, with no more than this error. Splittings are at least 1 / box. */
export function stretchFor(box: Box, error: number): number {
  let tenths = 12;
  while (gapError(box, tenths / 10, 4 / Math.min(...box.widths)) > error) tenths += Math.ceil(tenths / 40);
  return tenths / 10;
}
