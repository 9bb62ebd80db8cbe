import { differentiate, substitute } from '../../kernel/calculus.js';
import { abs, type Expr, floored, ifLess, sqrt, symbol } from '../../kernel/expr.js';
import { dot, type Vector, vectorSymbol } from '../../kernel/vector.js';
import type { Units } from '../../system/units.js';

/** Guards against zero lengths are measured in this. */
export const unitLength = (units: Units): number => units.atomicLength ?? 1;

/** Squared distances are kept above this, so that 1/r^2 is finite in single precision for coincident particles. */
export const leastSquaredDistance = (units: Units): number => 1e-24 * unitLength(units) ** 2;

export const squaredLength = (vector: Vector, units: Units): Expr =>
  floored(dot(vector, vector), leastSquaredDistance(units));

export const SEPARATION = vectorSymbol('separation');
export const SQUARED_DISTANCE = symbol('r2');
export const DISTANCE = sqrt(SQUARED_DISTANCE);

/** -(dU/dr) / r = -2 dU/d(r^2), which needs no root if the energy has only even powers. */
export const forceOverDistance = (energy: Expr): Expr => differentiate(energy, SQUARED_DISTANCE).mul(-2);

export const ifCoincident = (units: Units, yes: Expr | number, no: Expr | number): Expr =>
  ifLess(SQUARED_DISTANCE, 1e-20 * unitLength(units) ** 2, yes, no);

/**
 * Zero, or infinite for coincident particles whose energy is. They have no direction to be pushed in, so without this
 * added to their force they would go unnoticed. Measured steps add it, and a run starts with one.
 */
export function singularity(energy: Expr, units: Units): Expr {
  const atContact = substitute(energy, new Map([[SQUARED_DISTANCE, 0]]));
  return ifCoincident(units, ifLess(abs(atContact), Infinity, 0, Infinity), 0);
}
