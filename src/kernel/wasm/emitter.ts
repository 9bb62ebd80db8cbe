import { encodeModule, type FunctionCode, unsignedLeb, type ValueType } from './binary.js';

type Code = readonly number[];

/** A value in generated code: the instruction that puts it on the stack. */
export interface Value {
  readonly code: Code;
}

/** Places 16 constant bytes in the kernels' memory and returns their address. */
export type ConstantPool = (bytes: Uint8Array) => number;

interface Statement {
  readonly operands: readonly Value[];
  readonly instruction: Code;
  /** The local that it fills, if that is all that it does. */
  readonly result?: Code;
}

interface OpenFunction {
  readonly parameters: number;
  readonly locals: ValueType[];
  readonly body: Statement[];
  /** What runs before the body, by instruction. */
  readonly prologue: Map<string, Required<Statement>>;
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
export function declare(type: ValueType): Code {
  const { parameters, locals } = current();
  return localCode(parameters + locals.push(type) - 1);
}

export function statement(operands: readonly Value[], instruction: Code): void {
  current().body.push({ operands, instruction });
}

export function assign(target: Value, source: Value): void {
  statement([source], [LOCAL_SET, ...target.code.slice(1)]);
}

/** Runs an instruction here and now, and keeps its result in a new local. */
export function compute(type: ValueType, operands: readonly Value[], instruction: Code): Code {
  const result = declare(type);
  current().body.push({ operands, instruction, result });
  return result;
}

/**
 * Runs an instruction once, when the function is entered. V8 moves no load out of a loop by itself, and on every turn
 * stores each one that it has no register for.
 */
export function hoist(type: ValueType, instruction: Code): Code {
  const [{ prologue }, key] = [current(), instruction.join()];
  const hoisted = prologue.get(key) ?? { operands: [], instruction, result: declare(type) };
  prologue.set(key, hoisted);
  return hoisted.result;
}

export const pooled = (bytes: Uint8Array): number => current().pool(bytes);

/** Leaves out what nothing reads. V8 would keep the loads among that, since a load can trap. */
function liveCode(statements: readonly Statement[]): number[] {
  const read = new Set<Code>();
  const live = statements.toReversed().filter(({ operands, result }) => {
    if (result && !read.has(result)) return false;
    for (const { code } of operands) read.add(code);
    return true;
  });
  const bytes: number[] = [];
  const append = (code: Code, from = 0): void => {
    for (let at = from; at < code.length; at++) bytes.push(code[at]);
  };
  for (const { operands, instruction, result } of live.reverse()) {
    for (const { code } of operands) append(code);
    append(instruction);
    if (!result) continue;
    bytes.push(LOCAL_SET);
    append(result, 1);
  }
  return bytes;
}

export class ModuleBuilder {
  private readonly functions: FunctionCode[] = [];

  constructor(private readonly pool: ConstantPool) {}

  /** Adds a function of i32 parameters, and returns its index. Definitions may nest. */
  define(name: string, parameters: number, write: () => void): number {
    const outer = open;
    open = { parameters, locals: [], body: [], prologue: new Map(), pool: this.pool };
    try {
      write();
      const { locals, prologue, body } = open;
      return this.functions.push({ name, parameters, locals, body: liveCode([...prologue.values(), ...body]) }) - 1;
    } finally {
      open = outer;
    }
  }

  compile(): WebAssembly.Module {
    return new WebAssembly.Module(encodeModule(this.functions));
  }
}
