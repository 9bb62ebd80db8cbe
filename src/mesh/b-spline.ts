/** The cardinal B-splines that share a point among `order` nodes along each axis (Hockney and Eastwood 1988). */

import * as Portable from '../portable/math.js';

/** For each node in turn, its weight as the coefficients of 1, s, s^2 ..., where s runs from -1/2 to 1/2 across a cell. */
export function splinePolynomials(order: number): number[][] {
  if (order === 1) return [[1]];
  const lower = splinePolynomials(order - 1);
  return Array.from({ length: order }, (_, node) => {
    const of = (other: number, power: number): number => lower[other]?.[power] ?? 0;
    // M_p(x) = [x M_(p-1)(x) + (p - x) M_(p-1)(x - 1)] / (p - 1), with x = s + middle.
    const middle = order - node - 0.5;
    return Array.from(
      { length: order },
      (_, power) =>
        (middle * of(node - 1, power) +
          of(node - 1, power - 1) +
          (order - middle) * of(node, power) -
          of(node, power - 1)) /
        (order - 1),
    );
  });
}

/** The spline's transform, at a wave number given in cycles for each cell. */
export const splineWindow = (order: number, cycles: number): number =>
  cycles === 0 ? 1 : Portable.pow(Portable.sin(Math.PI * cycles) / (Math.PI * cycles), order);

/** The power of all the aliases of that wave number, over its own. */
export function aliasedPower(order: number, cycles: number): number {
  const reach = Math.ceil(Portable.pow(1e8, 0.5 / order) / 2);
  let total = 0;
  for (let alias = -reach; alias <= reach; alias++) {
    const ratio = alias === 0 ? 0 : cycles / (cycles + alias);
    let power = 1;
    for (let factor = 0; factor < order; factor++) power *= ratio * ratio;
    total += power;
  }
  return total;
}
