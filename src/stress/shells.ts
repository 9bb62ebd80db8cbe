import type { ProbeContext } from '../engine/contracts.js';
import { rounded } from '../engine/diagnosis.js';
import { LamellaError } from '../errors.js';
import { Uniforms } from '../kernel/uniforms.js';
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from '../kernel/vector.js';
import { forRange, repeat } from '../kernel/wasm/control.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real, RealVariable } from '../kernel/wasm/lanes.js';
import { polarAngle } from '../kernel/wasm/transcendental.js';
import * as Portable from '../portable/math.js';
import type { Box } from '../system/box.js';
import {
  type BinnedPoints,
  type Binning,
  type Centre,
  type GridShape,
  RECORD_BYTES,
  RECORD_LENGTH,
} from './binning.js';
import { addRecords, addressesOf, dotOf, recordsOf } from './records.js';

export type ShellShape = Exclude<GridShape, { kind: 'box' }>;

const [CENTRE, SCALE, WIDTH] = [0, 3, 4];
const IMAGE_BYTES = 24;
const TINY = 1e-100;

/** The axes that the radius is measured along. */
export const radialAxes = (shape: ShellShape): Axis[] =>
  AXES.filter((axis) => shape.kind === 'sphere' || AXIS_NAMES[axis] !== shape.axis);

/** For a cylinder, of a unit of length. */
export function shellVolume({ kind, radius, shells }: ShellShape, shell: number): number {
  const within = (r: number): number => (kind === 'sphere' ? (4 / 3) * Math.PI * Portable.pow(r, 3) : Math.PI * r ** 2);
  return within((radius * (shell + 1)) / shells) - within((radius * shell) / shells);
}

/** Shells of equal thickness around a point or a line. A last record takes what lies outside them. */
export class Shells implements Binning {
  readonly cells: number;
  readonly storedCells: number;
  private readonly radial: readonly Axis[];
  private readonly along: Axis | undefined;
  private readonly thickness: number;
  private readonly numbers: Uniforms;
  /** Whole boxes to each image next to the nearest, which comes first. */
  private readonly images: Float64Array;

  constructor(
    private readonly context: ProbeContext,
    private readonly shape: ShellShape,
  ) {
    this.cells = shape.shells;
    this.storedCells = shape.shells + 1;
    this.radial = radialAxes(shape);
    this.along = AXES.find((axis) => !this.radial.includes(axis));
    this.thickness = shape.radius / shape.shells;
    this.numbers = new Uniforms(context.arena, WIDTH + 1);
    const { box } = context.system;
    const [xs, ys, zs] = triple((axis) => (this.radial.includes(axis) && box.isPeriodic(axis) ? [0, -1, 1] : [0]));
    const images = xs.flatMap((x) => ys.flatMap((y) => zs.flatMap((z) => [x, y, z])));
    this.images = context.arena.float64(images.length);
    this.images.set(images);
  }

  setFrame(box: Box, centre: Centre): void {
    const { numbers, along, shape } = this;
    const width = Math.min(...this.radial.filter((axis) => box.isPeriodic(axis)).map((axis) => box.widths[axis]));
    const { cutoff, providers } = this.context;
    if (width * (1 + 1e-12) < 2 * Math.max(shape.radius, cutoff, ...providers.map(({ reach = 0 }) => reach))) {
      throw new LamellaError(
        `shells of radius ${shape.radius} do not fit in a box ${rounded(width)} wide`,
        'Keep the radius, and the cutoff, within half the box.',
      );
    }
    if (along !== undefined && box.dimension === 3 && box.tilt.some((tilt) => tilt !== 0)) {
      throw new LamellaError('cylindrical shells need an upright box', 'Remove the tilt.');
    }
    const middle = box.unwrap(
      box.lo,
      triple((axis) => centre[axis] ?? 0.5),
    );
    for (const axis of AXES) numbers.set(CENTRE + axis, middle[axis]);
    numbers.set(SCALE, along === undefined || along === box.dimension ? 1 : 1 / box.lengths[along]);
    numbers.set(WIDTH, width);
  }

  fold(stored: Float64Array, target: Float64Array): void {
    for (let at = 0; at < target.length; at++)
      target[at] += stored[at] / shellVolume(this.shape, Math.floor(at / RECORD_LENGTH));
  }

  // The rest writes kernel code.

  private across(vector: Triple<Real>): Triple<Real> {
    return triple((axis) => (axis === this.along ? double.constant(0) : vector[axis]));
  }

  private fromCentre(position: Triple<Real>): Triple<Real> {
    const direct = triple((axis) => double.sub(position[axis], this.numbers.read(double, CENTRE + axis)));
    return this.across(this.context.space.geometry.nearestImage(direct));
  }

  private shellAt(radius: Real): Real {
    return double.min(double.floor(double.div(radius, double.constant(this.thickness))), double.constant(this.cells));
  }

  /** rr, tt and aa. `tangential` is the sum over the directions that tt is the mean of. */
  private components(radial: Real, tangential: Real, axial: Real): Real[] {
    const zero = double.constant(0);
    return [radial, double.div(tangential, double.constant(this.radial.length - 1)), axial, zero, zero, zero];
  }

