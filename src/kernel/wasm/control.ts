import { unsignedLeb } from './binary.js';
import { localCode, type ModuleBuilder, statement } from './emitter.js';
import { Int, type IntLike, IntVariable, int } from './int.js';

const NO_RESULT = 0x40;
const END = 0x0b;

export function when(condition: Int, body: () => void): void {
  statement([condition], [0x04, NO_RESULT]);
  body();
  statement([], [END]);
}

/** Runs `body` once, and again for as long as it returns a value other than zero. */
export function repeat(body: () => Int): void {
  statement([], [0x03, NO_RESULT]);
  statement([body()], [0x0d, 0, END]);
}

export function whileLoop(condition: () => Int, body: () => void): void {
  when(condition(), () =>
    repeat(() => {
      body();
      return condition();
    }),
  );
}

/** Counts from `start` up to `end`, which are compared as unsigned numbers. */
export function forRange(start: IntLike, end: IntLike, step: number, body: (counter: Int) => void): void {
  const counter = new IntVariable(start);
  whileLoop(
    () => counter.below(end),
    () => {
      body(counter);
      counter.set(counter.add(step));
    },
  );
}

/** A generated function. Calling it writes a call into the function being generated. */
export interface Routine {
  (...values: IntLike[]): void;
  readonly index: number;
}

/** Defines a function with as many integer parameters as `body` declares. */
export function defineRoutine(module: ModuleBuilder, name: string, body: (...parameters: Int[]) => void): Routine {
  const parameters = Array.from({ length: body.length }, (_, index) => new Int(localCode(index)));
  const index = module.define(name, parameters.length, () => body(...parameters));
  const call = (...values: IntLike[]): void =>
    statement(values.slice(0, parameters.length).map(int), [0x10, ...unsignedLeb(index)]);
  return Object.assign(call, { index });
}
