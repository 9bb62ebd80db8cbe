/** A cluster seen along an axis: its aspect ratio, and the curvature of its outline (Zhu, Scott and Tree 2021). */

import type { Axis } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import { total } from '../block-statistics.js';
import type { Body } from './body.js';

/** A closed curve at even angles about its middle, counted from the first axis of its plane towards the second. */
export interface Outline {
  readonly angles: number[];
  readonly radii: number[];
  /** Negative where it is concave. */
  readonly curvature: number[];
  readonly perimeter: number;
}

export const OUTLINE_POINTS = 180;
const SPAN_DIRECTIONS = 10;
const STEPS_PER_NODE = 4;
/** The outline is a function of the angle only if no ray from the middle runs outside for more than this share. */
const MOST_GAP = 0.2;

/** The two axes across a line of sight, in cyclic order. */
export const planeAcross = (view: Axis): [Axis, Axis] => [((view + 1) % 3) as Axis, ((view + 2) % 3) as Axis];

/** The least ratio of the spans along two perpendicular directions in the plane, which turn in steps of pi / 10. */
export function aspectRatioOf(positions: Float64Array, view: Axis): number {
  const [u, v] = planeAcross(view);
  const spans = Array.from({ length: SPAN_DIRECTIONS }, (_, turn) => {
    const [cosine, sine] = [Portable.cos, Portable.sin].map((part) => part((Math.PI * turn) / SPAN_DIRECTIONS));
    let [least, most] = [Infinity, -Infinity];
    for (let at = 0; at < positions.length; at += 3) {
      const along = cosine * positions[at + u] + sine * positions[at + v];
      if (along < least) least = along;
      if (along > most) most = along;
    }
    return most - least;
  });
  return Math.min(...spans.map((span, turn) => span / spans[(turn + SPAN_DIRECTIONS / 2) % SPAN_DIRECTIONS]));
}

/** From the middle of the body's shadow to its edge, at each angle. */
function shadowRadii(
  { density, level, counts, strides, spacing }: Body,
  view: Axis,
  angles: number[],
): number[] | undefined {
  const [u, v] = planeAcross(view);
  const [width, height] = [counts[u], counts[v]];
  const shadow = new Float32Array(width * height).map((_, at) => {
    const start = (at % width) * strides[u] + Math.floor(at / width) * strides[v];
    let most = 0;
    for (let depth = 0; depth < counts[view]; depth++) most = Math.max(most, density[start + depth * strides[view]]);
    return most;
  });
  const dark = [...shadow.keys()].filter((at) => shadow[at] > level);
  const middleU = total(dark.map((at) => at % width)) / dark.length;
  const middleV = total(dark.map((at) => Math.floor(at / width))) / dark.length;
  const excessAt = (x: number, y: number): number => {
    const [i, j] = [Math.floor(x), Math.floor(y)];
    if (i < 0 || j < 0 || i >= width - 1 || j >= height - 1) return -level;
    const row = (at: number): number => shadow[at] + (x - i) * (shadow[at + 1] - shadow[at]);
    return (j + 1 - y) * row(i + width * j) + (y - j) * row(i + width * (j + 1)) - level;
  };
  const radii = angles.map((angle) => {
    const [du, dv] = [Portable.cos(angle) / STEPS_PER_NODE, Portable.sin(angle) / STEPS_PER_NODE];
    const ray = Array.from({ length: Math.ceil(STEPS_PER_NODE * Portable.hypot(width, height)) }, (_, step) =>
      excessAt(middleU + step * du, middleV + step * dv),
    );
    const last = ray.findLastIndex((excess) => excess > 0);
    if (last < 0 || ray.filter((excess) => excess > 0).length < (1 - MOST_GAP) * last) return Number.NaN;
    return (spacing * (last + ray[last] / (ray[last] - ray[last + 1]))) / STEPS_PER_NODE;
  });
  return radii.some(Number.isNaN) ? undefined : radii;
}

/** The radius is cut off at a number of harmonics of the angle, since derivatives would otherwise be all noise. */
export function outlineOf(body: Body, view: Axis, harmonics: number): Outline | undefined {
  const angles = Array.from({ length: OUTLINE_POINTS }, (_, point) => (2 * Math.PI * point) / OUTLINE_POINTS);
  const rough = shadowRadii(body, view, angles);
  if (!rough) return undefined;
  const terms = Array.from({ length: harmonics + 1 }, (_, order) =>
    [Portable.cos, Portable.sin].map(
      (part) =>
        ((order ? 2 : 1) * total(rough.map((radius, at) => radius * part(order * angles[at])))) / OUTLINE_POINTS,
    ),
  );
  const [radii, slopes, bends] = [0, 1, 2].map((derivative) =>
    angles.map((angle) =>
      total(
        terms.map(([cosine, sine], order) => {
          const phase = order * angle + (derivative * Math.PI) / 2;
          return Portable.pow(order, derivative) * (cosine * Portable.cos(phase) + sine * Portable.sin(phase));
        }),
      ),
    ),
  );
  if (radii.some((radius) => radius <= 0)) return undefined;
  const speeds = radii.map((radius, at) => Portable.hypot(radius, slopes[at]));
  return {
    angles,
    radii,
    curvature: radii.map((r, at) => (r ** 2 + 2 * slopes[at] ** 2 - r * bends[at]) / Portable.pow(speeds[at], 3)),
    perimeter: (2 * Math.PI * total(speeds)) / OUTLINE_POINTS,
  };
}
