/** Beads that chains of neighbours and bonds join, across periodic faces. */
import { AXES, type Triple, triple } from '../../kernel/vector.js';
import { unwrappedPositions } from '../attributes.js';
import { type Beads, beadsOfTypes, placeOfId, rowsAt, wrapped } from '../beads.js';
import { forEachPairAmong } from '../neighbours.js';

export interface Cluster {
  /** Places in the arrays of the beads. */
  readonly members: Int32Array;
  /** Whether it joins itself through the faces of each edge. */
  readonly wraps: Triple<boolean>;
  /** Of the members, moved by whole edges so that the cluster is in one piece, unless it wraps. */
  readonly positions: Float64Array;
}

/** Union-find that also knows in which copy of the box each bead lies, as seen from its parent. */
class Forest {
  private readonly parents: Int32Array;
  private readonly weights: Int32Array;
  readonly images: Int32Array;
  /** By root: a bit for each axis along which a loop of links goes round the box. */
  readonly loops: Uint8Array;

  constructor(count: number) {
    this.parents = new Int32Array(count).map((_, index) => index);
    this.weights = new Int32Array(count).fill(1);
    this.images = new Int32Array(3 * count);
    this.loops = new Uint8Array(count);
  }

  /** Afterwards the bead's image is as seen from the root. Trees are joined by weight, so they are shallow. */
  rootOf(index: number): number {
    const { parents, images } = this;
    const parent = parents[index];
    if (parents[parent] === parent) return parent;
    parents[index] = this.rootOf(parent);
    for (let axis = 0; axis < 3; axis++) images[3 * index + axis] += images[3 * parent + axis];
    return parents[index];
  }

  /** Links a bead to the copy of another that is `laps` edges away. */
  join(first: number, second: number, laps: Int32Array): void {
    const { images, weights, loops } = this;
    const a = this.rootOf(first);
    const b = this.rootOf(second);
    const kept = weights[a] >= weights[b] ? a : b;
    const moved = a + b - kept;
    for (let axis = 0; axis < 3; axis++) {
      const apart = images[3 * first + axis] + laps[axis] - images[3 * second + axis];
      if (a !== b) images[3 * moved + axis] = moved === b ? apart : -apart;
      else if (apart !== 0) loops[a] |= 1 << axis;
    }
    if (a === b) return;
    this.parents[moved] = kept;
    weights[kept] += weights[moved];
    loops[kept] |= loops[moved];
  }
}

/** The sizes of all clusters, largest first, and the first of them. */
export function findClusters(
  beads: Beads,
  cutoff: number,
  types?: readonly number[],
  bonds: ArrayLike<number> = [],
): { sizes: number[]; largest?: Cluster } {
  const [inside, chosen] = [wrapped(beads), beadsOfTypes(beads, types)];
  const [{ box, count, positions }, laps] = [inside, new Int32Array(3)];
  const forest = new Forest(count);
  const toLaps = Float64Array.from(AXES.flatMap((axis) => (box.isPeriodic(axis) ? box.inverse[axis] : [0, 0, 0])));
  const link = (first: number, second: number, dx: number, dy: number, dz: number): void => {
    const x = positions[3 * first] + dx - positions[3 * second];
    const y = positions[3 * first + 1] + dy - positions[3 * second + 1];
    const z = positions[3 * first + 2] + dz - positions[3 * second + 2];
    for (let axis = 0; axis < 3; axis++)
      laps[axis] = Math.round(toLaps[3 * axis] * x + toLaps[3 * axis + 1] * y + toLaps[3 * axis + 2] * z);
    forest.join(first, second, laps);
  };
  forEachPairAmong(inside, chosen, cutoff, (first, second, _, dx, dy, dz) => link(first, second, dx, dy, dz));
  for (let end = 0; end < bonds.length; end += 2) {
    const [first, second] = [placeOfId(beads, bonds[end]), placeOfId(beads, bonds[end + 1])];
    // With no way given, rounding finds the nearest image.
    if (first >= 0 && second >= 0) link(first, second, 0, 0, 0);
  }

  const [roots, counts] = [chosen.map((index) => forest.rootOf(index)), new Int32Array(count)];
  for (const root of roots) counts[root]++;
  const sizes = Array.from(counts.filter((size) => size > 0).sort()).reverse();
  if (sizes.length === 0) return { sizes };
  const root = counts.indexOf(sizes[0]);
  const members = chosen.filter((_, place) => roots[place] === root);
  const whole = unwrappedPositions({ box, positions, images: forest.images });
  const wraps = triple((axis) => (forest.loops[root] & (1 << axis)) !== 0);
  return { sizes, largest: { members, wraps, positions: rowsAt(whole, members) } };
}
