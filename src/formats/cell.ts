import { type Triple, triple } from '../kernel/vector.js';
import { type Box, crossProduct, dotProduct, type Point } from '../system/box.js';

/** A box or a unit cell as plain data, in any orientation. */
export interface Cell {
  readonly origin: Point;
  readonly edges: Triple<Point>;
  readonly periodic: Triple<boolean>;
}

export const cellOfBox = (box: Box): Cell => ({
  origin: box.lo,
  edges: triple((edge) => triple((axis) => box.matrix[axis][edge])),
  periodic: triple((axis) => axis < box.dimension && box.isPeriodic(axis)),
});

export const pointInCell = ({ origin, edges }: Cell, fractions: Point): Point =>
  triple((axis) => edges.reduce((sum, edge, along) => sum + fractions[along] * edge[axis], origin[axis]));

/** The dot product of each with a point, less the origin, is the point's fraction of that edge. */
export function reciprocalEdges({ edges }: Cell): Triple<Point> {
  return triple((edge) => {
    const normal = crossProduct(edges[(edge + 1) % 3], edges[(edge + 2) % 3]);
    return triple((axis) => normal[axis] / dotProduct(normal, edges[edge]));
  });
}
