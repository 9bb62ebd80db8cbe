/** The 128-bit instructions that kernels use, under their WebAssembly names. */
import { I32, unsignedLeb, V128 } from './binary.js';
import { assign, compute, declare, hoist, pooled, statement, type Value } from './emitter.js';
import { Int, type IntLike, int, memoryArgument } from './int.js';

export class Vec implements Value {
  constructor(readonly code: readonly number[]) {}
}

/** Zero when the function is entered, wherever it is declared. */
export class VecVariable extends Vec {
  constructor() {
    super(declare(V128));
  }

  set(value: Vec): void {
    assign(this, value);
  }
}

export type Quad<T> = readonly [T, T, T, T];
export const quad = <T>(lane: (index: number) => T): Quad<T> => [lane(0), lane(1), lane(2), lane(3)];

type Unary = (a: Vec) => Vec;
type Binary = (a: Vec, b: Vec) => Vec;
/** Without an offset, it reads a value that no kernel changes. */
type Load = (base: number, offset?: IntLike) => Vec;

const simd = (opcode: number, ...immediates: number[]): number[] => [0xfd, ...unsignedLeb(opcode), ...immediates];
const vec = (operands: Value[], instruction: number[]): Vec => new Vec(compute(V128, operands, instruction));

function unary(opcode: number): Unary {
  return (a) => vec([a], simd(opcode));
}
function binary(opcode: number): Binary {
  return (a, b) => vec([a, b], simd(opcode));
}
function shift(opcode: number): (a: Vec, bits: number) => Vec {
  return (a, bits) => vec([a, int(bits)], simd(opcode));
}
function splat(opcode: number): (value: IntLike) => Vec {
  return (value) => vec([int(value)], simd(opcode));
}
function summary(opcode: number): (a: Vec) => Int {
  return (a) => new Int(compute(I32, [a], simd(opcode)));
}
function load(opcode: number): Load {
  return (base, offset) => {
    const instruction = simd(opcode, ...memoryArgument(base));
    return offset === undefined
      ? new Vec(hoist(V128, [...int(0).code, ...instruction]))
      : vec([int(offset)], instruction);
  };
}
function loadLane(opcode: number): (base: number, offset: IntLike, into: Vec, lane: number) => Vec {
  return (base, offset, into, lane) => vec([int(offset), into], simd(opcode, ...memoryArgument(base), lane));
}
function storeLane(opcode: number): (base: number, offset: IntLike, value: Vec, lane: number) => void {
  return (base, offset, value, lane) => statement([int(offset), value], simd(opcode, ...memoryArgument(base), lane));
}

/** Picks lanes of the given size from `a` followed by `b`. */
function shuffle(laneBytes: number): (a: Vec, b: Vec, lanes: readonly number[]) => Vec {
  const bytesOf = (lane: number): number[] => Array.from({ length: laneBytes }, (_, byte) => lane * laneBytes + byte);
  return (a, b, lanes) => vec([a, b], simd(13, ...lanes.flatMap(bytesOf)));
}

// V8 builds a literal vector with four instructions each time that it needs one; a load takes one.
function literal(values: ArrayBufferView): Vec {
  const bytes = new Uint8Array(values.buffer);
  return bytes.some((byte) => byte !== 0) ? v128.load(pooled(bytes)) : vec([], simd(12, ...bytes));
}

export const v128 = {
  load: load(0),
  load32Splat: load(9),
  load64Splat: load(10),
  load32Zero: load(92),
  load64Zero: load(93),
  load32Lane: loadLane(86),
  load64Lane: loadLane(87),
  store: (base: number, offset: IntLike, value: Vec): void =>
    statement([int(offset), value], simd(11, ...memoryArgument(base))),
  store32Lane: storeLane(90),
  store64Lane: storeLane(91),
  not: unary(77),
  and: binary(78),
  or: binary(80),
  xor: binary(81),
  select: (mask: Vec, yes: Vec, no: Vec): Vec => vec([yes, no, mask], simd(82)),
  anyTrue: summary(83),
};

