/** Finds the one aggregate that most points belong to, in one piece, and tells a flat membrane from a closed one. */
import { LamellaError } from '../../errors.js';
import { AXES, AXIS_NAMES, type Axis } from '../../kernel/vector.js';
import type { Points } from '../attributes.js';
import { findClusters } from '../shape/clusters.js';

/** A frame that holds no membrane. Other frames still may. */
export class NoMembrane extends LamellaError {}

export const LEAST_MEMBERS = 16;
const LEAST_SHARE = 2 / 3;

export interface Aggregate {
  /** Places among the points. */
  readonly members: Int32Array;
  readonly positions: Float64Array;
  /** The edge that a flat membrane does not span. A closed one spans none. */
  readonly across: Axis | undefined;
}

export const median = (values: ArrayLike<number>): number => Float64Array.from(values).sort()[values.length >> 1];

/** Up to `most` places below `count`, spread evenly. */
export function sampleOf(count: number, most: number): number[] {
  const length = Math.min(count, most);
  return Array.from({ length }, (_, at) => Math.floor(((at + 0.5) * count) / length));
}

/** The usual distance to the sixth neighbour, which sets a scale in any units. */
export function shellRadius({ box, count, positions }: Points): number {
  const radii = sampleOf(count, 31).map((centre) => {
    const nearest = new Float64Array(7).fill(Infinity);
    for (let other = 0; other < count; other++) {
      const squared = box.squaredDistance(positions, 3 * centre, positions, 3 * other);
      if (squared < nearest[6]) nearest.fill(squared, 6).sort();
    }
    return Math.sqrt(nearest[6]);
  });
  return median(radii);
}

/** The first of the cutoffs that joins most of the points is used. `what` names them. */
export function findAggregate(points: Points, cutoffs: readonly number[], what: string): Aggregate {
  const beads = { ...points, types: new Int32Array(points.count) };
  let most = 0;
  for (const cutoff of cutoffs.filter((length) => length > 0)) {
    const { largest } = findClusters(beads, cutoff);
    most = largest?.members.length ?? 0;
    if (!largest || most < LEAST_SHARE * points.count) continue;
    const spanned = AXES.filter((axis) => largest.wraps[axis]);
    if (spanned.length % 2 === 0)
      return { ...largest, across: AXES.find((axis) => spanned.length && !largest.wraps[axis]) };
    throw spanned.length === 3
      ? new NoMembrane(
          `the ${what} fill the box in all three directions`,
          'A flat membrane must lie along two edges of the box. Leave out any solvent with --types.',
        )
      : new NoMembrane(
          `the ${what} form a ribbon or a tube along ${AXIS_NAMES[spanned[0]]}`,
          'Only closed membranes, and flat ones that span two periodic edges, are analysed.',
        );
  }
  throw new NoMembrane(
    `the largest aggregate holds only ${most} of the ${points.count} ${what}`,
    'One membrane must hold two thirds of them. If there are several, dump the group of one.',
  );
}
