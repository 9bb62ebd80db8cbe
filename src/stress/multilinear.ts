import { AXES, type Axis, type Triple, triple } from '../kernel/vector.js';
import { repeat } from '../kernel/wasm/control.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real, RealVariable } from '../kernel/wasm/lanes.js';
import type { Box } from '../system/box.js';
import { type BinnedPoints, type Binning, type Centre, RECORD_BYTES } from './binning.js';
import type { BoxCells } from './box-cells.js';
import { addRecords, addressesOf, recordsOf } from './records.js';

/** Two Gauss points, as shares of an interval, integrate a cubic exactly, and a trilinear weight along a line is one. */
const GAUSS_POINTS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];

/** Every way to pick one of two for each axis, combined. */
const corners = (choices: readonly (readonly Real[])[], start: Real, combine: (a: Real, b: Real) => Real): Real[] =>
  choices.reduce<Real[]>(
    (partial, pair) => partial.flatMap((soFar) => pair.map((choice) => combine(soFar, choice))),
    [start],
  );

/** A grid in two or three dimensions, with bilinear or trilinear weights about the centre of each cell. */
export class Multilinear implements Binning {
  readonly cells: number;
  readonly storedCells: number;
  private readonly axes: readonly Axis[];

  constructor(private readonly grid: BoxCells) {
    this.cells = this.storedCells = grid.count;
    this.axes = AXES.filter((axis) => grid.counts[axis] > 1);
  }

  setFrame(box: Box, centre: Centre): void {
    this.grid.setFrame(box, centre);
  }

  /** Coordinates in which the centres of the cells are whole numbers. */
  private fromCentres(position: Triple<Real>): Real[] {
    return this.axes.map((axis) => double.sub(this.grid.coordinate(position, axis), double.constant(0.5)));
  }

  /** The cells around a point, given the centres just below it. z runs fastest. */
  private cellsAround(below: readonly Real[]): Real[] {
    const { grid } = this;
    const choices = this.axes.map((axis, place) => {
      const stride = double.constant(grid.counts.slice(axis + 1).reduce((a, b) => a * b, 1));
      return [below[place], double.add(below[place], double.constant(1))].map((cell) =>
        double.mul(grid.wrapped(grid.clamped(cell, axis), axis).cell, stride),
      );
    });
    return corners(choices, double.constant(0), (a, b) => double.add(a, b));
  }

  private weightsAround(below: readonly Real[], point: readonly Real[], total: Real): Real[] {
    const shares = point.map((coordinate, place) => double.sub(coordinate, below[place]));
    return corners(
      shares.map((share) => [double.sub(double.constant(1), share), share]),
      total,
      (a, b) => double.mul(a, b),
    );
  }

  at(position: Triple<Real>): BinnedPoints {
    const point = this.fromCentres(position);
    const below = point.map((coordinate) => double.floor(coordinate));
    const weights = this.weightsAround(below, point, this.grid.perVolume());
    const around = this.cellsAround(below);
    return {
      forCells(visit) {
        for (const [corner, cells] of around.entries()) visit(cells, weights[corner]);
      },
      tensor: (same) => same,
      vector: (same) => same,
    };
  }

  /** Walks along the segment, from one plane of centres to the next. */
  addSegment(plane: Int, start: Triple<Real>, step: Triple<Real>, tensor: readonly Real[]): void {
    const [zero, one] = [double.constant(0), double.constant(1)];
    const [origin, steps, records] = [
      this.fromCentres(start),
      triple((axis) => this.grid.steps(step, axis)),
      recordsOf(tensor),
    ];
    const walks = this.axes.map((axis, place) => {
      const below = double.floor(origin[place]);
      const [forwards, moves] = [double.less(zero, steps[axis]), double.less(zero, double.abs(steps[axis]))];
      const firstPlane = double.add(below, double.select(forwards, one));
      return {
        below: new RealVariable(double, below),
        crossing: new RealVariable(
          double,
          double.select(moves, double.div(double.sub(firstPlane, origin[place]), steps[axis]), one),
        ),
        interval: double.div(one, double.abs(steps[axis])),
        direction: double.select(forwards, one, double.constant(-1)),
      };
    });
    const done = new RealVariable(double, zero);
    repeat(() => {
      const end = walks.reduce<Real>((least, { crossing }) => double.min(least, crossing.value), one);
      const [length, below] = [double.sub(end, done.value), walks.map((walk) => walk.below.value)];
      const half = double.mul(length, double.mul(this.grid.perVolume(), double.constant(0.5)));
      const [early, late] = GAUSS_POINTS.map((share) => {
        const along = double.add(done.value, double.mul(length, double.constant(share)));
        const point = this.axes.map((axis, place) => double.add(origin[place], double.mul(along, steps[axis])));
        return this.weightsAround(below, point, half);
      });
      for (const [corner, cells] of this.cellsAround(below).entries()) {
        addRecords(addressesOf(plane, cells, RECORD_BYTES), records, double.add(early[corner], late[corner]));
      }
      for (const walk of walks) {
        const later = double.less(end, walk.crossing.value);
        walk.below.set(double.select(later, walk.below.value, double.add(walk.below.value, walk.direction)));
        walk.crossing.set(double.select(later, walk.crossing.value, double.add(walk.crossing.value, walk.interval)));
      }
      done.set(end);
      return double.any(double.less(end, one));
    });
  }

  fold(stored: Float64Array, target: Float64Array): void {
    for (let at = 0; at < target.length; at++) target[at] += stored[at];
  }
}
