/** The symbols that the formulas of a variable are written in, and their derivatives. */
import { differentiate } from '../../src/kernel/calculus.js';
import { type Expr, type Operand, sum, symbol } from '../../src/kernel/expr.js';
import { AXES, type Triple, triple, type Vector, vectorSymbol } from '../../src/kernel/vector.js';
import type { Site } from './variable.js';

export const SITE: Site = {
  position: vectorSymbol('site.position'),
  fractions: vectorSymbol('site.fractions'),
  mass: symbol('site.mass'),
};

/** The gradient at fixed fractions. Fractions do not change under strain, so this part alone has a virial. */
export const directGradient = (formula: Expr): Vector => triple((axis) => differentiate(formula, SITE.position[axis]));

/** `inverse` takes positions to fractions. */
export function wholeGradient(formula: Expr, inverse: Triple<Triple<Operand>>): Vector {
  const direct = directGradient(formula);
  return triple((axis) =>
    sum([direct[axis], ...AXES.map((edge) => differentiate(formula, SITE.fractions[edge]).mul(inverse[edge][axis]))]),
  );
}
