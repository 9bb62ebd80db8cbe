import { dependsOnlyOn, differentiate, memoised, substitute } from './calculus.js';
import { constant, type Expr, isZero } from './expr.js';
import { lowering } from './lower.js';
import type { ParameterTable } from './parameter-table.js';
import { type Triple, triple, type Vector } from './vector.js';
import type { Int } from './wasm/int.js';
import type { Lanes, Real } from './wasm/lanes.js';
import type { Quad } from './wasm/simd.js';

export interface TableLookup {
  readonly table: ParameterTable;
  /** Each lane's row, times the size of a number. Called only if a formula needs the table. */
  rowOffsets(): Quad<Int>;
}

/** The rate of something is the sum of the rates of these formulas, each times its factor. */
type Chain = readonly (readonly [formula: Expr, factor: Expr])[];

/** Gives symbols their values in one straight stretch of kernel code, and computes formulas of them there. */
export class Scope {
  private readonly sources = new Map<Expr, () => Real>();
  private readonly zeros = new Map<Expr, number>();
  private readonly chains = new Map<Expr, Chain>();
  private readonly partials = new Map<Expr, Map<Expr, Expr>>();
  private readonly lower: (expr: Expr) => Real;

  constructor(
    readonly lanes: Lanes,
    lookup?: TableLookup,
  ) {
    let offsets: Quad<Int> | undefined;
    const table = (): ParameterTable => {
      if (lookup) return lookup.table;
      throw new Error('This kernel has no parameter table.');
    };
    const gather = (column: number): Real => {
      offsets ??= lookup?.rowOffsets();
      return lanes.gather(column, offsets as Quad<Int>);
    };
    for (const [name, { column }] of lookup?.table.live ?? []) this.bind(name, () => gather(column.byteOffset));
    this.lower = lowering(lanes, {
      symbol: (expr) => {
        const source = this.sources.get(expr);
        if (!source) throw new Error(`The symbol ${JSON.stringify(expr.node)} has no value in this kernel.`);
        return source();
      },
      isTabulated: dependsOnlyOn(lookup?.table.symbols ?? new Set()),
      tabulated: (expr) => gather(table().column(expr)),
      lookup: (list, index) => table().entries(list, index),
    });
  }

  /** `source` writes its code when a formula first needs the symbol, and not at all otherwise. */
  bind(name: Expr, source: () => Real): this {
    this.sources.set(name, source);
    return this;
  }

  /** In two dimensions the z component is zero, and drops out of every formula. */
  bindVector(names: Vector, dimension: 2 | 3, source: () => Triple<Real>): this {
    let values: Triple<Real> | undefined;
    for (const [axis, name] of names.entries()) {
      if (axis === dimension) this.zeros.set(name, 0);
      this.bind(name, () => {
        values ??= source();
        return values[axis];
      });
    }
    return this;
  }

  /** Names the value of a formula, so that formulas built on it treat it as one number. */
  define(name: Expr, formula: Expr): this {
    return this.bind(name, () => this.value(formula)).follows(name, [[formula, constant(1)]]);
  }

  /** Says how a symbol that is not defined by a formula changes. */
  follows(name: Expr, chain: Chain): this {
    this.chains.set(name, chain);
    return this;
  }

  /** Returns how fast a formula changes, given that of some symbols. The chain rule goes through defined symbols. */
  rates(given: ReadonlyMap<Expr, Real>): (formula: Expr) => Real {
    const { lanes } = this;
    const moving = [...given.keys(), ...this.chains.keys()];
    return memoised<Real>((formula, rateOf) => {
      const known = given.get(formula);
      if (known) return known;
      const chain = this.chains.get(formula) ?? moving.map((name) => [name, this.partial(formula, name)] as const);
      const parts = chain
        .filter(([, factor]) => !isZero(factor))
        .map(([inner, factor]) => lanes.mul(rateOf(inner), this.value(factor)));
      return parts.length > 0 ? lanes.sum(parts) : lanes.constant(0);
    });
  }

  private partial(formula: Expr, name: Expr): Expr {
    const known = this.partials.get(formula) ?? new Map<Expr, Expr>();
    const partial = known.get(name) ?? differentiate(formula, name);
    this.partials.set(formula, known.set(name, partial));
    return partial;
  }

  value(formula: Expr): Real {
    return this.lower(this.zeros.size ? substitute(formula, this.zeros) : formula);
  }

  vector(formulas: Vector): Triple<Real> {
    return triple((axis) => this.value(formulas[axis]));
  }
}