export const i8x16 = { eq: binary(35), narrow: binary(101), bitmask: summary(100) };

export const i16x8 = {
  constant: (values: readonly number[]): Vec => literal(Int16Array.from(values)),
  lt: binary(47),
  abs: unary(128),
  minUnsigned: binary(151),
  splat: splat(16),
  shuffle: shuffle(2),
  addSignedBytePairs: unary(124),
  bitmask: summary(132),
  add: binary(142),
  addSaturatingUnsigned: binary(144),
  sub: binary(145),
  mul: binary(149),
};

export const i32x4 = {
  constant: (value: number): Vec => literal(new Int32Array(4).fill(value)),
  splat: splat(17),
  shuffle: shuffle(4),
  lane: (a: Vec, lane: number): Int => new Int(compute(I32, [a], simd(27, lane))),
  eq: binary(55),
  ne: binary(56),
  lt: binary(57),
  addSignedHalfPairs: unary(126),
  abs: unary(160),
  shl: shift(171),
  shr: shift(173),
  add: binary(174),
  sub: binary(177),
  mul: binary(181),
  min: binary(182),
  max: binary(184),
};

export const i64x2 = { shuffle: shuffle(8), shl: shift(203), shr: shift(205) };

/** What f32x4 and f64x2 have in common. */
export interface FloatShape {
  constant(value: number): Vec;
  readonly lt: Binary;
  readonly floor: Unary;
  readonly nearest: Unary;
  readonly abs: Unary;
  readonly neg: Unary;
  readonly sqrt: Unary;
  readonly add: Binary;
  readonly sub: Binary;
  readonly mul: Binary;
  readonly div: Binary;
  /** A NaN in the first operand is passed on. */
  readonly min: Binary;
  readonly max: Binary;
}

function floatArithmetic(first: number): Omit<FloatShape, 'constant' | 'lt' | 'floor' | 'nearest'> {
  return {
    abs: unary(first),
    neg: unary(first + 1),
    sqrt: unary(first + 3),
    add: binary(first + 4),
    sub: binary(first + 5),
    mul: binary(first + 6),
    div: binary(first + 7),
    min: binary(first + 10),
    max: binary(first + 11),
  };
}

export const f32x4 = {
  ...floatArithmetic(224),
  constant: (value: number): Vec => literal(new Float32Array(4).fill(value)),
  lt: binary(67),
  floor: unary(104),
  nearest: unary(106),
  demote: unary(94),
  fromInt: unary(250),
};

export const f64x2 = {
  ...floatArithmetic(236),
  constant: (value: number): Vec => literal(new Float64Array(2).fill(value)),
  lt: binary(73),
  floor: unary(117),
  nearest: unary(148),
  promoteLow: unary(95),
  fromLowInts: unary(254),
};

/** Turns four rows of four 32-bit lanes into four columns. */
export function transpose([a, b, c, d]: Quad<Vec>): Quad<Vec> {
  const low = (p: Vec, q: Vec): Vec => i32x4.shuffle(p, q, [0, 4, 1, 5]);
  const high = (p: Vec, q: Vec): Vec => i32x4.shuffle(p, q, [2, 6, 3, 7]);
  return [...interleave64(low(a, b), low(c, d)), ...interleave64(high(a, b), high(c, d))];
}

/** Turns two rows of two 64-bit lanes into two columns. */
export function interleave64(a: Vec, b: Vec): [Vec, Vec] {
  return [i64x2.shuffle(a, b, [0, 2]), i64x2.shuffle(a, b, [1, 3])];
}

/** Four 32-bit values from scattered places. */
export function gather32(base: number, [first, ...rest]: Quad<Int>): Vec {
  return rest.reduce(
    (into, offset, lane) => v128.load32Lane(base, offset, into, lane + 1),
    v128.load32Zero(base, first),
  );
}

/** The least or the greatest of four 32-bit lanes. */
export const acrossLanes = (values: Vec, pick: 'min' | 'max'): Int =>
  quad((lane) => i32x4.lane(values, lane)).reduce((a, b) => a[pick](b));
