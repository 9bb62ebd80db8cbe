/** Beads that are chosen by the type they have at the moment, which reactions may change. */

import { checkInteger, LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis, triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import type { Box, Point } from '../system/box.js';
import { indicesWhere } from '../system/columns.js';
import { placeAmong } from '../system/particles.js';
import { componentOf, fractionsAlong, type Points, unwrappedPositions } from './attributes.js';

/** A snapshot is one. Arrays are in order of id, and positions need not be inside the box. */
export interface Beads {
  readonly box: Box;
  readonly count: number;
  /** From 1 on, by default. */
  readonly ids?: Int32Array;
  /** Zeros if they are not known. */
  readonly types: Int32Array;
  /** The id of each bead's molecule, or 0, if they are known. */
  readonly molecules?: Int32Array;
  readonly positions: Float64Array;
}

export interface BeadFrame extends Beads {
  readonly step: number;
  /** The crossings of the box that the positions leave out, if they are known. */
  readonly images?: Int32Array;
}

/** @internal The places of the beads of these types, or of all. */
export function beadsOfTypes({ count, types }: Pick<Beads, 'count' | 'types'>, chosen?: readonly number[]): Int32Array {
  if (!chosen) return indicesWhere(count, () => true);
  for (const type of chosen) checkInteger('a type', type, 1);
  if (types[0] === 0)
    throw new LamellaError('the trajectory has no types to choose by', 'Give the data file, or dump the types.');
  return indicesWhere(count, (index) => chosen.includes(types[index]));
}

/** @internal */
export const noBeads = (types?: readonly number[]): LamellaError =>
  new LamellaError(
    `no frame has a bead${types ? ` of type ${types.join(' or ')}` : ''}`,
    'Check the types, and the group that was dumped.',
  );

/** @internal The same points, brought inside along periodic axes, and the crossings that this takes out. */
export function wrapped({ box, count, positions }: Points): Points & { readonly images: Int32Array } {
  const images = new Int32Array(3 * count);
  for (const axis of box.axes.filter((each) => box.isPeriodic(each))) {
    const fractions = fractionsAlong({ box, count, positions }, axis);
    for (let index = 0; index < count; index++) images[3 * index + axis] = -Math.floor(fractions[index]);
  }
  return { box, count, positions: unwrappedPositions({ box, positions, images }), images: images.map((laps) => -laps) };
}

/** @internal Three numbers for each of the places. */
export function rowsAt(vectors: Float64Array, places: Int32Array): Float64Array {
  const rows = new Float64Array(3 * places.length);
  for (let row = 0; row < places.length; row++)
    for (let axis = 0; axis < 3; axis++) rows[3 * row + axis] = vectors[3 * places[row] + axis];
  return rows;
}

/** @internal Finds a bead by its id, or gives -1. */
export function placeOfId({ ids, count }: Pick<Beads, 'ids' | 'count'>, id: number): number {
  if (!ids) return id <= count ? id - 1 : -1;
  return placeAmong(ids, id);
}

/** @internal The middle of the beads of some types along a periodic edge, as a fraction of it. */
export function circularMean(
  types: Int32Array,
  chosen: readonly number[],
  fractionOf: (index: number) => number,
): number {
  const members = beadsOfTypes({ count: types.length, types }, chosen);
  const [cosine, sine] = [Portable.cos, Portable.sin].map((part) =>
    members.reduce((sum, index) => sum + part(2 * Math.PI * fractionOf(index)), 0),
  );
  if (Portable.hypot(cosine, sine) > 0.1 * members.length) return Portable.atan2(sine, cosine) / (2 * Math.PI);
  throw new LamellaError(
    `the types ${chosen.join(' ')} are absent or spread evenly, and have no centre`,
    'Centre on others, such as the tails.',
  );
}

/** @internal */
export const centreOf = (positions: Float64Array): Point =>
  triple((axis) => (3 * componentOf(positions, axis).reduce((a, b) => a + b, 0)) / positions.length);

/** @internal */
export function axisNamed(name: string, dimension = 3): Axis {
  const axis = AXES.find((each) => each < dimension && AXIS_NAMES[each] === name);
  if (axis !== undefined) return axis;
  throw new LamellaError(`the axis is "${name}"`, `Use one of: ${AXIS_NAMES.slice(0, dimension).join(' ')}.`);
}
