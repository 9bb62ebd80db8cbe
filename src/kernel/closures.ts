/** Formulas as plain functions, for the host to call many times. */
import { type Expr, entryOf, SCALAR_FUNCTIONS } from './expr.js';
import { type Arithmetic, lowering } from './lower.js';

type Closure = (x: number) => number;

const CLOSURES: Arithmetic<Closure> = {
  constant: (value) => () => value,
  add: (a, b) => (x) => a(x) + b(x),
  sub: (a, b) => (x) => a(x) - b(x),
  mul: (a, b) => (x) => a(x) * b(x),
  div: (a, b) => (x) => a(x) / b(x),
  neg: (a) => (x) => -a(x),
  sqrt: (a) => (x) => Math.sqrt(a(x)),
  max: (a, b) => (x) => Math.max(a(x), b(x)),
  call: (name, a) => (x) => SCALAR_FUNCTIONS[name](a(x)),
  choose: (left, right, yes, no) => (x) => (left(x) < right(x) ? yes(x) : (no?.(x) ?? 0)),
};

/** `others` gives the values of all symbols but the argument. */
export const asFunction = (formula: Expr, argument: Expr, others: ReadonlyMap<Expr, () => number>): Closure =>
  lowering(CLOSURES, {
    symbol: (name) => (name === argument ? (x) => x : (others.get(name) as Closure)),
    isTabulated: () => false,
    tabulated: () => CLOSURES.constant(Number.NaN),
    lookup: (list, index) => (x) => entryOf(list, index(x)),
  })(formula);
