import type { Pending } from '../../parallel/team.js';
import type { Matrix, Point } from '../../system/box.js';

/** Works on the arrays at two addresses, which may be the same. */
export type Convolution = (from: number, to: number) => Pending;

/** A convolution that follows the cell. */
export interface Adjustable {
  readonly apply: Convolution;
  /** `metric` gives k^2 from the indices of a wave, to which `offset` is added. The result is multiplied by `factor`. */
  adjust(metric: Matrix, offset: Point, factor: number): void;
}

/** Multiplies the waves of a real field, or of a complex one whose imaginary parts follow its real ones. */
export interface Convolver {
  /** By exp(-spread k^2). */
  heat(spread: number): Adjustable;
  /** Each multiplies by the product of two indices of a wave. */
  readonly strains: readonly { readonly axes: readonly [number, number]; readonly apply: Convolution }[];
}
