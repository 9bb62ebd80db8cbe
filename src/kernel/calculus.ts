import * as Portable from '../portable/math.js';
import {
  call,
  constant,
  cos,
  type Expr,
  entryOf,
  type FunctionName,
  floored,
  ifLess,
  lookup,
  type Operand,
  productOf,
  SCALAR_FUNCTIONS,
  sin,
  sloped,
  sum,
  sumOf,
  toExpr,
  type Weighted,
} from './expr.js';

/** Turns a recursive rule into a function that visits each shared subformula once. */
export function memoised<T>(rule: (expr: Expr, visit: (expr: Expr) => T) => T): (expr: Expr) => T {
  const known = new Map<Expr, T>();
  const visit = (expr: Expr): T => {
    if (!known.has(expr)) known.set(expr, rule(expr, visit));
    return known.get(expr) as T;
  };
  return visit;
}

const SLOPES: Record<FunctionName, (x: Expr) => Expr> = {
  exp: (x) => call('exp', x),
  log: (x) => x.pow(-1),
  sin: (x) => cos(x),
  cos: (x) => sin(x).neg(),
  atan: (x) => x.pow(2).add(1).pow(-1),
  abs: (x) => ifLess(x, 0, -1, 1),
  floor: () => constant(0),
  boys0: (s) => call('boys1', s).neg(),
  boys1: (s) => call('boys2', s).neg(),
  boys2: (s) =>
    ifLess(
      s,
      1e-2,
      s
        .div(9)
        .sub(1 / 7)
        .sub(s.pow(2).div(22)),
      call('exp', s.neg()).sub(call('boys2', s).mul(5)).div(s.mul(2)),
    ),
};

/** The partial derivative with respect to a symbol. */
export function differentiate(formula: Expr, variable: Expr): Expr {
  return memoised<Expr>((expr, slope) => {
    const { node } = expr;
    switch (node.kind) {
      case 'constant':
      case 'symbol':
        return constant(expr === variable ? 1 : 0);
      case 'sum':
        return sumOf(node.terms.map(([term, coefficient]) => [slope(term), coefficient]));
      case 'product':
        return sum(
          node.factors.map(([base, exponent]) => {
            const lowered: Weighted = node.factors.map(([other, power]) => [other, power - Number(other === base)]);
            return productOf(lowered, exponent).mul(slope(base));
          }),
        );
      case 'call':
        return SLOPES[node.name](node.argument).mul(slope(node.argument));
      case 'choice':
        return ifLess(node.left, node.right, slope(node.yes), slope(node.no));
      case 'floored':
        return slope(node.value);
      case 'sloped':
        return node.slope.mul(slope(node.argument));
      case 'lookup':
        return constant(0);
    }
  })(formula);
}

/** Replaces symbols and simplifies the result. */
export function substitute(formula: Expr, values: ReadonlyMap<Expr, Operand>): Expr {
  return memoised<Expr>((expr, visit) => {
    const { node } = expr;
    const inside = (entries: Weighted): Weighted => entries.map(([part, weight]) => [visit(part), weight]);
    switch (node.kind) {
      case 'constant':
      case 'symbol':
        return toExpr(values.get(expr) ?? expr);
      case 'sum':
        return sumOf(inside(node.terms), node.offset);
      case 'product':
        return productOf(inside(node.factors));
      case 'call':
        return call(node.name, visit(node.argument));
      case 'choice':
        return ifLess(visit(node.left), visit(node.right), visit(node.yes), visit(node.no));
      case 'floored':
        return floored(visit(node.value), visit(node.floor));
      case 'sloped':
        return sloped(visit(node.value), visit(node.argument), visit(node.slope));
      case 'lookup':
        return lookup(node.list, visit(node.index));
    }
  })(formula);
}

/** The value of a formula in plain double precision. */
export function evaluate(formula: Expr, values: ReadonlyMap<Expr, number>): number {
  return memoised<number>((expr, value) => {
    const { node } = expr;
    switch (node.kind) {
      case 'constant':
        return node.value;
      case 'symbol': {
        const given = values.get(expr);
        if (given === undefined) throw new Error(`The symbol ${node.name} has no value.`);
        return given;
      }
      case 'sum':
        return node.terms.reduce((total, [term, coefficient]) => total + coefficient * value(term), node.offset);
      case 'product':
        return node.factors.reduce((total, [base, exponent]) => total * Portable.pow(value(base), exponent), 1);
      case 'call':
        return SCALAR_FUNCTIONS[node.name](value(node.argument));
      case 'choice':
        return value(value(node.left) < value(node.right) ? node.yes : node.no);
      case 'floored':
        return Math.max(value(node.value), value(node.floor));
      case 'sloped':
        return value(node.value);
      case 'lookup':
        return entryOf(node.list, value(node.index));
    }
  })(formula);
}

function childrenOf({ node }: Expr): Expr[] {
  switch (node.kind) {
    case 'constant':
    case 'symbol':
      return [];
    case 'sum':
      return node.terms.map(([term]) => term);
    case 'product':
      return node.factors.map(([base]) => base);
    case 'call':
      return [node.argument];
    case 'choice':
      return [node.left, node.right, node.yes, node.no];
    case 'floored':
      return [node.value, node.floor];
    case 'sloped':
      return [node.value];
    case 'lookup':
      return [node.index];
  }
}

/** A test for formulas that hold no symbols but the given ones. */
export function dependsOnlyOn(symbols: ReadonlySet<Expr>): (expr: Expr) => boolean {
  return memoised<boolean>((expr, visit) =>
    expr.node.kind === 'symbol' ? symbols.has(expr) : childrenOf(expr).every(visit),
  );
}
