import { checkNumber, LamellaError } from '../errors.js';
import { AXES, type Triple, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { crossProduct, dotProduct, type Matrix, type Point, transform } from '../system/box.js';
import { unitVector } from '../system/rotation.js';

export interface UnitCell {
  readonly dimension: 2 | 3;
  /** The edges, in lattice constants. */
  readonly edges: Triple<Point>;
  /** The sites, as fractions of the edges. */
  readonly basis: readonly Point[];
}

const diagonal = (entries: Point): Matrix => triple((row) => triple((column) => (row === column ? entries[row] : 0)));
const transposed = (matrix: Matrix): Matrix => triple((row) => triple((column) => matrix[column][row]));
const determinant = ([a, b, c]: Matrix): number => dotProduct(a, crossProduct(b, c));

const cell = (dimension: 2 | 3, lengths: Point, ...basis: Point[]): UnitCell => ({
  dimension,
  edges: diagonal(lengths),
  basis,
});
const CUBE: Point = [1, 1, 1];
const ORIGIN: Point = [0, 0, 0];
const FCC: Point[] = [ORIGIN, [0.5, 0.5, 0], [0.5, 0, 0.5], [0, 0.5, 0.5]];

// The order of the sites decides the particle ids, and is that of LAMMPS.
const CELLS = {
  sc: cell(3, CUBE, ORIGIN),
  bcc: cell(3, CUBE, ORIGIN, [0.5, 0.5, 0.5]),
  fcc: cell(3, CUBE, ...FCC),
  hcp: cell(3, [1, Math.sqrt(3), Math.sqrt(8 / 3)], ORIGIN, [0.5, 0.5, 0], [0.5, 5 / 6, 0.5], [0, 1 / 3, 0.5]),
  diamond: cell(
    3,
    CUBE,
    ...[0, 0.25].flatMap((shift) => [0, 3, 2, 1].map((at) => triple((axis) => FCC[at][axis] + shift))),
  ),
  sq: cell(2, CUBE, ORIGIN),
  sq2: cell(2, CUBE, ORIGIN, [0.5, 0.5, 0]),
  hex: cell(2, [1, Math.sqrt(3), 1], ORIGIN, [0.5, 0.5, 0]),
};

/** a b as a rounded product and what rounding lost (Dekker 1971). */
function exactProduct(a: number, b: number): [number, number] {
  const [aHigh, bHigh] = [a, b].map((value) => (2 ** 27 + 1) * value - ((2 ** 27 + 1) * value - value));
  const [aLow, bLow] = [a - aHigh, b - bHigh];
  return [a * b, aHigh * bHigh - a * b + aHigh * bLow + aLow * bHigh + aLow * bLow];
}

/**
 * x to the power of the double nearest to 1/3, correctly rounded, as C's pow gives it and JavaScript's does not.
 * Velocities that are keyed by position depend on every bit of the lattice constant.
 */
function powerOfAThird(x: number): number {
  const root = Portable.cbrt(x);
  const [square, squareLoss] = exactProduct(root, root);
  const [cube, cubeLoss] = exactProduct(square, root);
  const shortfallOfExponent = 2 ** -54 / 3;
  return (
    root + ((x - cube - cubeLoss - squareLoss * root) / (3 * square) - root * shortfallOfExponent * Portable.log(x))
  );
}

export type LatticeStyle = keyof typeof CELLS;

export interface LatticeOptions {
  /** The directions of the crystal that lie along x, y and z: at right angles, and right-handed. */
  readonly orientation?: Triple<Point>;
  /** How far the crystal is shifted, in spacings. */
  readonly origin?: Point;
  /** In lattice constants. By default, the extent of the turned cell along each axis. */
  readonly spacings?: Point;
}

/** @internal The cells from `first` to `last`, inclusive. */
export interface CellRange {
  readonly first: Point;
  readonly last: Point;
}

const cornersOf = (lo: Point, hi: Point): Point[] =>
  Array.from({ length: 8 }, (_, corner) => triple((axis) => ((corner >> axis) & 1 ? hi : lo)[axis]));

const extremeOf = (points: readonly Point[], pick: (...values: number[]) => number): Point =>
  triple((axis) => pick(...points.map((point) => point[axis])));

function checkCell({ dimension, edges, basis }: UnitCell, orientation: Matrix, origin: Point): void {
  const leavesPlane = (rows: Matrix): boolean => [rows[0][2], rows[1][2], rows[2][0], rows[2][1]].some(Boolean);
  const skew = AXES.some((axis) => Math.abs(dotProduct(orientation[axis], orientation[(axis + 1) % 3])) > 1e-12);
  if (basis.length === 0 || basis.flat().some((share) => !(share >= 0 && share < 1))) {
    throw new LamellaError('the basis is empty, or leaves the cell', 'Give sites with fractions from 0 to below 1.');
  }
  if (!(Math.abs(determinant(edges)) > 0)) {
    throw new LamellaError('the edges of the cell lie in one plane', 'Check a1, a2 and a3.');
  }
  if (skew || determinant(orientation) < 0) {
    throw new LamellaError(
      `the directions of the orientation are ${skew ? 'not at right angles' : 'left-handed'}`,
      'Give all three, with z along the cross product of x and y.',
    );
  }
  if (dimension === 2 && ([edges, orientation].some(leavesPlane) || [origin, ...basis].some(([, , z]) => z !== 0))) {
    throw new LamellaError('the two-dimensional lattice leaves the xy plane', 'Check the z of its vectors and sites.');
  }
}

/** A crystal: one of the named styles, or any cell. */
export class Lattice {
  readonly dimension: 2 | 3;
  /** The units of length that it defines along x, y and z. */
  readonly spacings: Point;
  /** @internal */
  readonly basis: readonly Point[];
  /** @internal The number of sites in a unit of volume. */
  readonly density: number;
  /** The edges as columns. */
  private readonly edges: Matrix;
  private readonly turn: Matrix;
  private readonly constant: number;
  private readonly shift: Point = ORIGIN;

  /** Give the lattice constant, or the number of sites in a unit of volume. */
  constructor(
    style: LatticeStyle | UnitCell,
    size: { readonly constant: number } | { readonly density: number },
    { orientation = diagonal(CUBE), origin = ORIGIN, spacings }: LatticeOptions = {},
  ) {
    if (typeof style === 'string' && !Object.hasOwn(CELLS, style)) {
      throw new LamellaError(`there is no lattice "${style}"`, `Use one of: ${Object.keys(CELLS).join(', ')}.`);
    }
    const unitCell = typeof style === 'string' ? CELLS[style] : style;
    const { dimension, edges, basis } = unitCell;
    [this.dimension, this.basis, this.edges] = [dimension, basis, transposed(edges)];
    this.turn = triple((axis) => unitVector('a direction of the orientation', orientation[axis]));
    checkCell(unitCell, this.turn, origin);
    const sitesPerVolume = basis.length / Math.abs(determinant(edges));
    this.constant =
      'constant' in size
        ? checkNumber('the lattice constant', size.constant, 'positive')
        : (dimension === 2 ? Math.sqrt : powerOfAThird)(
            sitesPerVolume / checkNumber('the density', size.density, 'positive'),
          );
    this.density = sitesPerVolume / Portable.pow(this.constant, dimension);
    const corners = cornersOf(ORIGIN, CUBE).map((corner) => this.positionOf(corner));
    const [lo, hi] = [extremeOf(corners, Math.min), extremeOf(corners, Math.max)];
    this.spacings = triple((axis) =>
      spacings ? checkNumber('the spacing', spacings[axis], 'positive') * this.constant : hi[axis] - lo[axis],
    );
    this.shift = triple((axis) => checkNumber('the origin', origin[axis]) * this.spacings[axis]);
  }

  /** @internal Of a point that is given in fractions of the edges. */
  positionOf(fractions: Point): Point {
    const { constant, shift } = this;
    const [x, y, z] = transform(this.edges, fractions);
    const turned = transform(this.turn, [x * constant, y * constant, z * constant]);
    return [turned[0] + shift[0], turned[1] + shift[1], turned[2] + shift[2]];
  }

  /** @internal Every cell that touches an upright box. */
  cellsNear(lo: Point, hi: Point): CellRange {
    const edges = transposed(this.edges);
    const scale = this.constant * determinant(edges);
    const reciprocal = triple((axis) => crossProduct(edges[(axis + 1) % 3], edges[(axis + 2) % 3]));
    const corners = cornersOf(lo, hi).map((corner) => {
      const shifted = triple((axis) => (corner[axis] - this.shift[axis]) / scale);
      return transform(reciprocal, transform(transposed(this.turn), shifted));
    });
    const cellOf = (fractions: Point, rounding: number): Point =>
      triple((axis) => (axis < this.dimension ? Math.floor(fractions[axis] + rounding) : 0));
    return { first: cellOf(extremeOf(corners, Math.min), -1e-6), last: cellOf(extremeOf(corners, Math.max), 1e-6) };
  }
}
