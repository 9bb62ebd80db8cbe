/** Bravais lattices by their parameters: lengths first, and then angles in degrees. */
import { triple } from '../../kernel/vector.js';
import { crossProduct, dotProduct, type Matrix, type Point } from '../../system/box.js';

export interface Lattice {
  readonly name: string;
  readonly dimension: number;
  /** Names of its parameters. */
  readonly parameters: readonly string[];
  /** For a, b, c, alpha, beta and gamma, a parameter's name or a fixed angle. */
  readonly pattern: readonly string[];
}

const lattice = (name: string, dimension: number, text: string): Lattice => {
  const pattern = text.split(' ');
  return { name, dimension, pattern, parameters: [...new Set(pattern.filter((word) => !Number(word)))] };
};

/** Within a dimension, none is a special case of one before it. */
export const LATTICES: readonly Lattice[] = [
  lattice('lamellar', 1, 'a a a 90 90 90'),
  lattice('square', 2, 'a a a 90 90 90'),
  lattice('hexagonal', 2, 'a a a 90 90 120'),
  lattice('rectangular', 2, 'a b a 90 90 90'),
  lattice('rhombic', 2, 'a a a 90 90 gamma'),
  lattice('oblique', 2, 'a b a 90 90 gamma'),
  lattice('cubic', 3, 'a a a 90 90 90'),
  lattice('tetragonal', 3, 'a a c 90 90 90'),
  lattice('hexagonal', 3, 'a a c 90 90 120'),
  lattice('rhombohedral', 3, 'a a a alpha alpha alpha'),
  lattice('orthorhombic', 3, 'a b c 90 90 90'),
  lattice('monoclinic', 3, 'a b c 90 beta 90'),
  lattice('triclinic', 3, 'a b c alpha beta gamma'),
];

export const latticeNamed = (name: string, dimension: number): Lattice | undefined =>
  LATTICES.find((each) => each.name === name && each.dimension === dimension);

export const isAngle = ({ parameters }: Lattice, place: number): boolean => parameters[place].length > 1;

export const isUpright = ({ pattern }: Lattice): boolean => pattern.slice(3).every((angle) => angle === '90');

export const DEGREE = Math.PI / 180;

/** Edges as rows, with a along x and b in the xy plane. Angles that no cell has give NaN. */
export function edgesOf({ parameters, pattern }: Lattice, values: readonly number[]): Matrix {
  const [a, b, c, ...angles] = pattern.map((word) => Number(word) || values[parameters.indexOf(word)]);
  const [alpha, beta, gamma] = angles.map((angle) => (angle === 90 ? 0 : Math.cos(DEGREE * angle)));
  const across = Math.sqrt(1 - gamma ** 2);
  const tilt = (alpha - beta * gamma) / across;
  return [
    [a, 0, 0],
    [b * gamma, b * across, 0],
    [c * beta, c * tilt, c * Math.sqrt(1 - beta ** 2 - tilt ** 2)],
  ];
}

export const lengthOf = (vector: Point): number => Math.hypot(...vector);

/** The parameters of a cell, unless it is not of this lattice. */
export function parametersOf(of: Lattice, edges: Matrix): number[] | undefined {
  const measure = (cell: Matrix): number[] => {
    const lengths = cell.map(lengthOf);
    const angle = (i: number, j: number): number =>
      Math.acos(dotProduct(cell[i], cell[j]) / (lengths[i] * lengths[j])) / DEGREE;
    return [...lengths, angle(1, 2), angle(0, 2), angle(0, 1)];
  };
  const measured = measure(edges);
  const values = of.parameters.map((name) => measured[of.pattern.indexOf(name)]);
  const fits = measure(edgesOf(of, values)).every((value, place) => Math.abs(value / measured[place] - 1) < 1e-7);
  return fits ? values : undefined;
}

/** The one with the fewest parameters. */
export const latticeOf = (edges: Matrix, dimension: number): Lattice | undefined =>
  LATTICES.find((each) => each.dimension === dimension && parametersOf(each, edges));

export const volumeOf = ([a, b, c]: Matrix): number => dotProduct(a, crossProduct(b, c));

/** As rows, with the factor 2 pi. */
export function reciprocalOf(edges: Matrix): Matrix {
  const factor = (2 * Math.PI) / volumeOf(edges);
  return triple((row) => {
    const normal = crossProduct(edges[(row + 1) % 3], edges[(row + 2) % 3]);
    return triple((axis) => factor * normal[axis]);
  });
}

/** The sum of the rows with these coefficients. */
export const along = (rows: Matrix, [i, j, k]: readonly number[]): Point =>
  triple((axis) => i * rows[0][axis] + j * rows[1][axis] + k * rows[2][axis]);

/** k^2 = n . metric n, for the indices n of a wave. */
export function waveMetric(edges: Matrix): Matrix {
  const reciprocal = reciprocalOf(edges);
  return triple((i) => triple((j) => dotProduct(reciprocal[i], reciprocal[j])));
}

export const quadratic = (m: Matrix, i: number, j: number, k: number): number =>
  i * (m[0][0] * i + 2 * m[0][1] * j) + j * (m[1][1] * j + 2 * m[1][2] * k) + k * (m[2][2] * k + 2 * m[0][2] * i);
