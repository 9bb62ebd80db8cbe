import * as Portable from '../portable/math.js';
import type { Arena } from './arena.js';
import { evaluate } from './calculus.js';
import { constant, type Expr, type NumberList, symbol } from './expr.js';
import type { Lanes, Real } from './wasm/lanes.js';
import { i32x4, quad } from './wasm/simd.js';

/** A number, or a function that gives its present value. That is read, once or more, before each evaluation of forces. */
export type Coefficient = number | (() => number);

export const presentValue = (coefficient: Coefficient): number =>
  typeof coefficient === 'number' ? coefficient : coefficient();

/**
 * Parameters that depend on a type, or on a pair of types. One that is the same in every row becomes a
 * constant in the kernel; of the others, each combination that a formula needs is worked out beforehand and looked up.
 * Those that change with time are looked up as they are, and combined by the kernel.
 */
export class ParameterTable {
  readonly live = new Map<Expr, { values: readonly Coefficient[]; column: Float32Array | Float64Array }>();
  private readonly varying = new Map<Expr, readonly number[]>();
  private readonly addresses = new Map<Expr | NumberList, number>();

  constructor(
    private readonly arena: Arena,
    private readonly lanes: Lanes,
    private readonly rowCount: number,
  ) {}

  /** Adds a parameter with one value for each row, and returns what stands for it in formulas. */
  parameter(values: readonly Coefficient[]): Expr {
    const name = symbol(`parameter${this.varying.size + this.live.size}`);
    if (!values.every((value) => typeof value === 'number')) {
      this.live.set(name, { values, column: this.arena.reals(this.lanes.bytes, this.rowCount) });
    } else if (values.every((value) => value === values[0])) return constant(values[0]);
    else this.varying.set(name, values);
    return name;
  }

  /** Reads the parameters that change with time. */
  refresh(): void {
    for (const { values, column } of this.live.values()) {
      for (let row = 0; row < values.length; row++) {
        column[row] = row > 0 && values[row] === values[row - 1] ? column[row - 1] : presentValue(values[row]);
      }
    }
  }

  get symbols(): ReadonlySet<Expr> {
    return new Set(this.varying.keys());
  }

  /** The address of the values that a formula of the fixed parameters takes in each row. */
  column(expr: Expr): number {
    return this.stored(expr, this.rowCount, (row) =>
      evaluate(expr, new Map([...this.varying].map(([name, values]) => [name, values[row]]))),
    );
  }

  /** Writes kernel code that indexes a list. No index, not even NaN, reads outside it. */
  entries(list: NumberList, index: Real): Real {
    const { lanes } = this;
    const { values } = list;
    const last = values.length - 1;
    const whole = lanes.toInts(lanes.min(lanes.max(index, lanes.constant(0)), lanes.constant(last)));
    const offsets = i32x4.shl(
      i32x4.min(i32x4.max(whole, i32x4.constant(0)), i32x4.constant(last)),
      Portable.log2(lanes.bytes),
    );
    return lanes.gather(
      this.stored(list, values.length, (at) => values[at]),
      quad((lane) => i32x4.lane(offsets, lane)),
    );
  }

  private stored(key: Expr | NumberList, length: number, valueAt: (at: number) => number): number {
    let address = this.addresses.get(key);
    if (address === undefined) {
      const values = this.arena.reals(this.lanes.bytes, length);
      for (let at = 0; at < length; at++) values[at] = valueAt(at);
      address = values.byteOffset;
      this.addresses.set(key, address);
    }
    return address;
  }
}
