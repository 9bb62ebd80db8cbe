/** Formulas as text, in the syntax that OpenMM and LAMMPS know as Lepton. They are parsed, and never run as code. */
import { LamellaError } from '../src/errors.js';
import {
  abs,
  atan,
  constant,
  cos,
  type Expr,
  erf,
  exp,
  floor,
  ifLess,
  log,
  max,
  min,
  sin,
  sqrt,
} from '../src/kernel/expr.js';

const [MAX_CHARACTERS, MAX_DEPTH] = [4000, 100];

const asin = (x: Expr): Expr => atan(x.div(sqrt(constant(1).sub(x.pow(2))).add(1))).mul(2);
const ifZero = (x: Expr, yes: Expr | number, no: Expr | number): Expr => ifLess(0, abs(x), no, yes);

/** Measured from the nearer axis, so that the ratio is finite. */
function atan2(y: Expr, x: Expr): Expr {
  const halfTurn = ifLess(y, 0, -Math.PI, Math.PI);
  return ifLess(
    abs(x),
    abs(y),
    halfTurn.div(2).sub(atan(x.div(y))),
    ifZero(x, 0, atan(y.div(x)).add(ifLess(x, 0, halfTurn, 0))),
  );
}

/** In terms of exp(-2 |x|), which cannot overflow. */
function tanh(x: Expr): Expr {
  const ofPositive = (size: Expr): Expr => exp(size.mul(-2)).add(1).pow(-1).mul(2).sub(1);
  return ifLess(x, 0, ofPositive(x.neg()).neg(), ofPositive(x));
}

const FUNCTIONS: ReadonlyMap<string, (...values: Expr[]) => Expr> = new Map(
  Object.entries<(...values: Expr[]) => Expr>({
    ...{ sqrt, exp, log, sin, cos, asin, atan, atan2, tanh, erf, abs, floor, min, max },
    sec: (x) => cos(x).pow(-1),
    csc: (x) => sin(x).pow(-1),
    tan: (x) => sin(x).div(cos(x)),
    cot: (x) => cos(x).div(sin(x)),
    acos: (x) => constant(Math.PI / 2).sub(asin(x)),
    sinh: (x) => exp(x).sub(exp(x.neg())).div(2),
    cosh: (x) => exp(x).add(exp(x.neg())).div(2),
    erfc: (x) => constant(1).sub(erf(x)),
    ceil: (x) => floor(x.neg()).neg(),
    step: (x) => ifLess(x, 0, 0, 1),
    delta: (x) => ifZero(x, 1, 0),
    select: (x, yes, no) => ifZero(x, no, yes),
    square: (x) => x.pow(2),
    cube: (x) => x.pow(3),
    recip: (x) => x.pow(-1),
    pow: (x, y) => x.pow(y),
  }),
);

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_]\w*|\S/g;

/**
 * Parses a formula such as "k * d^2; d = r - 1.5; k = 40". Each definition may use those after it. `valueFor` gives the
 * other names, or nothing for one that it does not know.
 */
export function leptonFormula(text: string, valueFor: (name: string) => Expr | undefined): Expr {
  const fail = (problem: string, remedy: string): never => {
    throw new LamellaError(`${problem} in the formula "${text}"`, remedy);
  };
  if (text.length > MAX_CHARACTERS) fail(`there are over ${MAX_CHARACTERS} characters`, 'Shorten it, or use a table.');
  const defined = new Map<string, Expr>();
  let [tokens, at, depth]: [readonly string[], number, number] = [[], 0, 0];
  const take = (token: string): boolean => tokens[at] === token && ++at > 0;
  const unexpected = (wanted: string): never =>
    fail(
      at < tokens.length ? `"${tokens[at]}" stands in place of ${wanted}` : `${wanted} is missing`,
      'Check its operators and brackets.',
    );
  const closed = <T>(inside: T): T => (take(')') ? inside : unexpected('")"'));

  function sum(): Expr {
    for (let total = product(); ; ) {
      if (take('+')) total = total.add(product());
      else if (take('-')) total = total.sub(product());
      else return total;
    }
  }

  function product(): Expr {
    for (let total = power(); ; ) {
      if (take('*')) total = total.mul(power());
      else if (take('/')) total = total.div(power());
      else return total;
    }
  }

  function power(): Expr {
    if (++depth > MAX_DEPTH) fail(`there are over ${MAX_DEPTH} levels`, 'Simplify it.');
    const base = take('-') ? power().neg() : operand();
    const value = take('^') ? base.pow(power()) : base;
    depth--;
    return value;
  }

  function operand(): Expr {
    if (take('(')) return closed(sum());
    const token = /^\.?\w/.test(tokens[at] ?? '') ? tokens[at++] : unexpected('a number or a name');
    if (/^[\d.]/.test(token)) return constant(Number(token));
    if (take('(')) return call(token);
    return (
      defined.get(token) ??
      valueFor(token) ??
      fail(`"${token}" has no value`, `Define it after its use: "...; ${token} = 1.0".`)
    );
  }

  function call(name: string): Expr {
    const apply =
      FUNCTIONS.get(name) ??
      fail(`there is no function "${name}"`, `Lamella knows: ${[...FUNCTIONS.keys()].join(', ')}.`);
    const values = [sum()];
    while (take(',')) values.push(sum());
    if (closed(values).length !== apply.length)
      fail(`${name} is given ${values.length} values`, `Give it ${apply.length}.`);
    return apply(...values);
  }

  function whole(part: string): Expr {
    [tokens, at] = [part.match(TOKEN) ?? [], 0];
    const value = sum();
    return at === tokens.length ? value : unexpected('an operator');
  }

  const [formula, ...definitions] = text.split(';');
  for (const definition of definitions.filter((part) => part.trim()).reverse()) {
    const [, name, value] =
      /^\s*([A-Za-z_]\w*)\s*=(.*)$/s.exec(definition) ??
      fail(`"${definition.trim()}" defines nothing`, 'Write: NAME = FORMULA');
    defined.set(name, whole(value));
  }
  return whole(formula);
}
