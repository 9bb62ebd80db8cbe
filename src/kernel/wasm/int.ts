import { I32, signedLeb, unsignedLeb } from './binary.js';
import { assign, compute, statement, type Value } from './emitter.js';

export type IntLike = Int | number;

/** A 32-bit integer in generated code. Comparisons give 0 or 1. */
export class Int implements Value {
  constructor(readonly code: readonly number[]) {}

  private binary(opcode: number, other: IntLike): Int {
    return new Int(compute(I32, [this, int(other)], [opcode]));
  }

  add(other: IntLike): Int {
    return this.binary(0x6a, other);
  }
  sub(other: IntLike): Int {
    return this.binary(0x6b, other);
  }
  mul(other: IntLike): Int {
    return this.binary(0x6c, other);
  }
  /** Unsigned, and rounded down. */
  dividedBy(other: IntLike): Int {
    return this.binary(0x6e, other);
  }
  /** Unsigned. */
  remainder(other: IntLike): Int {
    return this.binary(0x70, other);
  }
  and(other: IntLike): Int {
    return this.binary(0x71, other);
  }
  or(other: IntLike): Int {
    return this.binary(0x72, other);
  }
  xor(other: IntLike): Int {
    return this.binary(0x73, other);
  }
  shl(bits: IntLike): Int {
    return this.binary(0x74, bits);
  }
  /** Shifts right, filling with zeros. */
  shr(bits: IntLike): Int {
    return this.binary(0x76, bits);
  }
  eq(other: IntLike): Int {
    return this.binary(0x46, other);
  }
  ne(other: IntLike): Int {
    return this.binary(0x47, other);
  }
  lt(other: IntLike): Int {
    return this.binary(0x48, other);
  }
  ge(other: IntLike): Int {
    return this.binary(0x4e, other);
  }
  /** Unsigned `<`, for addresses. */
  below(other: IntLike): Int {
    return this.binary(0x49, other);
  }
  min(other: IntLike): Int {
    return this.lt(other).select(this, other);
  }
  max(other: IntLike): Int {
    return this.lt(other).select(other, this);
  }
  /** `this ? yes : no`, without a branch. */
  select(yes: IntLike, no: IntLike): Int {
    return new Int(compute(I32, [int(yes), int(no), this], [0x1b]));
  }
  leadingZeros(): Int {
    return new Int(compute(I32, [this], [0x67]));
  }
  trailingZeros(): Int {
    return new Int(compute(I32, [this], [0x68]));
  }
  countOnes(): Int {
    return new Int(compute(I32, [this], [0x69]));
  }
}

export const int = (value: IntLike): Int =>
  typeof value === 'number' ? new Int([0x41, ...signedLeb(value | 0)]) : value;

export class IntVariable extends Int {
  constructor(initial: IntLike) {
    super(compute(I32, [int(initial)], []));
  }

  set(value: IntLike): void {
    assign(this, int(value));
  }
}

/** Every memory access is a fixed base plus an offset in bytes that is known at run time. */
export const memoryArgument = (base: number): number[] => [0, ...unsignedLeb(base)];

const loader =
  (opcode: number) =>
  (base: number, offset: IntLike = 0): Int =>
    new Int(compute(I32, [int(offset)], [opcode, ...memoryArgument(base)]));

export const loadInt = loader(0x28);
export const loadUint16 = loader(0x2f);

export function storeInt(base: number, offset: IntLike, value: IntLike): void {
  statement([int(offset), int(value)], [0x36, ...memoryArgument(base)]);
}
