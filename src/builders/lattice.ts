import { checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';

interface Cell {
  readonly dimension: 2 | 3;
  /** The edges, in lattice constants. */
  readonly edges: Point;
  /** The sites, as fractions of the edges. */
  readonly basis: readonly Point[];
}

const cell = (dimension: 2 | 3, edges: Point, ...basis: Point[]): Cell => ({ dimension, edges, basis });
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
  const root = Math.cbrt(x);
  const [square, squareLoss] = exactProduct(root, root);
  const [cube, cubeLoss] = exactProduct(square, root);
  const shortfallOfExponent = 2 ** -54 / 3;
  return root + ((x - cube - cubeLoss - squareLoss * root) / (3 * square) - root * shortfallOfExponent * Math.log(x));
}

export type LatticeStyle = keyof typeof CELLS;

/** A crystal whose cell is upright, with a corner at the origin. */
export class Lattice {
  readonly dimension: 2 | 3;
  /** The edges of the cell. */
  readonly spacings: Point;
  private readonly cell: Cell;
  private readonly constant: number;

  /** Give the lattice constant, or the number of sites in a unit of volume. */
  constructor(style: LatticeStyle, size: { readonly constant: number } | { readonly density: number }) {
    if (!Object.hasOwn(CELLS, style)) {
      throw new LamellaError(`there is no lattice "${style}"`, `Use one of: ${Object.keys(CELLS).join(', ')}.`);
    }
    this.cell = CELLS[style];
    const { dimension, edges, basis } = this.cell;
    this.dimension = dimension;
    this.constant =
      'constant' in size
        ? checkNumber('the lattice constant', size.constant, 'positive')
        : (dimension === 2 ? Math.sqrt : powerOfAThird)(
            basis.length / (edges[0] * edges[1] * edges[2]) / checkNumber('the density', size.density, 'positive'),
          );
    this.spacings = triple((axis) => edges[axis] * this.constant);
  }

  /** @internal The number of sites in a unit of volume. */
  get density(): number {
    return this.spacings.slice(0, this.dimension).reduce((sites, spacing) => sites / spacing, this.cell.basis.length);
  }

  /** @internal Visits the sites of every cell that touches an upright box, with x running fastest. */
  forSitesNear(lo: Point, hi: Point, visit: (site: Point) => void): void {
    const { edges, basis } = this.cell;
    const cellOf = (corner: Point): Point =>
      triple((axis) => (axis < this.dimension ? Math.floor(corner[axis] / this.spacings[axis]) : 0));
    const [first, last] = [cellOf(lo), cellOf(hi)];
    for (let k = first[2]; k <= last[2]; k++) {
      for (let j = first[1]; j <= last[1]; j++) {
        for (let i = first[0]; i <= last[0]; i++) {
          const corner = [i, j, k];
          for (const site of basis) visit(triple((axis) => (corner[axis] + site[axis]) * edges[axis] * this.constant));
        }
      }
    }
  }
}
