/** Small dense matrices, as lists of rows. */
import { addScaled, dot, norm, range, scale, tabulate } from './vectors.js';

export type Rows = readonly Float64Array[];

export const matrixOf = (
  rows: number,
  columns: number,
  entry: (row: number, column: number) => number,
): Float64Array[] => range(rows).map((row) => tabulate(columns, (column) => entry(row, column)));

export const times = (matrix: Rows, vector: Float64Array): Float64Array =>
  tabulate(matrix.length, (row) => dot(matrix[row], vector));

/** The sum of the rows with these coefficients. */
export function combination(rows: Rows, coefficients: ArrayLike<number>, length = rows[0].length): Float64Array {
  const total = new Float64Array(length);
  for (const [place, row] of rows.entries()) if (coefficients[place] !== 0) addScaled(total, coefficients[place], row);
  return total;
}

/** Factors a matrix in place, with partial pivoting, and returns what solves it in place. */
export function luSolver(rows: Float64Array[]): (values: Float64Array) => Float64Array {
  const size = rows.length;
  const order = range(size);
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column + 1; row < size; row++)
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    [rows[column], rows[best], order[column], order[best]] = [rows[best], rows[column], order[best], order[column]];
    const pivot = rows[column];
    for (let below = column + 1; below < size; below++) {
      const row = rows[below];
      const factor = row[column] / pivot[column];
      row[column] = factor;
      if (factor !== 0) for (let at = column + 1; at < size; at++) row[at] -= factor * pivot[at];
    }
  }
  return (values) => {
    values.set(order.map((row) => values[row]));
    for (let row = 0; row < size; row++) values[row] -= dot(rows[row].subarray(0, row), values);
    for (let row = size - 1; row >= 0; row--)
      values[row] = (values[row] - dot(rows[row].subarray(row + 1), values.subarray(row + 1))) / rows[row][row];
    return values;
  };
}

export interface Spectrum {
  /** Rising. */
  readonly values: number[];
  readonly vectors: Float64Array[];
}

/** Householder reflections bring a symmetric matrix to three diagonals, in the basis that they return as rows. */
function tridiagonalise(matrix: Rows): { diagonal: Float64Array; beside: Float64Array; basis: Float64Array[] } {
  const size = matrix.length;
  const rows = matrixOf(size, size, (i, j) => (matrix[i][j] + matrix[j][i]) / 2);
  const [basis, beside] = [matrixOf(size, size, (i, j) => Number(i === j)), new Float64Array(size)];
  for (let column = 0; column + 1 < size; column++) {
    const mirror = rows[column].slice(column + 1);
    beside[column] = mirror[0] > 0 ? -norm(mirror) : norm(mirror);
    mirror[0] -= beside[column];
    if (!(norm(mirror) > 1e-150)) continue;
    scale(mirror, Math.SQRT2 / norm(mirror));
    const block = rows.slice(column + 1).map((row) => row.subarray(column + 1));
    const image = times(block, mirror);
    addScaled(image, -dot(image, mirror) / 2, mirror);
    const along = combination(basis.slice(column + 1), mirror);
    for (const [place, row] of block.entries()) {
      addScaled(row, -mirror[place], image);
      addScaled(row, -image[place], mirror);
      addScaled(basis[column + 1 + place], -mirror[place], along);
    }
  }
  return { diagonal: tabulate(size, (place) => rows[place][place]), beside, basis };
}

export function rotate(a: Float64Array, b: Float64Array, cos: number, sin: number): void {
  for (let at = 0; at < a.length; at++) {
    const first = a[at];
    a[at] = cos * first + sin * b[at];
    b[at] = cos * b[at] - sin * first;
  }
}

/** Of a symmetric matrix, by implicit QR steps with Wilkinson's shift. */
export function spectrumOf(matrix: Rows): Spectrum {
  const { diagonal, beside, basis } = tridiagonalise(matrix);
  const negligible = 1e-16 * Math.hypot(norm(diagonal), norm(beside));
  for (let last = matrix.length - 1; last > 0; ) {
    let first = last;
    while (first > 0 && Math.abs(beside[first - 1]) > negligible) first--;
    if (first === last) {
      last--;
      continue;
    }
    const [half, corner] = [(diagonal[last - 1] - diagonal[last]) / 2, beside[last - 1]];
    const shift = diagonal[last] - corner ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, corner));
    let [kept, bulge] = [diagonal[first] - shift, beside[first]];
    for (let at = first; at < last; at++) {
      const length = Math.hypot(kept, bulge);
      const [cos, sin] = length > 0 ? [kept / length, bulge / length] : [1, 0];
      if (at > first) beside[at - 1] = length;
      const [a, b, c] = [diagonal[at], beside[at], diagonal[at + 1]];
      diagonal[at] = cos * cos * a + 2 * cos * sin * b + sin * sin * c;
      diagonal[at + 1] = a + c - diagonal[at];
      beside[at] = cos * sin * (c - a) + (cos * cos - sin * sin) * b;
      [kept, bulge] = [beside[at], sin * beside[at + 1]];
      if (at + 1 < last) beside[at + 1] *= cos;
      rotate(basis[at], basis[at + 1], cos, sin);
    }
  }
  const order = range(matrix.length).sort((i, j) => diagonal[i] - diagonal[j]);
  return { values: order.map((place) => diagonal[place]), vectors: order.map((place) => basis[place]) };
}
