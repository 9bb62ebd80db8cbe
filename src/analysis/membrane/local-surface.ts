/** The normal and the area at each point of a curved surface, from its nearest neighbours. */
import kd from 'kd-tree-javascript';

/** About two rings and a half. Fewer give noisy normals, and more cut across curves. */
const NEIGHBOURS = 18;

interface Site {
  readonly x: number;
  readonly y: number;
  readonly z: number;
  readonly row: number;
}

/** The rows of the points nearest to each, itself included. The points are in one piece, and no box is minded. */
export function nearestNeighbours(points: Float64Array): number[][] {
  const sites = Array.from(
    { length: points.length / 3 },
    (_, row): Site => ({ x: points[3 * row], y: points[3 * row + 1], z: points[3 * row + 2], row }),
  );
  const squared = (a: Site, b: Site): number => (a.x - b.x) ** 2 + (a.y - b.y) ** 2 + (a.z - b.z) ** 2;
  // The tree sorts the list that it is given.
  const tree = new kd.kdTree([...sites], squared, ['x', 'y', 'z']);
  return sites.map((site) => tree.nearest(site, NEIGHBOURS + 1).map(([{ row }]) => row));
}

export const dotAt = (a: ArrayLike<number>, i: number, b: ArrayLike<number>, j: number): number =>
  a[3 * i] * b[3 * j] + a[3 * i + 1] * b[3 * j + 1] + a[3 * i + 2] * b[3 * j + 2];

export function meanAt(vectors: Float64Array, rows: ArrayLike<number> & Iterable<number>): number[] {
  const mean = [0, 0, 0];
  for (const row of rows) for (let axis = 0; axis < 3; axis++) mean[axis] += vectors[3 * row + axis] / rows.length;
  return mean;
}

function unit(vector: readonly number[]): number[] {
  const length = Math.sqrt(dotAt(vector, 0, vector, 0));
  return vector.map((part) => part / length);
}

export interface LocalPlane {
  /** Either way round. */
  readonly normal: number[];
  readonly centre: number[];
  /** The share of the points' variance that lies along the normal: 0 in a plane, and a third in a ball. */
  readonly roughness: number;
}

export function planeThrough(points: Float64Array, rows: readonly number[]): LocalPlane {
  const centre = meanAt(points, rows);
  let [xx, yy, zz, xy, xz, yz] = [0, 0, 0, 0, 0, 0];
  for (const row of rows) {
    const x = points[3 * row] - centre[0];
    const y = points[3 * row + 1] - centre[1];
    const z = points[3 * row + 2] - centre[2];
    xx += x * x;
    yy += y * y;
    zz += z * z;
    xy += x * y;
    xz += x * z;
    yz += y * z;
  }
  // The thinnest direction is the leading eigenvector of the adjugate, and far ahead if the points are flat.
  const [a, b, c] = [xz * yz - xy * zz, xy * yz - xz * yy, xy * xz - xx * yz];
  const adjugate = [yy * zz - yz * yz, a, b, a, xx * zz - xz * xz, c, b, c, xx * yy - xy * xy];
  const start = [0, 1, 2].reduce((best, row) => (adjugate[4 * row] > adjugate[4 * best] ? row : best));
  const times = (matrix: number[], vector: number[]): number[] => [0, 1, 2].map((row) => dotAt(matrix, row, vector, 0));
  let normal = unit(adjugate.slice(3 * start, 3 * start + 3));
  for (let round = 0; round < 4; round++) normal = unit(times(adjugate, normal));
  const along = dotAt(times([xx, xy, xz, xy, yy, yz, xz, yz, zz], normal), 0, normal, 0);
  return { normal, centre, roughness: along / (xx + yy + zz) };
}

/** The mean of the neighbours' normals, each turned to agree with the point's own. */
export function smoothed(normals: Float64Array, neighbours: readonly (readonly number[])[]): Float64Array {
  const means = new Float64Array(normals.length);
  for (const [row, others] of neighbours.entries()) {
    const sum = [0, 0, 0];
    for (const other of others) {
      const sign = Math.sign(dotAt(normals, row, normals, other));
      for (let axis = 0; axis < 3; axis++) sum[axis] += sign * normals[3 * other + axis];
    }
    means.set(sum.some(Boolean) ? unit(sum) : normals.subarray(3 * row, 3 * row + 3), 3 * row);
  }
  return means;
}

/** The part of a polygon, as x and y in turn, that is nearer to the origin than to (u, v). */
function clipped(polygon: number[], u: number, v: number): number[] {
  const [kept, half] = [[] as number[], (u * u + v * v) / 2];
  for (let at = 0, last = polygon.length - 2; at < polygon.length; last = at, at += 2) {
    const before = polygon[last] * u + polygon[last + 1] * v - half;
    const now = polygon[at] * u + polygon[at + 1] * v - half;
    if (before > 0 !== now > 0) {
      const share = before / (before - now);
      kept.push(
        polygon[last] + share * (polygon[at] - polygon[last]),
        polygon[last + 1] + share * (polygon[at + 1] - polygon[last + 1]),
      );
    }
    if (now <= 0) kept.push(polygon[at], polygon[at + 1]);
  }
  return kept;
}

/** The Voronoi cell of a point in its tangent plane. It is `open` if its neighbours all lie to one side, as at a rim. */
export function cellAround(
  points: Float64Array,
  normals: Float64Array,
  row: number,
  others: readonly number[],
): { area: number; open: boolean } {
  const [x, y, z] = normals.subarray(3 * row, 3 * row + 3);
  const east = unit(Math.abs(z) < 0.7 ? [-y, x, 0] : [0, -z, y]);
  const north = [y * east[2] - z * east[1], z * east[0] - x * east[2], x * east[1] - y * east[0]];
  // An arc that turns by an angle t is longer than its projection by t^2 / 6.
  const arcs = others.map((other) => 1 + (1 - dotAt(normals, row, normals, other) ** 2) / 6);
  const [us, vs] = [east, north].map((way) =>
    others.map((other, at) => arcs[at] * (dotAt(points, other, way, 0) - dotAt(points, row, way, 0))),
  );
  const reach = Math.sqrt(Math.max(...us.map((u, at) => u * u + vs[at] ** 2)));
  let polygon = [-reach, -reach, reach, -reach, reach, reach, -reach, reach];
  for (const [at, u] of us.entries()) polygon = clipped(polygon, u, vs[at]);
  let area = 0;
  for (let at = 0, last = polygon.length - 2; at < polygon.length; last = at, at += 2)
    area += (polygon[last] * polygon[at + 1] - polygon[at] * polygon[last + 1]) / 2;
  return { area, open: polygon.some((part) => Math.abs(part) >= reach) };
}
