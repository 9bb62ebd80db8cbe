import type { Triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import type { Box, Point } from '../system/box.js';

/** Every plane of a grid holds this many numbers for each cell. */
export const RECORD_LENGTH = 6;
export const RECORD_BYTES = 8 * RECORD_LENGTH;

/** Where to centre a frame, as fractions of the box. An axis without a number is left as it is. */
export type Centre = Triple<number | undefined>;

/** Four points in generated code. */
export interface BinnedPoints {
  /** Visits the cells that each point is spread over, as whole numbers, with weights. This may be in a loop. */
  forCells(visit: (cells: Real, weight: Real) => void): void;
  /** From the axes of the box to the components that the grid keeps. */
  tensor(cartesian: readonly Real[]): readonly Real[];
  vector(cartesian: Triple<Real>): Triple<Real>;
}

/** A way to cut up space. Kernel code is in double precision. */
export interface Binning {
  readonly cells: number;
  /** Kernels may sum into more records than there are cells. */
  readonly storedCells: number;
  setFrame(box: Box, centre: Centre): void;
  at(position: Triple<Real>): BinnedPoints;
  /** Spreads a tensor evenly along the line from `start` to `start + step`, in the plane at an address. */
  addSegment(plane: Int, start: Triple<Real>, step: Triple<Real>, tensor: readonly Real[]): void;
  /** Adds a plane of sums to `target`, as amounts in a unit of volume. */
  fold(stored: Float64Array, target: Float64Array): void;
}

/** `counts` cells along the three edges of the box, or shells around a point or a line. */
export type GridShape =
  | { readonly kind: 'box'; readonly counts: Point }
  | { readonly kind: 'sphere'; readonly shells: number; readonly radius: number }
  | { readonly kind: 'cylinder'; readonly shells: number; readonly radius: number; readonly axis: 'x' | 'y' | 'z' };

/** In shells: rr is radial, tt is tangential, and aa is along the cylinder. */
export const COMPONENT_NAMES = {
  box: ['xx', 'yy', 'zz', 'xy', 'xz', 'yz'],
  sphere: ['rr', 'tt'],
  cylinder: ['rr', 'tt', 'aa'],
} as const;

export const countsOf = (shape: GridShape): readonly number[] => (shape.kind === 'box' ? shape.counts : [shape.shells]);
