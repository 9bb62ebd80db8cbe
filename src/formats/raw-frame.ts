import { LamellaError, type SourceLocation } from '../errors.js';
import { triple } from '../kernel/vector.js';
import { Box, type Point } from '../system/box.js';
import type { System } from '../system/system.js';
import type { Excerpt } from './rows.js';

export const FIELDS = ['id', 'type', 'q', 'x', 'y', 'z', 'vx', 'vy', 'vz', 'ix', 'iy', 'iz'] as const;
export type Field = (typeof FIELDS)[number];

/** A frame as a file has it: any particles, in any order. Without ids they are a system's, in order. */
export interface RawFrame {
  readonly step: number;
  readonly count: number;
  readonly box: Box | undefined;
  readonly columns: Partial<Record<Field, Float64Array>>;
  /** If every column was asked for: all of them by title, and the words that stand for types. */
  readonly titled?: ReadonlyMap<string, Float64Array>;
  readonly typeNames?: readonly (readonly [type: number, name: string])[];
  /** Whether the file gives the shape of the box, but not where it lies. */
  readonly cornerless?: boolean;
  /** What the file says about its positions, if anything. */
  readonly scaled?: boolean;
  readonly wrapped?: boolean;
  /** Of a row, or of the titles of the columns. */
  locate?(row?: number): SourceLocation;
}

export interface FrameRequest {
  readonly path: string;
  readonly system: System;
  /** The titles of the columns that hold these fields, where they are not the usual ones. */
  readonly titles?: Partial<Record<Field, string>>;
  /** Whether the file says which faces are periodic, if it can, in place of the system. */
  readonly takesFaces?: boolean;
  /** Starts at this frame. Formats that are read as a stream need its bytes, behind any header, in `excerpt`. */
  readonly place?: number;
  readonly excerpt?: Excerpt;
  /** Asks for every column of a text file, ids or not. Words that name types are numbered in this map as they come. */
  readonly everyColumn?: Map<string, number>;
  /** Throws if a frame may not have this many particles. It is called before room is made for them. */
  checkCount(count: number): void;
  warn(message: string): void;
}

/** Names the components of vectors that lie one after the other. */
export function componentsOf(prefix: '' | 'v' | 'i', vectors: ArrayLike<number>, width = 3): RawFrame['columns'] {
  const component = (axis: number): Float64Array => {
    const values = new Float64Array(vectors.length / width);
    for (let row = 0; row < values.length; row++) values[row] = vectors[width * row + axis];
    return values;
  };
  return Object.fromEntries([...'xyz'.slice(0, width)].map((name, axis) => [prefix + name, component(axis)]));
}

/** For a file that may not say where the box lies. It then has the centre of the system's, as a barostat leaves it. */
export function boxOfShape(own: Box, lengths: Point, tilt: Point, origin?: Point): Box {
  const size = triple((axis) => (axis < own.dimension ? lengths[axis] : own.lengths[axis]));
  const lo = triple((axis) =>
    origin && axis < own.dimension ? origin[axis] : own.lo[axis] + (own.lengths[axis] - size[axis]) / 2,
  );
  const leans = own.triclinic || tilt.some((value) => Math.abs(value) > 1e-12 * size[0]);
  return own.resized({ lo, hi: triple((axis) => lo[axis] + size[axis]), tilt: leans ? tilt : undefined });
}

/** From the edges a, b and c, one after the other. */
export function boxOfEdges(own: Box, edges: ArrayLike<number>, origin?: Point): Box {
  if (edges.length === 9 && !edges[1] && !edges[2] && !edges[5])
    return boxOfShape(own, [edges[0], edges[4], edges[8]], [edges[3], edges[6], edges[7]], origin);
  throw new LamellaError(
    `the box has the edges ${Array.from(edges).join(' ')}`,
    'Turn the frames so that the first edge lies along x, and the second in the xy plane.',
  );
}

/** An upright box like this one, with fixed faces along the axes that are not periodic. */
export function withFaces({ lo, hi, dimension }: Box, periodic: readonly boolean[]): Box {
  const boundaries = triple((axis) => (axis >= dimension || periodic[axis] ? 'periodic' : 'fixed'));
  return new Box({ lo, hi, dimension, boundaries });
}
