import type { Arena } from './arena.js';
import { dependsOnlyOn, evaluate, substitute } from './calculus.js';
import { constant, type Expr, symbol } from './expr.js';
import { lowering } from './lower.js';
import { type Triple, triple, type Vector } from './vector.js';
import type { Int } from './wasm/int.js';
import type { Lanes, Real } from './wasm/lanes.js';
import type { Quad } from './wasm/simd.js';

/**
 * Parameters that depend on a type, or on a pair of types. One that is the same in every row becomes a constant in
 * the kernel; of the others, each combination that a formula needs is worked out beforehand and looked up.
 */
export class ParameterTable {
  private readonly varying = new Map<Expr, readonly number[]>();
  private readonly columns = new Map<Expr, number>();

  constructor(
    private readonly arena: Arena,
    private readonly lanes: Lanes,
    private readonly rowCount: number,
  ) {}

  /** Adds a parameter with one value for each row, and returns what stands for it in formulas. */
  parameter(values: readonly number[]): Expr {
    if (values.every((value) => value === values[0])) return constant(values[0]);
    const name = symbol(`parameter${this.varying.size}`);
    this.varying.set(name, values);
    return name;
  }

  get symbols(): ReadonlySet<Expr> {
    return new Set(this.varying.keys());
  }

  valueIn(row: number, expr: Expr): number {
    return evaluate(expr, new Map([...this.varying].map(([name, values]) => [name, values[row]])));
  }

  /** The address of the values that a formula of the parameters takes in each row. */
  column(expr: Expr): number {
    let address = this.columns.get(expr);
    if (address === undefined) {
      const values = this.arena.reals(this.lanes.bytes, this.rowCount);
      for (let row = 0; row < this.rowCount; row++) values[row] = this.valueIn(row, expr);
      address = values.byteOffset;
      this.columns.set(expr, address);
    }
    return address;
  }
}

export interface TableLookup {
  readonly table: ParameterTable;
  /** Each lane's row, times the size of a number. Called only if a formula needs the table. */
  rowOffsets(): Quad<Int>;
}

/** Gives symbols their values in one straight stretch of kernel code, and computes formulas of them there. */
export class Scope {
  private readonly sources = new Map<Expr, () => Real>();
  private readonly zeros = new Map<Expr, number>();
  private readonly lower: (expr: Expr) => Real;

  constructor(
    readonly lanes: Lanes,
    lookup?: TableLookup,
  ) {
    let offsets: Quad<Int> | undefined;
    this.lower = lowering(lanes, {
      symbol: (expr) => {
        const source = this.sources.get(expr);
        if (!source) throw new Error(`The symbol ${JSON.stringify(expr.node)} has no value in this kernel.`);
        return source();
      },
      isTabulated: dependsOnlyOn(lookup?.table.symbols ?? new Set()),
      tabulated: (expr) => {
        if (!lookup) throw new Error('This kernel has no parameter table.');
        offsets ??= lookup.rowOffsets();
        return lanes.gather(lookup.table.column(expr), offsets);
      },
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
    return this.bind(name, () => this.value(formula));
  }

  value(formula: Expr): Real {
    return this.lower(this.zeros.size ? substitute(formula, this.zeros) : formula);
  }

  vector(formulas: Vector): Triple<Real> {
    return triple((axis) => this.value(formulas[axis]));
  }
}
