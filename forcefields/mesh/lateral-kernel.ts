/** The virial of the modes of a potential u(k) within planes, integrated along their normal. */

import { AXES, type Axis, triple } from '../../src/kernel/vector.js';
import type { SiteTransform } from '../../src/mesh/transform.js';
import { reciprocalOf } from '../../src/mesh/wavevectors.js';
import * as Portable from '../../src/portable/math.js';
import { type Box, crossProduct, dotProduct, type Point, transform } from '../../src/system/box.js';

/** The components in the plane, by their two tangents. */
export const LATERAL_PARTS = [
  [0, 0],
  [1, 1],
  [0, 1],
] as const;

export interface LateralKernel {
  readonly tangents: readonly Point[];
  /** Of the modes that count, in a spectrum. */
  readonly places: Int32Array;
  /** For each: what undoes the spreading, and that times the integral of each part. */
  readonly windows: Float64Array;
  readonly parts: readonly Float64Array[];
}

/** The integrals of u and of 2 du/dk^2 along the normal, from zero up to one point after another. */
export interface Column {
  readonly plain: number;
  readonly slope: number;
  advance(to: number): void;
}

const unit = (vector: Point): Point => triple((axis) => vector[axis] / Portable.hypot(...vector));

/** `reach` is the highest wave number along the normal. */
export function lateralKernel(
  sites: SiteTransform,
  cell: Box,
  axis: Axis,
  reach: number,
  columnAt: (across: number) => Column,
  uniformMode: 'kept' | 'dropped',
): LateralKernel {
  const [{ modes }, reciprocal] = [sites, reciprocalOf(cell)];
  const [normal, [first, second]] = [unit(cell.inverse[axis]), AXES.filter((other) => other !== axis)];
  const edge = unit(triple((row) => cell.matrix[row][first]));
  const [tangents, spacing] = [[edge, crossProduct(normal, edge)], (2 * Math.PI) / cell.widths[axis]];
  const stored = triple((each) => (each === 2 ? modes.planes : modes.counts[each]));
  const windowsAlong = triple((each) =>
    Float64Array.from({ length: stored[each] }, (_, index) =>
      Math.sqrt(sites.unwindow(each, modes.numberAt(each, index))),
    ),
  );
  const places = new Int32Array(modes.slots);
  const [windows, ...parts] = [0, 1, 2, 3].map(() => new Float64Array(modes.slots));
  let count = 0;
  for (let place = 0; place < stored[first] * stored[second]; place++) {
    const indices: [number, number, number] = [0, 0, 0];
    [indices[first], indices[second]] = [place % stored[first], Math.floor(place / stored[first])];
    const start = transform(
      reciprocal,
      triple((each) => modes.numberAt(each, indices[each])),
    );
    const [inPlane, offset] = [tangents.map((tangent) => dotProduct(tangent, start)), dotProduct(normal, start)];
    const across = windowsAlong[first][indices[first]] * windowsAlong[second][indices[second]];
    for (const direction of axis === 2 ? [1] : [1, -1]) {
      const column = columnAt(inPlane[0] ** 2 + inPlane[1] ** 2);
      for (let step = direction > 0 && (place > 0 || uniformMode === 'kept') ? 0 : 1; step <= reach; step++, count++) {
        column.advance(offset + direction * step * spacing);
        indices[axis] = direction > 0 ? step : modes.counts[axis] - step;
        places[count] = modes.placeOf(...indices);
        windows[count] = across * windowsAlong[axis][indices[axis]];
        parts[0][count] = windows[count] * (column.plain + inPlane[0] * inPlane[0] * column.slope);
        parts[1][count] = windows[count] * (column.plain + inPlane[1] * inPlane[1] * column.slope);
        parts[2][count] = windows[count] * inPlane[0] * inPlane[1] * column.slope;
      }
    }
  }
  return { tangents, places: places.subarray(0, count), windows, parts };
}
