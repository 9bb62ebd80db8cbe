import { encodeModule, type FunctionCode, unsignedLeb, type ValueType } from './binary.js';

/** A value in generated code: the instruction that puts it on the stack. */
export interface Value {
  readonly code: readonly number[];
}

/** Places 16 constant bytes in the kernels' memory and returns their address. */
export type ConstantPool = (bytes: Uint8Array) => number;

interface OpenFunction {
  readonly parameters: number;
  readonly locals: ValueType[];
  readonly body: number[];
  /** What runs before the body, and the locals that it fills, by instruction. */
  readonly prologue: number[];
  readonly hoisted: Map<string, number[]>;
  readonly pool: ConstantPool;
}

// Code generation is synchronous, so the function being written can be ambient, and kernels read as plain code.
let open: OpenFunction | undefined;

function current(): OpenFunction {
  if (!open) throw new Error('Kernel code can only be written inside ModuleBuilder.define.');
  return open;
}

const LOCAL_GET = 0x20;
const LOCAL_SET = 0x21;

export const localCode = (index: number): number[] => [LOCAL_GET, ...unsignedLeb(index)];

/** A new local, which is zero when the function is entered. */
export function declare(type: ValueType): number[] {
  const { parameters, locals } = current();
  return localCode(parameters + locals.push(type) - 1);
}

export function statement(operands: readonly Value[], instruction: readonly number[]): void {
  const { body } = current();
  for (const operand of operands) body.push(...operand.code);
  body.push(...instruction);
}

export function assign(target: Value, source: Value): void {
  statement([source], [LOCAL_SET, ...target.code.slice(1)]);
}

/** Runs an instruction here and now, and keeps its result in a new local. */
export function compute(type: ValueType, operands: readonly Value[], instruction: readonly number[]): number[] {
  const local = declare(type);
  statement(operands, [...instruction, LOCAL_SET, ...local.slice(1)]);
  return local;
}

/**
 * Runs an instruction once, when the function is entered. V8 moves no load out of a loop by itself, and stores each one
 * that it has no register for on every turn.
 */
export function hoist(type: ValueType, instruction: readonly number[]): number[] {
  const [{ prologue, hoisted }, key] = [current(), instruction.join()];
  let local = hoisted.get(key);
  if (!local) {
    local = declare(type);
    hoisted.set(key, local);
    prologue.push(...instruction, LOCAL_SET, ...local.slice(1));
  }
  return local;
}

export const pooled = (bytes: Uint8Array): number => current().pool(bytes);

export class ModuleBuilder {
  private readonly functions: FunctionCode[] = [];

  constructor(private readonly pool: ConstantPool) {}

  /** Adds a function of i32 parameters, and returns its index. Definitions may nest. */
  define(name: string, parameters: number, write: () => void): number {
    const outer = open;
    open = { parameters, locals: [], body: [], prologue: [], hoisted: new Map(), pool: this.pool };
    try {
      write();
      return this.functions.push({ name, parameters, locals: open.locals, body: open.prologue.concat(open.body) }) - 1;
    } finally {
      open = outer;
    }
  }

  compile(): WebAssembly.Module {
    return new WebAssembly.Module(encodeModule(this.functions));
  }
}
