/** The smoothing kernels of Yang, Wu and Li (2012), in one, two or three dimensions. */

import { checkNumber, LamellaError } from '../../errors.js';
import { constant, cos, type Expr, exp, floored, ifLess, sqrt, sum } from '../../kernel/expr.js';
import * as Portable from '../../portable/math.js';

export type KernelName = 'spline' | 'cosine' | 'quartic' | 'gaussian';

export interface SmoothingOptions {
  readonly kernel: KernelName;
  /** Where it ends: the radius of a ball, or half the edge of a cube. */
  readonly radius: number;
  /**
   * Mixes in a second kernel, for crystals. The first has the share `weight`, or the one at which the sum over the
   * particles gives their `density` exactly, or has no second `moment`.
   */
  readonly hybrid?: { readonly kernel: KernelName; readonly weight: number | 'density' | 'moment' };
}

/** A kernel whose weight is known. */
export interface Smoothing extends SmoothingOptions {
  readonly hybrid?: { readonly kernel: KernelName; readonly weight: number };
}

interface Shape {
  readonly support: 'ball' | 'cube';
  /** Inside its support, for coordinates over the radius. Its integral is 1. */
  formula(x: readonly Expr[]): Expr;
  /** Along one axis, in squared radii, for one, two and three dimensions. */
  readonly variances: readonly number[];
}

const squareOf = (x: readonly Expr[]): Expr => sum(x.map((part) => part.pow(2)));

const inCube = (factor: (x: Expr) => Expr, variance: number): Shape => ({
  support: 'cube',
  formula: (x) => x.map(factor).reduce((a, b) => a.mul(b)),
  variances: [variance, variance, variance],
});

/** `moment` is the integral of r^n times the profile, from 0 to 1. */
function inBall(profile: (square: Expr) => Expr, moment: (n: number) => number): Shape {
  const surfaces = [2, 2 * Math.PI, 4 * Math.PI];
  return {
    support: 'ball',
    formula: (x) => profile(squareOf(x)).div(surfaces[x.length - 1] * moment(x.length - 1)),
    variances: surfaces.map((_, n) => moment(n + 2) / moment(n) / (n + 1)),
  };
}

/** By the series of the exponential, which converges quickly. */
function gaussianMoment(n: number): number {
  let total = 0;
  for (let [order, term] = [0, 1]; order < 40; term *= -4.5 / ++order) total += term / (2 * order + n + 1);
  return total;
}

const SHAPES: Readonly<Record<KernelName, Shape>> = {
  spline: inBall(
    (square) => square.mul(sqrt(floored(square, 1e-30)).mul(2).sub(3)).add(1),
    (n) => 1 / (n + 1) - 3 / (n + 3) + 2 / (n + 4),
  ),
  cosine: inCube((x) => cos(x.mul(Math.PI)).add(1).div(2), 1 / 3 - 2 / Math.PI ** 2),
  quartic: inCube(
    (x) =>
      x
        .pow(2)
        .sub(1)
        .pow(2)
        .mul(15 / 16),
    1 / 7,
  ),
  // It is cut at three standard deviations.
  gaussian: inBall((square) => exp(square.mul(-4.5)), gaussianMoment),
};

export const KERNEL_NAMES = Object.keys(SHAPES) as KernelName[];

/** @internal One of the kernels that make up a smoothing, with its share. */
export interface KernelPart {
  readonly support: Shape['support'];
  /** Inside the support, for coordinates over the radius. */
  formula(x: readonly Expr[]): Expr;
  readonly variances: readonly number[];
}

/** @internal */
export function partsOf({ kernel, radius, hybrid }: Smoothing): KernelPart[] {
  const shares: [KernelName, number][] = hybrid
    ? [
        [kernel, hybrid.weight],
        [hybrid.kernel, 1 - hybrid.weight],
      ]
    : [[kernel, 1]];
  return shares.map(([name, share]) => ({
    support: SHAPES[name].support,
    formula: (x) => SHAPES[name].formula(x).mul(share / Portable.pow(radius, x.length)),
    variances: SHAPES[name].variances.map((variance) => share * variance * radius ** 2),
  }));
}

/** @internal The weight anywhere, for coordinates over the radius. */
export const weightAt = (smoothing: Smoothing, x: readonly Expr[]): Expr =>
  sum(
    partsOf(smoothing).map(({ support, formula }) =>
      (support === 'ball' ? [squareOf(x)] : x.map((part) => part.pow(2))).reduce(
        (inner, square) => ifLess(square, 1, inner, constant(0)),
        formula(x),
      ),
    ),
  );

/** @internal Along one axis. */
export const varianceOf = (smoothing: Smoothing, dimensions: number): number =>
  partsOf(smoothing).reduce((total, { variances }) => total + variances[dimensions - 1], 0);

/** @internal */
export function checkSmoothing({ kernel, radius, hybrid }: SmoothingOptions): void {
  checkNumber('the radius of the kernel', radius, 'positive');
  const unknown = [kernel, hybrid?.kernel ?? kernel].find((name) => !KERNEL_NAMES.includes(name));
  if (unknown !== undefined)
    throw new LamellaError(`there is no kernel "${unknown}"`, `Use one of: ${KERNEL_NAMES.join(', ')}.`);
  if (hybrid?.kernel === kernel)
    throw new LamellaError(`the hybrid has ${kernel} twice`, 'Name two different kernels.');
  if (hybrid && hybrid.weight !== 'density' && hybrid.weight !== 'moment')
    checkNumber('the weight of the first kernel', hybrid.weight);
}
