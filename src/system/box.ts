import { checkNumber, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis, type Triple, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';

export type Point = Triple<number>;
export type Matrix = Triple<Point>;

/**
 * What happens at a face. A particle that leaves through a fixed face is an error. A shrink-wrapped face follows the
 * outermost particle; with `shrinkWithMinimum` it never moves inside its first position.
 */
export type Face = 'periodic' | 'fixed' | 'shrink' | 'shrinkWithMinimum';

export interface BoxOptions {
  readonly lo?: Point;
  readonly hi: Point;
  /** xy, xz and yz. A box that has them is triclinic, even if they are zero. */
  readonly tilt?: Point;
  /** For each axis, one kind for both faces, or the lower and the upper one. Periodic by default. */
  readonly boundaries?: Triple<Face | readonly [Face, Face]>;
  readonly dimension?: 2 | 3;
}

export type BoxShape = Partial<Pick<BoxOptions, 'lo' | 'hi' | 'tilt'>>;

/** @internal The rates of change of `lo` and `matrix`. */
export interface BoxRate {
  readonly lo: Point;
  readonly matrix: Matrix;
}

/** The gap that shrink-wrapped faces leave, as a share of the box's first length. */
const SHRINK_GAP = 1e-4;

export const transform = (matrix: Matrix, [x, y, z]: Point): [number, number, number] =>
  triple((row) => matrix[row][0] * x + matrix[row][1] * y + matrix[row][2] * z);

export const product = (a: Matrix, b: Matrix): Matrix =>
  triple((row) => triple((column) => a[row][0] * b[0][column] + a[row][1] * b[1][column] + a[row][2] * b[2][column]));

export const dotProduct = (a: Point, b: Point): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const crossProduct = (a: Point, b: Point): Point => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

const shrinks = (face: Face): boolean => face === 'shrink' || face === 'shrinkWithMinimum';

/** The simulation cell, with edges a = (lx, 0, 0), b = (xy, ly, 0) and c = (xz, yz, lz). It never changes. */
export class Box {
  readonly lo: Point;
  readonly hi: Point;
  readonly tilt: Point;
  readonly triclinic: boolean;
  readonly boundaries: Triple<readonly [Face, Face]>;
  readonly dimension: 2 | 3;
  readonly lengths: Point;
  /** @internal The edges as columns: position = lo + matrix x fractions. */
  readonly matrix: Matrix;
  /** @internal */
  readonly inverse: Matrix;
  /** @internal How fast the box is being deformed. */
  rate: BoxRate | undefined;
  /** @internal Its first shape, which shrink-wrapped faces go by. */
  original: Box = this;

  constructor({ lo = [0, 0, 0], hi, tilt, boundaries, dimension = 3 }: BoxOptions) {
    this.lo = [...lo];
    this.hi = [...hi];
    this.tilt = tilt ? [...tilt] : [0, 0, 0];
    this.triclinic = tilt !== undefined;
    this.dimension = dimension;
    this.boundaries = triple((axis) => {
      const given = boundaries?.[axis] ?? 'periodic';
      return typeof given === 'string' ? [given, given] : given;
    });
    this.lengths = triple((axis) => hi[axis] - lo[axis]);
    const [[lx, ly, lz], [xy, xz, yz]] = [this.lengths, this.tilt];
    this.matrix = [
      [lx, xy, xz],
      [0, ly, yz],
      [0, 0, lz],
    ];
    this.inverse = [
      [1 / lx, -xy / (lx * ly), (xy * yz - ly * xz) / (lx * ly * lz)],
      [0, 1 / ly, -yz / (ly * lz)],
      [0, 0, 1 / lz],
    ];
    for (const axis of AXES) this.checkAxis(axis);
  }

  private checkAxis(axis: Axis): void {
    const name = AXIS_NAMES[axis];
    const [lower, upper] = this.boundaries[axis];
    const leans = AXES.some((row) => row < axis && checkNumber('the tilt', this.matrix[row][axis]) !== 0);
    if (!(this.lengths[axis] > 0 && Number.isFinite(this.lengths[axis]))) {
      throw new LamellaError(
        `the box runs from ${this.lo[axis]} to ${this.hi[axis]} along ${name}`,
        'Give finite bounds, with the upper above the lower.',
      );
    }
    if ((lower === 'periodic') !== (upper === 'periodic')) {
      throw new LamellaError(`only one ${name} face is periodic`, 'Make both faces periodic, or neither.');
    }
    if (leans && (shrinks(lower) || shrinks(upper))) {
      throw new LamellaError(`the ${name} edge is both tilted and shrink-wrapped`, 'Make it periodic or fixed.');
    }
    if (axis === this.dimension && (leans || lower !== 'periodic')) {
      throw new LamellaError('a two-dimensional box must be periodic and upright in z', 'Make z periodic, untilted.');
    }
  }

  /** The area, in two dimensions. */
  get volume(): number {
    const [lx, ly, lz] = this.lengths;
    return this.dimension === 2 ? lx * ly : lx * ly * lz;
  }

  /** @internal The axes along which particles move. */
  get axes(): readonly Axis[] {
    return AXES.slice(0, this.dimension);
  }

  /** @internal The distances between opposite faces. */
  get widths(): Point {
    return triple((axis) => 1 / Portable.hypot(...this.inverse[axis]));
  }

  /** @internal The smallest upright box around this one. */
  get bounds(): { lo: Point; hi: Point } {
    const overhang = (axis: Axis, pick: (a: number, b: number) => number): number =>
      this.matrix[axis].slice(axis + 1).reduce((total, tilt) => total + pick(tilt, 0), 0);
    return {
      lo: triple((axis) => this.lo[axis] + overhang(axis, Math.min)),
      hi: triple((axis) => this.hi[axis] + overhang(axis, Math.max)),
    };
  }

  /** @internal */
  get shrinkWrapped(): boolean {
    return this.boundaries.some((faces) => faces.some(shrinks));
  }

  isPeriodic(axis: Axis): boolean {
    return this.boundaries[axis][0] === 'periodic';
  }

  toFractions(position: Point): Point {
    const { lo } = this;
    return transform(this.inverse, [position[0] - lo[0], position[1] - lo[1], position[2] - lo[2]]);
  }

  /** @internal The velocity of a point that is carried along by the deformation. */
  streamingAt(position: Point): Point {
    const { rate } = this;
    if (!rate) return [0, 0, 0];
    const relative = transform(rate.matrix, this.toFractions(position));
    return triple((axis) => relative[axis] + rate.lo[axis]);
  }

  /** Where a particle would be had it never been wrapped. */
  unwrap(position: Point, image: Point): Point {
    const shift = transform(this.matrix, image);
    return triple((axis) => position[axis] + shift[axis]);
  }

  /** Brings a position inside along periodic axes, and counts the crossings into its image flags. */
  wrap(position: Point, image: Point = [0, 0, 0]): { position: Point; image: Point } {
    const fractions = this.toFractions(position);
    const crossings = triple((axis) => (this.isPeriodic(axis) ? Math.floor(fractions[axis]) : 0));
    return {
      position: this.unwrap(position, [-crossings[0], -crossings[1], -crossings[2]]),
      image: triple((axis) => image[axis] + crossings[axis]),
    };
  }

  /** @internal first - second, to the image that is nearest along each edge. */
  separation(first: Point, second: Point): Point {
    const direct = triple((axis) => first[axis] - second[axis]);
    const fractions = transform(this.inverse, direct);
    return this.unwrap(
      direct,
      triple((axis) => (this.isPeriodic(axis) ? -Math.round(fractions[axis]) : 0)),
    );
  }

  /** @internal The square of that, for points that start at places in arrays. It allocates nothing. */
  squaredDistance(points: ArrayLike<number>, first: number, others: ArrayLike<number>, second: number): number {
    const { inverse, matrix } = this;
    let x = points[first] - others[second];
    let y = points[first + 1] - others[second + 1];
    let z = points[first + 2] - others[second + 2];
    const a = this.isPeriodic(0) ? Math.floor(inverse[0][0] * x + inverse[0][1] * y + inverse[0][2] * z + 0.5) : 0;
    const b = this.isPeriodic(1) ? Math.floor(inverse[1][1] * y + inverse[1][2] * z + 0.5) : 0;
    const c = this.isPeriodic(2) ? Math.floor(inverse[2][2] * z + 0.5) : 0;
    x -= matrix[0][0] * a + matrix[0][1] * b + matrix[0][2] * c;
    y -= matrix[1][1] * b + matrix[1][2] * c;
    z -= matrix[2][2] * c;
    return x * x + y * y + z * z;
  }

  /** A box with the same kinds of faces and another shape. */
  resized(shape: BoxShape): Box {
    const { lo, hi, boundaries, dimension } = this;
    const box = new Box({ lo, hi, tilt: this.triclinic ? this.tilt : undefined, boundaries, dimension, ...shape });
    box.original = this.original;
    box.rate = this.rate;
    return box;
  }

  /** @internal */
  atRate(rate: BoxRate | undefined): Box {
    return rate === this.rate ? this : Object.assign(this.resized({}), { rate });
  }

  /** @internal Of the flow that the deformation sets up. */
  get velocityGradient(): Matrix {
    return this.rate ? product(this.rate.matrix, this.inverse) : triple(() => [0, 0, 0]);
  }

  /** @internal Opens the gap at shrink-wrapped faces, so that sites on them lie inside. */
  padded(): Box {
    const gap = (axis: Axis, side: 0 | 1): number =>
      this.boundaries[axis][side] === 'shrink' ? SHRINK_GAP * this.original.lengths[axis] : 0;
    return this.resized({
      lo: triple((axis) => this.lo[axis] - gap(axis, 0)),
      hi: triple((axis) => this.hi[axis] + gap(axis, 1)),
    });
  }

  /** @internal Moves the shrink-wrapped faces to the particles, whose x, y, z start every `stride` numbers. */
  wrappedAround(positions: Float64Array, stride: number, count: number): Box {
    if (!this.shrinkWrapped || count === 0) return this;
    const { original } = this;
    const [lo, hi] = [triple((axis) => this.lo[axis]), triple((axis) => this.hi[axis])];
    for (const axis of this.axes.filter((open) => this.boundaries[open].some(shrinks))) {
      // The coordinate along this edge, with the lean of the other edges taken out.
      const [leanY, leanZ] = [1, 2].map((other) => (other > axis ? this.inverse[axis][other] * this.lengths[axis] : 0));
      let [least, most] = [Infinity, -Infinity];
      for (let at = 0; at < stride * count; at += stride) {
        const along =
          positions[at + axis] + leanY * (positions[at + 1] - this.lo[1]) + leanZ * (positions[at + 2] - this.lo[2]);
        if (along < least) least = along;
        if (along > most) most = along;
      }
      const gap = SHRINK_GAP * original.lengths[axis];
      const [lower, upper] = this.boundaries[axis];
      if (shrinks(lower)) lo[axis] = Math.min(least - gap, lower === 'shrink' ? Infinity : original.lo[axis]);
      if (shrinks(upper)) hi[axis] = Math.max(most + gap, upper === 'shrink' ? -Infinity : original.hi[axis]);
    }
    return this.resized({ lo, hi });
  }

  /** @internal Names the fixed face that a position is beyond, if any. */
  faceCrossedBy(position: Point): string | undefined {
    const fractions = this.toFractions(position);
    for (const axis of this.axes) {
      const [lower, upper] = this.boundaries[axis];
      if (lower === 'fixed' && fractions[axis] < 0) return `lower ${AXIS_NAMES[axis]}`;
      if (upper === 'fixed' && fractions[axis] > 1) return `upper ${AXIS_NAMES[axis]}`;
    }
    return undefined;
  }
}
