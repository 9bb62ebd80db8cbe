/** Where a smooth field is worked out: at the centres of the cells of a box grid. */
import { LamellaError } from '../../errors.js';
import { differentiate } from '../../kernel/calculus.js';
import { asFunction } from '../../kernel/closures.js';
import { AXES, AXIS_NAMES, type Axis, triple, vectorSymbol } from '../../kernel/vector.js';
import { type Box, type Matrix, type Point, transform } from '../../system/box.js';
import { type Smoothing, weightAt } from './kernels.js';

/** The edges of a cell as columns, in some unit of length. */
export const cellEdges = (box: Box, counts: Point, unit = 1): Matrix =>
  triple((row) => triple((column) => box.matrix[row][column] / counts[column] / unit));

/** How many cells a cube of this half-edge reaches along an axis. */
export const reachOf = (box: Box, counts: Point, radius: number, axis: Axis): number =>
  radius * counts[axis] * box.inverse[axis].reduce((total, entry) => total + Math.abs(entry), 0);

/** A field is the mean along the axes that are not resolved, so those must be at right angles to the rest. */
export function checkUpright(box: Box, resolved: readonly Axis[]): void {
  const leaning = box.axes.find(
    (axis) => !resolved.includes(axis) && resolved.some((other) => box.matrix[other][axis] !== 0),
  );
  if (leaning === undefined) return;
  throw new LamellaError(
    `the ${AXIS_NAMES[leaning]} edge of the box is tilted, and the smooth grid has one cell along it`,
    'Give it more cells, or use a grid without a kernel.',
  );
}

/** A kernel in plain TypeScript, along some of the axes. */
export class PlainKernel {
  /** Its value and its gradient, at the last place that was visited. */
  readonly values = new Float64Array(4);
  private readonly way = new Float64Array(3);
  private readonly functions: readonly ((unused: number) => number)[];

  constructor(
    private readonly smoothing: Smoothing,
    private readonly axes: readonly Axis[],
  ) {
    const names = vectorSymbol('way');
    const weight = weightAt(
      smoothing,
      axes.map((axis) => names[axis].div(smoothing.radius)),
    );
    const others = new Map(AXES.map((axis) => [names[axis], () => this.way[axis]]));
    this.functions = [weight, ...names.map((name) => differentiate(weight, name))].map((formula) =>
      asFunction(formula, names[0], others),
    );
  }

  /** Returns the value. */
  evaluate(way: Point, withGradient = false): number {
    this.way.set(way);
    this.values[0] = this.functions[0](way[0]);
    for (let place = 1; withGradient && place < 4; place++)
      this.values[place] = this.values[0] && this.functions[place](way[0]);
    return this.values[0];
  }

  /** Visits the nodes that see a point, each once for every image, after `values` has been set for it. */
  forNodesAround(box: Box, counts: Point, point: Point, visit: (cell: number) => void): void {
    const [fractions, edges] = [box.toFractions(point), cellEdges(box, counts)];
    const [xs, ys, zs] = triple((axis) => {
      if (!this.axes.includes(axis)) return [{ cell: 0, away: 0 }];
      const [count, reach] = [counts[axis], reachOf(box, counts, this.smoothing.radius, axis)];
      const own = fractions[axis] * count - 0.5;
      return Array.from({ length: Math.floor(2 * reach) + 1 }, (_, step) => Math.ceil(own - reach) + step)
        .filter((node) => box.isPeriodic(axis) || (node >= 0 && node < count))
        .map((node) => ({ cell: node - count * Math.floor(node / count), away: node - own }));
    });
    for (const x of xs) {
      for (const y of ys) {
        for (const z of zs) {
          if (this.evaluate(transform(edges, [x.away, y.away, z.away]), true) !== 0)
            visit((x.cell * counts[1] + y.cell) * counts[2] + z.cell);
        }
      }
    }
  }
}