  /** The trace across the axis, and the component along it. */
  private split(tensor: readonly Real[]): [Real, Real] {
    const trace = double.sum(this.radial.map((axis) => tensor[axis]));
    return [trace, this.along === undefined ? double.constant(0) : tensor[this.along]];
  }

  at(position: Triple<Real>): BinnedPoints {
    const offset = this.fromCentre(position);
    const radius = double.sqrt(dotOf(offset, offset));
    const outwards = triple((axis) => double.div(offset[axis], double.max(radius, double.constant(TINY))));
    const { along } = this;
    return {
      forCells: (visit) => visit(this.shellAt(radius), this.numbers.read(double, SCALE)),
      tensor: (tensor) => {
        const [xx, yy, zz, xy, xz, yz] = tensor;
        const rows = [
          [xx, xy, xz],
          [xy, yy, yz],
          [xz, yz, zz],
        ];
        const radial = dotOf(
          rows.map((row) => dotOf(row, outwards)),
          outwards,
        );
        const [trace, axial] = this.split(tensor);
        return this.components(radial, double.sub(trace, radial), axial);
      },
      vector: (vector) => {
        if (along === undefined) return [dotOf(vector, outwards), double.constant(0), double.constant(0)];
        const [next, last] = [(along + 1) % 3, (along + 2) % 3];
        const around = double.sub(double.mul(outwards[next], vector[last]), double.mul(outwards[last], vector[next]));
        return [dotOf(vector, outwards), around, vector[along]];
      },
    };
  }

  addSegment(plane: Int, start: Triple<Real>, whole: Triple<Real>, tensor: readonly Real[]): void {
    const half = double.constant(0.5);
    const middle = this.fromCentre(triple((axis) => double.add(start[axis], double.mul(whole[axis], half))));
    const step = this.across(whole);
    // A segment along the cylinder has no length across it, and is given a little.
    const length = double.max(double.sqrt(dotOf(step, step)), double.constant(1e-9 * this.thickness));
    // The middles of its other images are at least this far out, so it is rare that they can reach the shells.
    const width = this.numbers.read(double, WIDTH);
    const others = double.max(double.mul(width, half), double.sub(width, double.sqrt(dotOf(middle, middle))));
    const mayReach = double.any(
      double.less(double.sub(others, double.mul(length, half)), double.constant(this.shape.radius)),
    );
    forRange(0, mayReach.select(this.images.byteLength, IMAGE_BYTES), IMAGE_BYTES, (entry) => {
      const boxes = triple((axis) => double.broadcast(this.images.byteOffset + 8 * axis, entry));
      this.addImage(plane, { middle: this.context.space.geometry.lessBoxes(middle, boxes), step, length }, tensor);
    });
  }

  /**
   * A line passes the centre at a distance b, and t runs along it from there. Of a tension along it, the share
   * b^2 / (b^2 + t^2) is tangential, which integrates to b atan(t / b).
   */
  private addImage(
    plane: Int,
    { middle, step, length }: { middle: Triple<Real>; step: Triple<Real>; length: Real },
    tensor: readonly Real[],
  ): void {
    const [zero, one, half] = [0, 1, 0.5].map((value) => double.constant(value));
    const centre = double.div(dotOf(middle, step), length);
    const [from, to] = [double.sub(centre, double.mul(length, half)), double.add(centre, double.mul(length, half))];
    const squaredMiss = double.max(
      double.sub(dotOf(middle, middle), double.mul(centre, centre)),
      double.constant(TINY),
    );
    const miss = double.sqrt(squaredMiss);
    const radiusAt = (t: Real): Real => double.sqrt(double.add(squaredMiss, double.mul(t, t)));
    const outermost = this.shellAt(radiusAt(double.max(double.abs(from), double.abs(to))));
    const shell = new RealVariable(double, this.shellAt(radiusAt(double.min(double.max(zero, from), to))));
    const weight = double.div(this.numbers.read(double, SCALE), double.sub(to, from));
    const [trace, axial] = this.split(tensor);
    const [lengthSoFar, tangentialSoFar] = [new RealVariable(double, zero), new RealVariable(double, zero)];
    repeat(() => {
      const unfinished = double.less(shell.value, outermost);
      const radius = double.mul(double.add(shell.value, one), double.constant(this.thickness));
      const chord = double.sqrt(double.max(double.sub(double.mul(radius, radius), squaredMiss), zero));
      const [entry, exit] = [from, to].map((t) =>
        double.select(unfinished, double.min(double.max(t, double.neg(chord)), chord), t),
      );
      const inside = double.sub(exit, entry);
      const angle = polarAngle(double, double.mul(miss, inside), double.add(squaredMiss, double.mul(entry, exit)));
      const tangential = double.mul(miss, angle);
      const [gained, turned] = [double.sub(inside, lengthSoFar.value), double.sub(tangential, tangentialSoFar.value)];
      const values = this.components(
        double.mul(trace, double.sub(gained, turned)),
        double.mul(trace, turned),
        double.mul(axial, gained),
      );
      addRecords(addressesOf(plane, shell.value, RECORD_BYTES), recordsOf(values), weight);
      lengthSoFar.set(inside);
      tangentialSoFar.set(tangential);
      shell.set(double.add(shell.value, double.select(unfinished, one)));
      return double.any(unfinished);
    });
  }
}
