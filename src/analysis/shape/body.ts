/** A cluster as a solid: the part of a grid where its smoothed density is more than half of that in its bulk. */

import { LamellaError } from '../../errors.js';
import { AXES, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import { componentOf } from '../attributes.js';
import { largest } from '../block-statistics.js';

const MAX_NODES = 50_000_000;
/** Smoothing reaches 4 nodes beyond those that a bead is shared between, so the faces of the grid stay empty. */
const MARGIN = 6;
/** In squared spacings: the variance of two passes of (1 2 1) / 4, and of those with linear sharing. */
const [PASS_VARIANCE, WHOLE_VARIANCE] = [1, 7 / 6];
/** Below this share of the level, a node is empty. A mere thin spot is then neither a cavity nor a hole. */
const EMPTY = 0.2;

export interface Body {
  /** Node (i, j, k) lies at `origin` + `spacing` (i, j, k), and its density at i + strides[1] j + strides[2] k. */
  readonly origin: Point;
  readonly spacing: number;
  readonly counts: Point;
  readonly strides: Point;
  readonly density: Float32Array;
  /** The density on the surface. */
  readonly level: number;
}

function smoothed(values: Float32Array, strides: Point): Float32Array {
  let [from, to] = [values.slice(), new Float32Array(values.length)];
  for (const stride of [...strides, ...strides]) {
    for (let at = stride; at < from.length - stride; at++)
      to[at] = (from[at - stride] + 2 * from[at] + from[at + stride]) / 4;
    [from, to] = [to, from];
  }
  return from;
}

/** Half of the median density within the surface, which itself depends on the level. */
function levelOf(density: Float32Array): number {
  const sorted = density.filter((value) => value > 0).sort();
  let [level, first] = [0, 0];
  // Each round can only raise the level, and the first few settle it.
  for (let last = -1; level > last; ) {
    while (sorted[first] <= level) first++;
    [last, level] = [level, sorted[(first + sorted.length) >> 1] / 2];
  }
  return level;
}

export function bodyOf(positions: Float64Array, spacing: number): Body {
  const ranges = AXES.map((axis) => {
    const along = componentOf(positions, axis);
    return [along.reduce((a, b) => Math.min(a, b)), along.reduce((a, b) => Math.max(a, b))];
  });
  const origin = triple((axis) => ranges[axis][0] - MARGIN * spacing);
  const counts = triple((axis) => Math.ceil((ranges[axis][1] - origin[axis]) / spacing) + MARGIN + 1);
  const strides: Point = [1, counts[0], counts[0] * counts[1]];
  if (strides[2] * counts[2] > MAX_NODES) {
    throw new LamellaError(
      `a grid of spacing ${spacing} around the cluster has more than ${MAX_NODES} nodes`,
      'Give a larger spacing.',
    );
  }
  const shared = new Float32Array(strides[2] * counts[2]);
  for (let at = 0; at < positions.length; at += 3) {
    for (let corner = 0; corner < 8; corner++) {
      let [node, weight] = [0, Portable.pow(spacing, -3)];
      for (let axis = 0; axis < 3; axis++) {
        const place = (positions[at + axis] - origin[axis]) / spacing;
        const index = Math.floor(place) + ((corner >> axis) & 1);
        node += index * strides[axis];
        weight *= 1 - Math.abs(place - index);
      }
      shared[node] += weight;
    }
  }
  // Smoothing moves a curved surface inwards by the variance times the mean curvature. This step back cancels that.
  const once = smoothed(shared, strides);
  const density = smoothed(once, strides);
  for (let at = 0; at < density.length; at++)
    density[at] = once[at] + (WHOLE_VARIANCE / PASS_VARIANCE) * (once[at] - density[at]);
  return { origin, spacing, counts, strides, density, level: levelOf(density) };
}

/** All that the outer surface holds, and the largest cavity that no path of empty nodes leads out of. */
export function volumesOf({ density, level, strides, spacing }: Body): { outer: number; enclosed: number } {
  const [labels, queue] = [new Int32Array(density.length), new Int32Array(density.length)];
  const steps = strides.flatMap((stride) => [stride, -stride]);
  const sizes = [0];
  let queued = 0;
  const mark = (node: number, label: number): void => {
    labels[node] = label;
    sizes[label]++;
    queue[queued++] = node;
  };
  // A step past the end of a row lands on the opposite face, which is outside too.
  const spreadBelow = (limit: number, first: number): void => {
    for (let done = first; done < queued; done++) {
      for (const step of steps) {
        const next = queue[done] + step;
        if (next >= 0 && next < density.length && !labels[next] && density[next] < limit)
          mark(next, labels[queue[done]]);
      }
    }
  };
  for (let node = 0; node < density.length; node++) {
    if (labels[node] || density[node] >= EMPTY * level) continue;
    mark(node, sizes.push(0) - 1);
    spreadBelow(EMPTY * level, queued - 1);
  }
  // All the empty spaces then grow at the same pace, up to the surface. The first holds a corner of the grid.
  spreadBelow(level, 0);
  const [, outside, ...cavities] = sizes;
  return {
    outer: (density.length - outside) * Portable.pow(spacing, 3),
    enclosed: largest([0, ...cavities]) * Portable.pow(spacing, 3),
  };
}
