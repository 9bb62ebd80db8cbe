/** An energy that each particle has by the number and the shape of its neighbours. */
import { type Expr, sum } from '../../kernel/expr.js';
import { cross, dot, type Triple, type Vector } from '../../kernel/vector.js';

export interface NeighbourhoodPotential {
  readonly name: string;
  /** Where `count` and `weight` have fallen to nothing. */
  readonly cutoff: number;
  /** What a neighbour adds to the count. */
  count(r: Expr): Expr;
  /** The weight of a neighbour in the gyration tensor, T = sum of w (r - centre)(r - centre). The particle's own is 1. */
  weight(r: Expr): Expr;
  /** It is zero for a particle that is alone. */
  energy(count: Expr, invariants: Invariants): Expr;
}

/** Of a symmetric tensor: its trace, the sum of its principal minors, and its determinant. */
export type Invariants = Triple<Expr>;

export const invariantsOf = ([x, y, z]: Triple<Vector>): Invariants => [
  sum([x[0], y[1], z[2]]),
  sum([cross(y, z)[0], cross(z, x)[1], cross(x, y)[2]]),
  dot(x, cross(y, z)),
];
