/**
 * The errors of an Ewald sum among randomly placed charges (Kolafa and Perram 1992; Hockney and Eastwood 1988). Each is
 * the integral over space of the squared error in the force between two unit charges, so they add. A particle's mean
 * squared error is that, times its own charge squared, times the density of squared charge around it.
 */

import { erfc } from '../../src/kernel/boys.js';
import { aliasedPower } from '../../src/mesh/b-spline.js';
import * as Portable from '../../src/portable/math.js';

/** The order that stands for a plain sum over modes. */
export const NO_MESH = 0;

/** Of leaving out erfc(alpha r) / r beyond a range. */
export function truncationError(alpha: number, range: number): number {
  if (alpha === Infinity) return 0;
  const x = alpha * range;
  return 4 * Math.PI * (erfc(x) ** 2 / range + Math.sqrt(2 / Math.PI) * alpha * erfc(Math.SQRT2 * x));
}

/** Spacings, in units of 1 / splitting, are rounded up to powers of this. */
const SPACING_STEP = 1.005;
const [FINEST, COARSEST] = [-1400, 500];
const POINTS = 100;
/** Past this wave number, in units of the splitting, modes carry nothing. */
const LAST_WAVE = 12;

const known = new Map<number, number>();

function integral(from: number, to: number, integrand: (x: number) => number): number {
  let total = 0;
  for (let point = 0.5; point < POINTS; point++) total += integrand(from + ((to - from) * point) / POINTS);
  return (total * (to - from)) / POINTS;
}

/** The squared force in the modes with this wave number along one axis. exp(-x) ln(1 + 1/x) bounds its E1(x). */
const power = (wave: number): number => 4 * Portable.exp(-(wave ** 2) / 2) * Portable.log1p(2 / wave ** 2);

function errorAtStep(order: number, step: number): number {
  const key = 16 * step + order;
  let error = known.get(key);
  if (error === undefined) {
    const edge = Math.PI / Portable.pow(SPACING_STEP, step);
    const aliased = (wave: number): number => {
      const share = aliasedPower(order, wave / edge / 2);
      return (power(wave) * share * (2 + share)) / (1 + share) ** 2;
    };
    error = integral(edge, edge + 6, power) + (order === NO_MESH ? 0 : integral(0, Math.min(edge, LAST_WAVE), aliased));
    known.set(key, error);
  }
  return error;
}

/** Of the modes that a spacing along one axis leaves out or confuses. */
export const spacingError = (order: number, splitting: number, spacing: number): number =>
  splitting * errorAtStep(order, Math.ceil(Portable.log(splitting * spacing) / Portable.log(SPACING_STEP)));

/** The widest spacing with no more than this error. */
export function spacingFor(order: number, splitting: number, error: number): number {
  let [fine, coarse] = [FINEST, COARSEST];
  while (coarse - fine > 1) {
    const middle = (fine + coarse) >> 1;
    if (splitting * errorAtStep(order, middle) <= error) fine = middle;
    else coarse = middle;
  }
  return Portable.pow(SPACING_STEP, fine - 0.01) / splitting;
}

/** To a power of `step`. Choices are rounded, so that a small change of the state leaves a plan as it is. */
export const roundedUp = (value: number, step: number): number =>
  Portable.pow(step, Math.ceil(Portable.log(value) / Portable.log(step)));

/** The least splitting whose truncation at a range has no more than this error. */
export function splittingFor(range: number, error: number): number {
  let [low, high] = [0.5 / range, 8 / range];
  for (let halving = 0; halving < 24; halving++) {
    const middle = (low + high) / 2;
    if (truncationError(middle, range) > error) low = middle;
    else high = middle;
  }
  return roundedUp(high, 1.01);
}
