import { differentiate } from '../../kernel/calculus.js';
import { type Expr, floored, sqrt, symbol } from '../../kernel/expr.js';
import { dot, type Vector, vectorSymbol } from '../../kernel/vector.js';

/** Squared distances are kept above this, so that 1/r^2 is finite in single precision for coincident particles. */
export const LEAST_SQUARED_DISTANCE = 1e-24;

export const squaredLength = (vector: Vector): Expr => floored(dot(vector, vector), LEAST_SQUARED_DISTANCE);

export const SEPARATION = vectorSymbol('separation');
export const SQUARED_DISTANCE = symbol('r2');
export const DISTANCE = sqrt(SQUARED_DISTANCE);

/** -(dU/dr) / r = -2 dU/d(r^2), which needs no root if the energy has only even powers. */
export const forceOverDistance = (energy: Expr): Expr => differentiate(energy, SQUARED_DISTANCE).mul(-2);
