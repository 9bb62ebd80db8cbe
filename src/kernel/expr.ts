/**
 * Scalar formulas. A formula is kept as sums of products of powers, so that like terms and like factors merge as it
 * is built: (sigma / sqrt(r2))^6 becomes sigma^6 r2^-3, and the square root is never taken.
 */

import * as Portable from '../portable/math.js';
import { boys, boysLimit } from './boys.js';

export type Operand = Expr | number;

/** The functions that formulas can call, in plain double precision. */
export const SCALAR_FUNCTIONS = {
  ...{
    exp: Portable.exp,
    log: Portable.log,
    sin: Portable.sin,
    cos: Portable.cos,
    atan: Portable.atan,
    abs: Math.abs,
    floor: Math.floor,
  },
  boys0: (s: number) => boys(0, s),
  boys1: (s: number) => boys(1, s),
  boys2: (s: number) => boys(2, s),
};

export type FunctionName = keyof typeof SCALAR_FUNCTIONS;

/** Terms with their coefficients, or factors with their exponents. */
export type Weighted = readonly (readonly [Expr, number])[];

export type Node =
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'symbol'; readonly name: string }
  | { readonly kind: 'sum'; readonly offset: number; readonly terms: Weighted }
  | { readonly kind: 'product'; readonly factors: Weighted }
  | { readonly kind: 'call'; readonly name: FunctionName; readonly argument: Expr }
  | { readonly kind: 'choice'; readonly left: Expr; readonly right: Expr; readonly yes: Expr; readonly no: Expr }
  | { readonly kind: 'floored'; readonly value: Expr; readonly floor: Expr }
  | { readonly kind: 'sloped'; readonly value: Expr; readonly argument: Expr; readonly slope: Expr }
  | { readonly kind: 'lookup'; readonly list: NumberList; readonly index: Expr };

/** Numbers that a formula can index. Equal lists are the same object. */
export interface NumberList {
  readonly values: Float64Array;
  readonly id: number;
}

/** A formula. Equal formulas are the same object. */
export class Expr {
  /** @internal */
  readonly node: Node;
  /** @internal */
  readonly id: number;

  /** @internal */
  constructor(node: Node, id: number) {
    this.node = node;
    this.id = id;
  }

  add(other: Operand): Expr {
    return sum([this, other]);
  }

  sub(other: Operand): Expr {
    return this.add(toExpr(other).neg());
  }

  mul(other: Operand): Expr {
    return productOf([
      [this, 1],
      [toExpr(other), 1],
    ]);
  }

  div(other: Operand): Expr {
    return this.mul(toExpr(other).pow(-1));
  }

  neg(): Expr {
    return this.mul(-1);
  }

  pow(exponent: Operand): Expr {
    const fixed = constantValue(toExpr(exponent));
    return fixed === undefined ? exp(log(this).mul(exponent)) : productOf([[this, fixed]]);
  }
}

const interned = new Map<string, Expr>();

function weightedKey(entries: Weighted): string {
  let key = '';
  for (const entry of entries) key += ` ${entry[0].id}:${entry[1]}`;
  return key;
}

/** Equal for equal nodes, and only for those. Every step of algebra makes one, so it sets the time to compile. */
function keyOf(node: Node): string {
  switch (node.kind) {
    case 'constant':
      return `number ${node.value}`;
    case 'symbol':
      return `symbol ${node.name}`;
    case 'sum':
      return `+ ${node.offset}${weightedKey(node.terms)}`;
    case 'product':
      return `*${weightedKey(node.factors)}`;
    case 'call':
      return `call ${node.name} ${node.argument.id}`;
    case 'choice':
      return `choice ${node.left.id} ${node.right.id} ${node.yes.id} ${node.no.id}`;
    case 'floored':
      return `floored ${node.value.id} ${node.floor.id}`;
    case 'sloped':
      return `sloped ${node.value.id} ${node.argument.id} ${node.slope.id}`;
    case 'lookup':
      return `lookup ${node.list.id} ${node.index.id}`;
  }
}

function intern(node: Node): Expr {
  const key = keyOf(node);
  let expr = interned.get(key);
  if (!expr) {
    expr = new Expr(node, interned.size);
    interned.set(key, expr);
  }
  return expr;
}

export const constant = (value: number): Expr => intern({ kind: 'constant', value: value === 0 ? 0 : value });
export const symbol = (name: string): Expr => intern({ kind: 'symbol', name });
export const toExpr = (operand: Operand): Expr => (typeof operand === 'number' ? constant(operand) : operand);
const constantValue = (expr: Expr): number | undefined => (expr.node.kind === 'constant' ? expr.node.value : undefined);
export const isZero = (expr: Expr): boolean => constantValue(expr) === 0;

/** Splits a formula into a number and the factors that it multiplies. */
export function monomial(expr: Expr): { coefficient: number; factors: Weighted } {
  const { node } = expr;
  if (node.kind === 'constant') return { coefficient: node.value, factors: [] };
  if (node.kind === 'product') return { coefficient: 1, factors: node.factors };
  if (node.kind === 'sum' && node.offset === 0 && node.terms.length === 1) {
    const [[term, coefficient]] = node.terms;
    return { coefficient, factors: monomial(term).factors };
  }
  return { coefficient: 1, factors: [[expr, 1]] };
}

