import type { Arena } from '../../kernel/arena.js';
import { type Expr, symbol } from '../../kernel/expr.js';
import { gaussRule } from '../../kernel/quadrature.js';
import { Scope } from '../../kernel/scope.js';
import { Uniforms } from '../../kernel/uniforms.js';
import { AXES, type Axis, type Triple, triple } from '../../kernel/vector.js';
import { forRange, repeat, when } from '../../kernel/wasm/control.js';
import type { Int } from '../../kernel/wasm/int.js';
import { double, type Real, RealVariable } from '../../kernel/wasm/lanes.js';
import { MatrixUniform } from '../../pairs/matrix-uniform.js';
import type { Box } from '../../system/box.js';
import { type BinnedPoints, type Binning, type Centre, RECORD_BYTES } from '../binning.js';
import type { BoxCells } from '../box-cells.js';
import { addRecords, addressesOf, dotOf, recordsOf } from '../records.js';
import { type KernelPart, partsOf, type Smoothing, weightAt } from './kernels.js';
import { cellEdges, checkUpright, reachOf } from './nodes.js';

/** It is exact for the quartic, whose weight along a line has the degree 12. */
const RULE = gaussRule(8);
/** A segment that is shorter than this, in radii, is a point. */
const LEAST_STEP = 1e-12;

/** The field of Hardy (1982) at the centre of each cell: a kernel about that point, integrated along each segment. */
export class SmoothBinning implements Binning {
  readonly cells: number;
  readonly storedCells: number;
  private readonly axes: readonly Axis[];
  private readonly names: readonly Expr[];
  /** From cells to radii. */
  private readonly toRadii: MatrixUniform;
  /** How many cells the kernel reaches along each axis, and one over the extent of those that are not resolved. */
  private readonly numbers: Uniforms;
  private readonly rule: Float64Array;

  constructor(
    arena: Arena,
    private readonly grid: BoxCells,
    private readonly smoothing: Smoothing,
  ) {
    this.cells = this.storedCells = grid.count;
    this.axes = AXES.filter((axis) => grid.counts[axis] > 1);
    this.names = this.axes.map((axis) => symbol(`from node ${axis}`));
    this.toRadii = new MatrixUniform(arena);
    this.numbers = new Uniforms(arena, 4);
    this.rule = arena.float64(2 * RULE.length);
    this.rule.set(RULE.flatMap(({ at, weight }) => [(1 + at) / 2, weight / 2]));
  }

  setFrame(box: Box, centre: Centre): void {
    const [{ counts }, { radius }] = [this.grid, this.smoothing];
    checkUpright(box, this.axes);
    this.grid.setFrame(box, centre);
    this.toRadii.set(cellEdges(box, counts, radius));
    for (const axis of AXES) this.numbers.set(axis, reachOf(box, counts, radius, axis));
    this.numbers.set(3, this.axes.reduce<number>((extent, axis) => extent * box.lengths[axis], 1) / box.volume);
  }

  fold(stored: Float64Array, target: Float64Array): void {
    for (let at = 0; at < target.length; at++) target[at] += stored[at];
  }

  // The rest writes kernel code.

  private inRadii(cells: readonly Real[]): Real[] {
    const vector = triple((axis) => cells[this.axes.indexOf(axis)] ?? double.constant(0));
    return this.axes.map((axis) => this.toRadii.rowTimes(axis, double, 'upper', vector));
  }

