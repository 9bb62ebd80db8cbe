/** Where the nodes of a line go. */
import { range, tabulate } from '../numerics/vectors.js';

/** x = extent (u + grading sin(2 pi u) / 2 pi), for evenly spaced u. */
export const gradedOffsets = (extent: number, intervals: number, grading = 0): Float64Array =>
  tabulate(
    intervals + 1,
    (node) => extent * (node / intervals + (grading * Math.sin((2 * Math.PI * node) / intervals)) / (2 * Math.PI)),
  );

/** Linear between the positions, and level beyond them. */
export function interpolate(positions: Float64Array, values: Float64Array, at: Float64Array): Float64Array {
  let left = 0;
  return at.map((position) => {
    while (left + 2 < positions.length && positions[left + 1] < position) left++;
    const share = Math.min(1, Math.max(0, (position - positions[left]) / (positions[left + 1] - positions[left])));
    return (1 - share) * values[left] + share * values[left + 1];
  });
}

/** The most by which a spacing exceeds the one before, as a share. An abrupt change would cost an order of accuracy. */
const GROWTH = 0.06;

/** Nodes whose spacings are in proportion to those that are wanted at some positions. By default they are just those. */
function spacedLike(positions: Float64Array, wanted: Float64Array, intervals?: number): Float64Array {
  const gaps = range(positions.length - 1).map((node) => positions[node + 1] - positions[node]);
  const spacings = wanted.slice();
  for (const [node, gap] of gaps.entries())
    spacings[node + 1] = Math.min(spacings[node + 1], spacings[node] + GROWTH * gap);
  for (const node of range(gaps.length).reverse())
    spacings[node] = Math.min(spacings[node], spacings[node + 1] + GROWTH * gaps[node]);
  const counted = new Float64Array(positions.length);
  for (const [node, gap] of gaps.entries())
    counted[node + 1] = counted[node] + (2 * gap) / (spacings[node] + spacings[node + 1]);
  const total = counted[gaps.length];
  return interpolate(counted, positions, gradedOffsets(total, intervals ?? Math.max(8, Math.ceil(total))));
}

export interface WallSpacing {
  readonly walls: readonly [boolean, boolean];
  /** The spacing is `fine` up to this far from a wall, and grows to `coarse`. */
  readonly reach: number;
  readonly fine: number;
  readonly coarse: number;
}

export function wallOffsets(
  extent: number,
  { walls, reach, fine, coarse }: WallSpacing,
  intervals?: number,
): Float64Array {
  const positions = gradedOffsets(extent, Math.min(1e6, Math.ceil((2 * extent) / fine)));
  const isNear = (position: number): boolean =>
    (walls[0] && position <= reach) || (walls[1] && extent - position <= reach);
  return spacedLike(
    positions,
    positions.map((position) => (isNear(position) ? fine : coarse)),
    intervals,
  );
}

/** As many nodes, placed to make the error of the free energy least, which is about h^2 (sqrt(phi)'')^2. A third of them stay evenly spread. */
export function adaptedOffsets(offsets: Float64Array, densities: readonly Float64Array[]): Float64Array {
  const [last, roots] = [
    offsets.length - 1,
    densities.map((values) => values.map((value) => Math.sqrt(Math.abs(value)))),
  ];
  const bends = offsets.map((_, place) => {
    const node = Math.min(last - 1, Math.max(1, place));
    const slope = (values: Float64Array, left: number): number =>
      (values[left + 1] - values[left]) / (offsets[left + 1] - offsets[left]);
    const jumps = roots.map((values) => slope(values, node) - slope(values, node - 1));
    return ((2 * Math.hypot(...jumps)) / (offsets[node + 1] - offsets[node - 1])) ** (2 / 3);
  });
  const total = range(last).reduce(
    (sum, node) => sum + ((bends[node] + bends[node + 1]) / 2) * (offsets[node + 1] - offsets[node]),
    0,
  );
  if (!(total > 1e-3)) return offsets;
  const even = total / (2 * (offsets[last] - offsets[0]));
  return spacedLike(
    offsets,
    bends.map((bend) => (1.5 * total) / (last * (bend + even))),
    last,
  );
}
