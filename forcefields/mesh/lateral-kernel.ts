/** The virial of the modes of u = 4 pi exp(-b k^2) / k^2 within planes, integrated along their normal. */
import { erf } from '../../src/kernel/boys.js';
import { AXES, type Axis, triple } from '../../src/kernel/vector.js';
import type { SiteTransform } from '../../src/mesh/transform.js';
import { reciprocalOf } from '../../src/mesh/wavevectors.js';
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

/** Four points of Gauss and Legendre on the interval from -1 to 1. */
const NODES = [-1, 1].flatMap((side) =>
  [-1, 1].map((sign) => ({
    at: side * Math.sqrt((3 + sign * 2 * Math.sqrt(1.2)) / 7),
    weight: 0.5 - (sign * Math.sqrt(30)) / 36,
  })),
);
/** Modes with b k^2 past this carry nothing. */
const FADED = 36;

/** The integrals of u and of 2 du/dk^2 along the normal, from zero up to one point after another. */
class Column {
  plain = 0;
  slope = 0;
  private reached = 0;

  constructor(
    private readonly b: number,
    private readonly across: number,
  ) {}

  advance(to: number): void {
    const { b, across, reached: from } = this;
    this.reached = to;
    const nearest = across + (from * to > 0 ? Math.min(from ** 2, to ** 2) : 0);
    if (across === 0) {
      this.plain = -4 * Math.PI * (Math.exp(-b * to ** 2) / to + Math.sqrt(Math.PI * b) * erf(Math.sqrt(b) * to));
    } else if (b * nearest < FADED) {
      const pieces = Math.ceil((2 * Math.abs(to - from)) / Math.sqrt(Math.min(nearest, 1 / b)));
      const half = (to - from) / pieces / 2;
      for (let piece = 0; piece < pieces; piece++) {
        for (const { at, weight } of NODES) {
          const square = across + (from + half * (2 * piece + 1 + at)) ** 2;
          const u = (4 * Math.PI * half * weight * Math.exp(-b * square)) / square;
          this.plain += u;
          this.slope -= 2 * u * (b + 1 / square);
        }
      }
    }
  }
}

const unit = (vector: Point): Point => triple((axis) => vector[axis] / Math.hypot(...vector));

/** `reach` is the highest wave number along the normal. */
export function lateralKernel(
  sites: SiteTransform,
  cell: Box,
  axis: Axis,
  reach: number,
  splitting: number,
): LateralKernel {
  const [{ modes }, b, reciprocal] = [sites, 1 / (4 * splitting ** 2), reciprocalOf(cell)];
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
      const column = new Column(b, inPlane[0] ** 2 + inPlane[1] ** 2);
      for (let step = direction > 0 && place > 0 ? 0 : 1; step <= reach; step++, count++) {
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
