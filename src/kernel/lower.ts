import { memoised } from './calculus.js';
import {
  constant,
  type Expr,
  type FunctionName,
  isZero,
  monomial,
  type NumberList,
  productOf,
  sumOf,
  type Weighted,
} from './expr.js';

/** What a back end provides to run formulas: operations on its own kind of value. */
export interface Arithmetic<T> {
  constant(value: number): T;
  add(a: T, b: T): T;
  sub(a: T, b: T): T;
  mul(a: T, b: T): T;
  div(a: T, b: T): T;
  neg(a: T): T;
  sqrt(a: T): T;
  max(a: T, b: T): T;
  call(name: FunctionName, a: T): T;
  /** `left < right ? yes : no`, where a missing `no` is zero. */
  choose(left: T, right: T, yes: T, no?: T): T;
}

/** Where the inputs of a formula come from. */
export interface Inputs<T> {
  symbol(expr: Expr): T;
  /** Whether a subformula is known before the run, so that `tabulated` can supply it whole. */
  isTabulated(expr: Expr): boolean;
  tabulated(expr: Expr): T;
  lookup(list: NumberList, index: T): T;
}

/**
 * Returns a function that turns formulas into operations, computing shared parts once. The operations chosen for a
 * formula never depend on what else was asked for, so a force has the same bits with and without its energy.
 */
export function lowering<T>(ops: Arithmetic<T>, inputs: Inputs<T>): (expr: Expr) => T {
  const lower: (expr: Expr) => T = memoised<T>((expr) => {
    const { node } = expr;
    if (node.kind === 'constant') return ops.constant(node.value);
    if (inputs.isTabulated(expr)) return inputs.tabulated(expr);
    switch (node.kind) {
      case 'symbol':
        return inputs.symbol(expr);
      case 'sum':
        return lowerSum(node.offset, node.terms);
      case 'product':
        return node.factors.length === 1 ? lowerPower(...node.factors[0]) : lowerMonomial(1, node.factors);
      case 'call':
        return ops.call(node.name, lower(node.argument));
      case 'choice':
        return ops.choose(
          lower(node.left),
          lower(node.right),
          lower(node.yes),
          isZero(node.no) ? undefined : lower(node.no),
        );
      case 'floored':
        return ops.max(lower(node.value), lower(node.floor));
      case 'sloped':
        return lower(node.value);
      case 'lookup':
        return inputs.lookup(node.list, lower(node.index));
    }
  });
  const power = (base: Expr, exponent: number): T => lower(productOf([[base, exponent]]));

  function lowerPower(base: Expr, exponent: number): T {
    if (!Number.isInteger(2 * exponent)) {
      return ops.call('exp', ops.mul(ops.call('log', lower(base)), ops.constant(exponent)));
    }
    if (exponent === 0.5) return ops.sqrt(lower(base));
    if (exponent === -1 || exponent === -0.5) return ops.div(ops.constant(1), power(base, -exponent));
    if (Number.isInteger(exponent)) {
      const half = Math.trunc(exponent / 2);
      return ops.mul(power(base, half), power(base, exponent - half));
    }
    if (exponent > 0) return ops.mul(power(base, exponent - 0.5), power(base, 0.5));
    // Odd powers of 1/r reuse one division.
    const root = power(base, -0.5);
    return ops.mul(power(base, exponent + 1), ops.mul(root, root));
  }

  function lowerMonomial(coefficient: number, factors: Weighted): T {
    const fixed = productOf(
      factors.filter(([base]) => inputs.isTabulated(base)),
      coefficient,
    );
    const values = factors.filter(([base]) => !inputs.isTabulated(base)).map((factor) => power(...factor));
    if (fixed !== constant(1) && fixed !== constant(-1)) values.unshift(lower(fixed));
    const product = values.reduce((a, b) => ops.mul(a, b));
    return fixed === constant(-1) ? ops.neg(product) : product;
  }

  function lowerSum(offset: number, terms: Weighted): T {
    const varying = terms.filter(([term]) => !inputs.isTabulated(term));
    const fixed = sumOf(
      terms.filter(([term]) => inputs.isTabulated(term)),
      offset,
    );
    let total = isZero(fixed) ? undefined : lower(fixed);
    const common = commonFactor(varying, inputs.isTabulated);
    if (common) {
      const { base, exponent, sharing } = common;
      const inner = sumOf(sharing.map(([term, weight]) => [productOf([[base, -exponent]]).mul(term), weight]));
      const factored = ops.mul(lower(inner), power(base, exponent));
      const rest = sumOf(varying.filter((entry) => !sharing.includes(entry)));
      total = total === undefined ? factored : ops.add(total, factored);
      return isZero(rest) ? total : ops.add(total, lower(rest));
    }
    for (const [term, weight] of varying.toSorted((a, b) => Math.sign(b[1]) - Math.sign(a[1]))) {
      const signed = total === undefined ? weight : Math.abs(weight);
      const value = signed === 1 ? lower(term) : lowerMonomial(signed, monomial(term).factors);
      total = total === undefined ? value : weight < 0 ? ops.sub(total, value) : ops.add(total, value);
    }
    return total as T;
  }

  return lower;
}

interface CommonFactor {
  readonly base: Expr;
  readonly exponent: number;
  readonly sharing: Weighted;
}

/** The power that most terms of a sum share: one step of Horner's rule. */
function commonFactor(terms: Weighted, isFixed: (expr: Expr) => boolean): CommonFactor | undefined {
  const exponentIn = (term: Expr, base: Expr): number =>
    monomial(term).factors.find(([factor]) => factor === base)?.[1] ?? 0;
  let best: CommonFactor | undefined;
  for (const [base, first] of terms.flatMap(([term]) => monomial(term).factors)) {
    const sharing = terms.filter(([term]) => exponentIn(term, base) * first > 0);
    // A product under a root would fall apart when divided out by a whole power.
    const atomic = monomial(base).factors[0][0] === base;
    if (isFixed(base) || !atomic || sharing.length <= (best?.sharing.length ?? 1)) continue;
    const least = Math.min(...sharing.map(([term]) => Math.abs(exponentIn(term, base))));
    best = { base, exponent: Math.sign(first) * least, sharing };
  }
  return best;
}
