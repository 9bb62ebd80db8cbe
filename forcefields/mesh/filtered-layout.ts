/** The electrostatics of particle-field models: cloud-in-cell, one Gaussian filter, and no pairs. */
import { rounded } from '../../src/engine/diagnosis.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { AXES, AXIS_NAMES, triple } from '../../src/kernel/vector.js';
import type { Box, Point } from '../../src/system/box.js';
import { edgeLengths } from './ewald-plan.js';
import type { EwaldLayout } from './reciprocal-sum.js';

export interface FilteredOptions {
  /** The filter is exp(-sigma^2 k^2 / 2). */
  readonly sigma: number;
  readonly mesh: Point;
}

const CLOUD_IN_CELL = 2;
const MAX_NODES_ALONG_AXIS = 4096;
/** In units of sigma. On a coarser mesh the force is that of the mesh, and not of the filter. */
const WIDEST_SPACING = 4;

/** @internal */
export const filteredLayout = ({ sigma, mesh }: FilteredOptions): EwaldLayout => ({
  splitting: Math.SQRT1_2 / checkNumber('sigma', sigma, 'positive'),
  counts: triple((axis) => checkInteger('the size of the mesh', mesh[axis], 1, MAX_NODES_ALONG_AXIS)),
  ...{ range: 0, order: CLOUD_IN_CELL, boundary: 'periodic', stretch: 1, keepsWindow: true },
});

/** @internal */
export function checkFilteredBox(name: string, { splitting, counts }: EwaldLayout, box: Box): void {
  if (box.dimension !== 3 || AXES.some((axis) => !box.isPeriodic(axis))) {
    throw new LamellaError(`${name} needs a box that is periodic in three dimensions`, 'Make it so.');
  }
  const [sigma, edges] = [Math.SQRT1_2 / splitting, edgeLengths(box)];
  const coarse = AXES.find((axis) => edges[axis] > WIDEST_SPACING * sigma * counts[axis]);
  if (coarse === undefined) return;
  throw new LamellaError(
    `the filter of ${name}, sigma = ${rounded(sigma)}, is much narrower than the mesh's spacing of ` +
      `${rounded(edges[coarse] / counts[coarse])} along ${AXIS_NAMES[coarse]}`,
    `Use ${Math.ceil(edges[coarse] / sigma)} nodes or more there, or a wider filter.`,
  );
}
