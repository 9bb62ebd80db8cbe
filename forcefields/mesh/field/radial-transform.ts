/** The Fourier transform of a potential that depends on distance alone, as a table. */

import { constant, floored, ifLess, sqrt } from '../../../src/kernel/expr.js';
import { GAUSS_POINTS } from '../../../src/kernel/quadrature.js';
import * as Portable from '../../../src/portable/math.js';
import { curveAt, hermitePieces } from '../../tabulated/curves.js';
import type { Gaussian, Shape } from './model.js';

/** The table runs up to this wave number, and has this step, both times the range. */
export const TABLE_END = 160;
const TABLE_STEP = 0.05;
const PANELS = 128;
const PROJECTION_PANELS = 24;
/** A transform that keeps this close to a Gaussian, as a share of its height, is taken for one in local stress. */
const GAUSSIAN_TOLERANCE = 2e-3;

const pointsFrom = (panels: number): { at: number; weight: number }[] =>
  Array.from({ length: panels }, (_, panel) =>
    GAUSS_POINTS.map(({ at, weight }) => ({ at: (panel + (1 + at) / 2) / panels, weight: weight / (2 * panels) })),
  ).flat();

/** Where a potential is sampled, as shares of its range. */
export const RADIAL_POINTS = pointsFrom(PANELS);

/** The transform and its slope at a wave number. In two dimensions it is that of the potential's shadow on a line. */
function transformOf(energy: (r: number) => number, range: number, dimension: number): (k: number) => [number, number] {
  const across = pointsFrom(PROJECTION_PANELS);
  const shadow = (x: number): number => {
    const half = Math.sqrt(range ** 2 - x ** 2);
    return across.reduce(
      (total, { at, weight }) => total + 2 * half * weight * energy(Portable.hypot(x, at * half)),
      0,
    );
  };
  const places = RADIAL_POINTS.map(({ at }) => at * range);
  const weights = places.map(
    (r, at) => RADIAL_POINTS[at].weight * range * (dimension === 3 ? 4 * Math.PI * r * r * energy(r) : 2 * shadow(r)),
  );
  return (k) => {
    let [value, slope] = [0, 0];
    for (let at = 0; at < places.length; at++) {
      const phase = k * places[at];
      const sine = Portable.sin(phase);
      const cosine = Portable.cos(phase);
      const wave = dimension === 2 ? cosine : k > 0 ? sine / phase : 1;
      value += weights[at] * wave;
      slope += weights[at] * (dimension === 2 ? -places[at] * sine : k > 0 ? (cosine - wave) / k : 0);
    }
    return [value, slope];
  };
}

function gaussianThrough(knots: readonly number[], values: readonly number[]): Gaussian[] | undefined {
  const [weight, fallen] = [values[0], values.findIndex((value) => value / values[0] < 0.5)];
  const spread = -Portable.log(values[fallen] / weight) / knots[fallen] ** 2;
  const fits = values.every(
    (value, at) => Math.abs(value / weight - Portable.exp(-spread * knots[at] ** 2)) < GAUSSIAN_TOLERANCE,
  );
  return fits ? [{ spread, weight }] : undefined;
}

/** `energy` must be zero at the range. */
export function radialShape(energy: (r: number) => number, range: number, dimension: number): Shape {
  const [step, count] = [TABLE_STEP / range, Math.round(TABLE_END / TABLE_STEP)];
  const knots = Array.from({ length: count + 1 }, (_, at) => at * step);
  const samples = knots.map(transformOf(energy, range, dimension));
  const [values, slopes] = [0, 1].map((part) => samples.map((sample) => sample[part]));
  const [pieces, least] = [hermitePieces(knots, values, slopes), (1e-3 * step) ** 2];
  const inPiece = (square: number, of: (piece: readonly number[], t: number, k: number) => number): number => {
    const k = Math.sqrt(square);
    const at = Math.floor(k / step);
    return at < count ? of(pieces[at], k / step - at, k) : 0;
  };
  return {
    formula: (square) =>
      ifLess(square, knots[count] ** 2, curveAt([pieces], constant(0), sqrt(floored(square, least)).div(step)), 0),
    value: (square) => inPiece(square, ([a, b, c, d], t) => a + t * (b + t * (c + t * d))),
    slope: (square) =>
      inPiece(Math.max(square, least), ([, b, c, d], t, k) => (b + t * (2 * c + 3 * t * d)) / (2 * k * step)),
    gaussians: gaussianThrough(knots, values),
  };
}
