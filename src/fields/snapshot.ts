/** Fields on a mesh, apart from any solver: what is stored, shown, and started from. */
import type { Matrix, Point } from '../system/box.js';

export const GEOMETRIES = ['periodic', 'planar', 'cylindrical', 'spherical'] as const;
export type Geometry = (typeof GEOMETRIES)[number];

export type NamedArrays = Readonly<Record<string, Float64Array>>;

/** Lengths are in b sqrt(N). Each array has a number for every node, with the first axis running fastest. */
export interface FieldSnapshot {
  readonly geometry: Geometry;
  /** Along further axes nothing varies: they have one node, and an edge as long as the first. */
  readonly dimension: number;
  /** The three edges, each a row. Node (i, j, k) of a periodic cell lies at the fractions i/nx, j/ny, k/nz of them. */
  readonly cell: Matrix;
  readonly counts: Point;
  /** Of each node of a planar, cylindrical or spherical mesh, which need not be evenly spaced. */
  readonly positions?: Float64Array;
  /** Volume fractions, by monomer type. */
  readonly densities: NamedArrays;
  /** N times the potential on a monomer, in kT, by type. */
  readonly fields: NamedArrays;
  /** Anything else, such as the softest mode. */
  readonly others?: NamedArrays;
}