  /**
   * Visits the nodes that may see anything between a point and that plus `steps`, in cells. Each lane has its own, and
   * all go on until the last is done. `scale` is zero for a lane that has no node there.
   */
  private forNodes(
    start: Triple<Real>,
    steps: readonly Real[],
    visit: (cell: Real, way: Real[], scale: Real) => void,
  ): void {
    const { grid, axes } = this;
    const [zero, half, one] = [0, 0.5, 1].map((value) => double.constant(value));
    const walk = (place: number, cell: Real, away: readonly Real[], scale: Real): void => {
      if (place === axes.length) return void visit(cell, this.inRadii(away), scale);
      const axis = axes[place];
      const [from, reach] = [double.sub(grid.coordinate(start, axis), half), this.numbers.read(double, axis)];
      const node = new RealVariable(
        double,
        double.add(double.floor(double.sub(double.add(from, double.min(steps[place], zero)), reach)), one),
      );
      const end = double.add(double.add(from, double.max(steps[place], zero)), reach);
      repeat(() => {
        const inside = grid.clamped(node.value, axis);
        const index = double.add(double.mul(cell, double.constant(grid.counts[axis])), grid.wrapped(inside, axis).cell);
        walk(
          place + 1,
          index,
          [...away, double.sub(from, node.value)],
          double.choose(double.abs(double.sub(inside, node.value)), half, scale),
        );
        node.set(double.add(node.value, one));
        return double.any(double.less(node.value, end));
      });
    };
    walk(0, zero, [], this.numbers.read(double, 3));
  }

  private valueOf(formula: Expr, way: readonly Real[]): Real {
    const scope = new Scope(double);
    for (const [place, name] of this.names.entries()) scope.bind(name, () => way[place]);
    return scope.value(formula);
  }

  at(position: Triple<Real>): BinnedPoints {
    const [weight, still] = [weightAt(this.smoothing, this.names), this.axes.map(() => double.constant(0))];
    return {
      forCells: (visit) =>
        this.forNodes(position, still, (cells, way, scale) =>
          visit(cells, double.mul(scale, this.valueOf(weight, way))),
        ),
      tensor: (same) => same,
      vector: (same) => same,
    };
  }

  addSegment(plane: Int, start: Triple<Real>, step: Triple<Real>, tensor: readonly Real[]): void {
    const [steps, records] = [this.axes.map((axis) => this.grid.steps(step, axis)), recordsOf(tensor)];
    const least = double.constant(LEAST_STEP);
    const along = this.inRadii(steps).map((part) => double.choose(double.abs(part), least, least, part));
    when(double.any(double.abs(double.sum(tensor.map((part) => double.abs(part))))), () =>
      this.forNodes(start, steps, (cells, way, scale) => {
        for (const part of partsOf(this.smoothing)) {
          const [enter, leave] = stretchWithin(part.support, way, along);
          const length = double.max(double.sub(leave, enter), double.constant(0));
          when(double.any(length), () => {
            const weight = double.mul(double.mul(this.meanAlong(part, way, along, enter, length), length), scale);
            addRecords(addressesOf(plane, cells, RECORD_BYTES), records, weight);
          });
        }
      }),
    );
  }

  private meanAlong(
    { formula }: KernelPart,
    way: readonly Real[],
    along: readonly Real[],
    enter: Real,
    length: Real,
  ): Real {
    const total = new RealVariable(double, double.constant(0));
    forRange(0, this.rule.byteLength, 16, (point) => {
      const [at, weight] = [0, 8].map((offset) => double.broadcast(this.rule.byteOffset + offset, point));
      const share = double.add(enter, double.mul(at, length));
      const here = way.map((part, place) => double.add(part, double.mul(share, along[place])));
      total.set(double.add(total.value, double.mul(weight, this.valueOf(formula(this.names), here))));
    });
    return total.value;
  }
}

/** The shares of a segment, from 0 to 1, between which it is inside the unit ball or cube. */
function stretchWithin(support: KernelPart['support'], from: readonly Real[], along: readonly Real[]): [Real, Real] {
  const [zero, one] = [double.constant(0), double.constant(1)];
  const groups = support === 'ball' ? [[from, along]] : from.map((part, place) => [[part], [along[place]]]);
  let [enter, leave] = [zero, one];
  for (const [start, step] of groups) {
    const [inverse, lead] = [double.div(one, dotOf(step, step)), dotOf(start, step)];
    const nearest = double.neg(double.mul(lead, inverse));
    const room = double.sub(double.sub(one, dotOf(start, start)), double.mul(lead, nearest));
    const half = double.sqrt(double.mul(double.max(room, zero), inverse));
    [enter, leave] = [double.max(enter, double.sub(nearest, half)), double.min(leave, double.add(nearest, half))];
  }
  return [double.min(enter, one), leave];
}
