/** Formulas as plain functions, for the host to call many times. */
import { type Expr, entryOf, SCALAR_FUNCTIONS } from './expr.js';
import { type Arithmetic, lowering } from './lower.js';

const [ADD, SUBTRACT, MULTIPLY, DIVIDE, ROOT, GREATER, CHOOSE, CALL] = [0, 1, 2, 3, 4, 5, 6, 7];
/** The operation, the place of its result, and those of four operands. */
const STEP_LENGTH = 6;

type Unary = (x: number) => number;

/** A list of steps on numbered places, so that what a formula uses twice is worked out once. The argument is at 0. */
class Tape implements Arithmetic<number> {
  readonly values = [0];
  readonly steps: number[] = [];
  readonly functions: Unary[] = [];

  private step(operation: number, a: number, b = 0, c = 0, d = 0): number {
    const result = this.constant(0);
    this.steps.push(operation, result, a, b, c, d);
    return result;
  }

  apply(unary: Unary, a: number): number {
    return this.step(CALL, a, 0, this.functions.push(unary) - 1);
  }

  constant = (value: number): number => this.values.push(value) - 1;
  add = (a: number, b: number): number => this.step(ADD, a, b);
  sub = (a: number, b: number): number => this.step(SUBTRACT, a, b);
  mul = (a: number, b: number): number => this.step(MULTIPLY, a, b);
  div = (a: number, b: number): number => this.step(DIVIDE, a, b);
  neg = (a: number): number => this.mul(a, this.constant(-1));
  sqrt = (a: number): number => this.step(ROOT, a);
  max = (a: number, b: number): number => this.step(GREATER, a, b);
  call: Arithmetic<number>['call'] = (name, a) => this.apply(SCALAR_FUNCTIONS[name], a);
  choose: Arithmetic<number>['choose'] = (left, right, yes, no = this.constant(0)) =>
    this.step(CHOOSE, left, right, yes, no);
}

function play(steps: Int32Array, values: Float64Array, functions: readonly Unary[]): void {
  for (let at = 0; at < steps.length; at += STEP_LENGTH) {
    const operation = steps[at];
    const a = values[steps[at + 2]];
    const b = values[steps[at + 3]];
    let result: number;
    if (operation === MULTIPLY) result = a * b;
    else if (operation === ADD) result = a + b;
    else if (operation === SUBTRACT) result = a - b;
    else if (operation === DIVIDE) result = a / b;
    else if (operation === CALL) result = functions[steps[at + 4]](a);
    else if (operation === CHOOSE) result = values[steps[at + (a < b ? 4 : 5)]];
    else result = operation === ROOT ? Math.sqrt(a) : Math.max(a, b);
    values[steps[at + 1]] = result;
  }
}

/** `others` gives the values of all symbols but the argument. */
export function asFunction(formula: Expr, argument: Expr, others: ReadonlyMap<Expr, () => number>): Unary {
  const tape = new Tape();
  const result = lowering(tape, {
    symbol: (name) => (name === argument ? 0 : tape.apply(others.get(name) as Unary, 0)),
    isTabulated: () => false,
    tabulated: () => tape.constant(Number.NaN),
    lookup: (list, index) => tape.apply((place) => entryOf(list, place), index),
  })(formula);
  const [steps, values] = [Int32Array.from(tape.steps), Float64Array.from(tape.values)];
  return (x) => {
    values[0] = x;
    play(steps, values, tape.functions);
    return values[result];
  };
}
