/** The virtual bends of Noguchi (2020). z is measured from the membrane's middle, and x and y from a term's centre. */
import { differentiate, substitute } from '../../kernel/calculus.js';
import { type Expr, symbol } from '../../kernel/expr.js';
import { triple, type Vector, vectorSymbol } from '../../kernel/vector.js';

export const POINT = vectorSymbol('point');
const CURVATURE = symbol('curvature');

/** A point moves by first C + second C^2 / 2. */
export interface Bend {
  readonly first: Vector;
  readonly second: Vector;
}

/**
 * A point at the height z goes to the radius 1 / C + lift, at the angle C x from the axis. Arcs of the middle keep
 * their length. `across` says along which of x and y the surface curves, and `lift` keeps the local volume.
 */
function bend(across: readonly [boolean, boolean], lift: Expr): Bend {
  const [x, y] = POINT;
  const square = x
    .pow(2)
    .mul(Number(across[0]))
    .add(y.pow(2).mul(Number(across[1])));
  const radius = lift.mul(CURVATURE).add(1);
  const sinc = square.mul(CURVATURE.pow(2)).div(-6).add(1);
  const bent = triple((axis) => {
    if (axis === 2) return lift.sub(radius.mul(square).mul(CURVATURE).div(2));
    return across[axis] ? POINT[axis].mul(radius).mul(sinc) : POINT[axis];
  });
  const slope = triple((axis) => differentiate(bent[axis], CURVATURE));
  const flat = (formula: Expr): Expr => substitute(formula, new Map([[CURVATURE, 0]]));
  return {
    first: triple((axis) => flat(slope[axis])),
    second: triple((axis) => flat(differentiate(slope[axis], CURVATURE))),
  };
}

const lift = (linear: number, quadratic: number): Expr => {
  const depth = POINT[2].mul(CURVATURE);
  return POINT[2].mul(depth.mul(linear).add(depth.pow(2).mul(quadratic)).add(1));
};

/** Cylinders that curve along x and along y, and a sphere. */
export const BENDS: readonly Bend[] = [
  bend([true, false], lift(-1 / 2, 1 / 2)),
  bend([false, true], lift(-1 / 2, 1 / 2)),
  bend([true, true], lift(-1, 5 / 3)),
];

/** The volume factors a1 and a2 multiply the last term of the lift, so each adds this times z^3 to `second`. */
export const VOLUME_SLOPES = { cylinder: 1, sphere: 10 / 3 };