// Entries stay in order of first appearance, so the arithmetic follows from the formula alone.
function merge(entries: Weighted): Weighted {
  const merged = new Map<Expr, number>();
  for (const [expr, weight] of entries) merged.set(expr, (merged.get(expr) ?? 0) + weight);
  return [...merged].filter(([, weight]) => weight !== 0);
}

function rawSum(offset: number, terms: Weighted): Expr {
  if (terms.length === 0) return constant(offset);
  if (offset === 0 && terms.length === 1 && terms[0][1] === 1) return terms[0][0];
  return intern({ kind: 'sum', offset, terms });
}

export function sumOf(weighted: Weighted, start = 0): Expr {
  let offset = start;
  const terms: [Expr, number][] = [];
  for (const [expr, weight] of weighted) {
    const { node } = expr;
    if (node.kind === 'constant') offset += weight * node.value;
    else if (node.kind === 'sum' && (weight === 1 || monomial(expr).coefficient !== 1)) {
      offset += weight * node.offset;
      for (const [term, coefficient] of node.terms) terms.push([term, weight * coefficient]);
    } else terms.push([expr, weight]);
  }
  return rawSum(offset, merge(terms));
}

export const sum = (operands: readonly Operand[]): Expr => sumOf(operands.map((operand) => [toExpr(operand), 1]));

export function productOf(powers: Weighted, scale = 1): Expr {
  let coefficient = scale;
  const flattened: [Expr, number][] = [];
  for (const [base, exponent] of powers) {
    // (a b)^p = a^p b^p needs a whole p, or signs would be lost.
    if (Number.isInteger(exponent) || base.node.kind === 'constant') {
      const parts = monomial(base);
      coefficient *= Portable.pow(parts.coefficient, exponent);
      for (const [factor, power] of parts.factors) flattened.push([factor, power * exponent]);
    } else flattened.push([base, exponent]);
  }
  const factors = merge(flattened);
  if (coefficient === 0 || factors.length === 0) return constant(coefficient);
  const plain = factors.length === 1 && factors[0][1] === 1;
  return sumOf([[plain ? factors[0][0] : intern({ kind: 'product', factors }), coefficient]]);
}

export function call(name: FunctionName, operand: Operand): Expr {
  const argument = toExpr(operand);
  const value = constantValue(argument);
  return value === undefined ? intern({ kind: 'call', name, argument }) : constant(SCALAR_FUNCTIONS[name](value));
}

export const exp = (x: Operand): Expr => call('exp', x);
/** The natural logarithm. */
export const log = (x: Operand): Expr => call('log', x);
export const sin = (x: Operand): Expr => call('sin', x);
export const cos = (x: Operand): Expr => call('cos', x);
export const atan = (x: Operand): Expr => call('atan', x);
export const floor = (x: Operand): Expr => call('floor', x);
export const abs = (x: Operand): Expr => call('abs', x);
export const sqrt = (x: Operand): Expr => toExpr(x).pow(0.5);
/** erf(alpha r) / r, which is smooth at r = 0 and needs only the square of r. */
export const erfOver = (alpha: Operand, r: Expr): Expr =>
  call('boys0', r.mul(alpha).pow(2)).mul(alpha).div(boysLimit(0));
export const erf = (x: Expr): Expr => erfOver(1, x).mul(x);

/** `left < right ? yes : no`. The branch not taken may be infinite or undefined. */
export function ifLess(left: Operand, right: Operand, yes: Operand, no: Operand): Expr {
  const node = { left: toExpr(left), right: toExpr(right), yes: toExpr(yes), no: toExpr(no) };
  const [a, b] = [constantValue(node.left), constantValue(node.right)];
  if (a !== undefined && b !== undefined) return a < b ? node.yes : node.no;
  return node.yes === node.no ? node.yes : intern({ kind: 'choice', ...node });
}

export const min = (a: Operand, b: Operand): Expr => ifLess(b, a, b, a);
export const max = (a: Operand, b: Operand): Expr => ifLess(a, b, b, a);

/** max(value, floor) that differentiates as `value` does: it guards a singularity without switching the force off. */
export function floored(value: Expr, least: Operand): Expr {
  if (value.node.kind === 'constant') return max(value, least);
  return intern({ kind: 'floored', value, floor: toExpr(least) });
}

/** The option whose place, counted from 0, is `index`. */
export const pick = (index: Expr, options: readonly Expr[]): Expr =>
  options.reduceRight((later, option, place) => ifLess(index, place + 0.5, option, later));

/** `value`, with a given slope in `argument` in place of its own: a table lists forces apart from energies. */
export const sloped = (value: Expr, argument: Expr, slope: Expr): Expr =>
  argument.node.kind === 'constant' ? value : intern({ kind: 'sloped', value, argument, slope });

const lists = new Map<string, NumberList>();

export function numberList(values: readonly number[]): NumberList {
  const [key, id] = [values.join(), lists.size];
  const list = lists.get(key) ?? { values: Float64Array.from(values), id };
  lists.set(key, list);
  return list;
}

export const entryOf = ({ values }: NumberList, index: number): number =>
  values[Math.max(0, Math.min(values.length - 1, index || 0))];

/** The entry at a whole `index`, or at the nearer end. */
export function lookup(list: NumberList, index: Expr): Expr {
  const fixed = constantValue(index);
  return fixed === undefined ? intern({ kind: 'lookup', list, index }) : constant(entryOf(list, fixed));
}
