/** Real numbers four at a time, in either precision. Kernels are written against this, once. */
import type { FunctionName } from '../expr.js';
import type { Arithmetic } from '../lower.js';
import { type Triple, triple } from '../vector.js';
import type { Int } from './int.js';
import {
  type FloatShape,
  f32x4,
  f64x2,
  gather32,
  i32x4,
  i64x2,
  interleave64,
  type Quad,
  quad,
  transpose,
  type Vec,
  VecVariable,
  v128,
} from './simd.js';
import { FUNCTIONS } from './transcendental.js';

/** Four lanes: one f32x4 or two f64x2. Comparisons give masks of the same shape. */
export type Real = readonly Vec[];

/** One particle's x, y and z side by side, as memory holds them: one f32x4, or (x, y) and (z, -). */
export type Row = readonly Vec[];

/** Four lanes that can be assigned to. They are zero when the function is entered. */
export class RealVariable {
  readonly value: readonly VecVariable[];

  constructor(lanes: Lanes, initial?: Real) {
    this.value = Array.from({ length: lanes.bytes / 4 }, () => new VecVariable());
    if (initial) this.set(initial);
  }

  set(value: Real): void {
    for (const [index, part] of this.value.entries()) part.set(value[index]);
  }
}

const zip = (op: (a: Vec, b: Vec) => Vec, a: Real, b: Real): Real => a.map((part, index) => op(part, b[index]));

export abstract class Lanes implements Arithmetic<Real> {
  protected constructor(
    readonly shape: FloatShape,
    /** Bytes in one number. */
    readonly bytes: 4 | 8,
  ) {}

  protected everyLane(value: Vec): Real {
    return this.bytes === 4 ? [value] : [value, value];
  }

  constant(value: number): Real {
    return this.everyLane(this.shape.constant(value));
  }
  add(a: Real, b: Real): Real {
    return zip(this.shape.add, a, b);
  }
  /** From left to right. */
  sum(values: readonly Real[]): Real {
    return values.reduce((a, b) => this.add(a, b));
  }
  sub(a: Real, b: Real): Real {
    return zip(this.shape.sub, a, b);
  }
  mul(a: Real, b: Real): Real {
    return zip(this.shape.mul, a, b);
  }
  div(a: Real, b: Real): Real {
    return zip(this.shape.div, a, b);
  }
  min(a: Real, b: Real): Real {
    return zip(this.shape.min, a, b);
  }
  max(a: Real, b: Real): Real {
    return zip(this.shape.max, a, b);
  }
  less(a: Real, b: Real): Real {
    return zip(this.shape.lt, a, b);
  }
  neg(a: Real): Real {
    return a.map(this.shape.neg);
  }
  abs(a: Real): Real {
    return a.map(this.shape.abs);
  }
  sqrt(a: Real): Real {
    return a.map(this.shape.sqrt);
  }
  floor(a: Real): Real {
    return a.map(this.shape.floor);
  }
  nearest(a: Real): Real {
    return a.map(this.shape.nearest);
  }
  call(name: FunctionName, a: Real): Real {
    return FUNCTIONS[name](this, a);
  }
  /** `mask ? yes : no`, where a missing `no` is zero. */
  select(mask: Real, yes: Real, no?: Real): Real {
    return no ? mask.map((part, index) => v128.select(part, yes[index], no[index])) : zip(v128.and, mask, yes);
  }
  choose(left: Real, right: Real, yes: Real, no?: Real): Real {
    return this.select(this.less(left, right), yes, no);
  }
  /** Whether any lane has a bit set. */
  any(mask: Real): Int {
    return v128.anyTrue(mask.reduce((a, b) => v128.or(a, b)));
  }
  /** Whether `value < limit` fails in any lane, as it does for NaN. */
  anyNotBelow(value: Real, limit: Real): Int {
    return this.any(this.less(value, limit).map(v128.not));
  }

  subRows(a: Row, b: Row): Row {
    return zip(this.shape.sub, a, b);
  }
  addRows(a: Row, b: Row): Row {
    return zip(this.shape.add, a, b);
  }
  /** Four consecutive numbers. */
  load(base: number, offset: Int): Real {
    return Array.from({ length: this.bytes / 4 }, (_, index) => v128.load(base + 16 * index, offset));
  }
  store(base: number, offset: Int, value: Real | Row): void {
    for (const [index, part] of value.entries()) v128.store(base + 16 * index, offset, part);
  }

  /** The same number from memory in every lane. */
  abstract broadcast(base: number, offset?: Int): Real;
  abstract gather(base: number, offsets: Quad<Int>): Real;
  /** Converts four signed 32-bit integers. */
  abstract fromInts(values: Vec): Real;
  /** Rounds to the nearest whole number, modulo 2^32. Single precision reaches 2^22, double 2^51. */
  abstract toInts(values: Real): Vec;
  /** Reshapes a mask of four 32-bit lanes. */
  abstract maskFrom(mask: Vec): Real;
  /** Converts from either precision. */
  abstract convert(value: Real): Real;
  abstract loadRow(base: number, offset: Int): Row;
  abstract columns(rows: Quad<Row>): Triple<Real>;
  /** The unused place is zero, unless it is given. */
  abstract rows(columns: Triple<Real>, fourth?: Real): Quad<Row>;
  /** One lane's number in every place, which scales a row under `mul`. */
  abstract spread(value: Real, lane: number): Row;
  /** The dot product in every place. The unused place of one row must be zero. */
  abstract dotRows(a: Row, b: Row): Row;
}

class SingleLanes extends Lanes {
  constructor() {
    super(f32x4, 4);
  }
  broadcast(base: number, offset?: Int): Real {
    return [v128.load32Splat(base, offset)];
  }
  gather(base: number, offsets: Quad<Int>): Real {
    return [gather32(base, offsets)];
  }
  fromInts(values: Vec): Real {
    return [f32x4.fromInt(values)];
  }
  // Adding 1.5 x 2^23 leaves the rounded value in the low bits of the significand.
  toInts([value]: Real): Vec {
    const magic = f32x4.constant(1.5 * 2 ** 23);
    return i32x4.sub(f32x4.add(value, magic), magic);
  }
  maskFrom(mask: Vec): Real {
    return [mask];
  }
  convert(value: Real): Real {
    return value.length === 1 ? value : [i64x2.shuffle(f32x4.demote(value[0]), f32x4.demote(value[1]), [0, 2])];
  }
  loadRow(base: number, offset: Int): Row {
    return [v128.load(base, offset)];
  }
  columns(rows: Quad<Row>): Triple<Real> {
    const columns = transpose(quad((lane) => rows[lane][0]));
    return triple((axis) => [columns[axis]]);
  }
  rows([[x], [y], [z]]: Triple<Real>, [fourth] = this.constant(0)): Quad<Row> {
    const rows = transpose([x, y, z, fourth]);
    return quad((lane) => [rows[lane]]);
  }
  spread([value]: Real, lane: number): Row {
    return [i32x4.shuffle(value, value, [lane, lane, lane, lane])];
  }
  dotRows(a: Row, b: Row): Row {
    const [products] = this.mul(a, b);
    const halves = f32x4.add(products, i32x4.shuffle(products, products, [2, 3, 0, 1]));
    return [f32x4.add(halves, i32x4.shuffle(halves, halves, [1, 0, 3, 2]))];
  }
}

class DoubleLanes extends Lanes {
  constructor() {
    super(f64x2, 8);
  }
  broadcast(base: number, offset?: Int): Real {
    return this.everyLane(v128.load64Splat(base, offset));
  }
  gather(base: number, offsets: Quad<Int>): Real {
    return [0, 2].map((lane) => v128.load64Lane(base, offsets[lane + 1], v128.load64Zero(base, offsets[lane]), 1));
  }
  fromInts(values: Vec): Real {
    return [values, i64x2.shuffle(values, values, [1, 1])].map(f64x2.fromLowInts);
  }
  toInts(values: Real): Vec {
    const [low, high] = this.add(values, this.constant(1.5 * 2 ** 52));
    return i32x4.shuffle(low, high, [0, 2, 4, 6]);
  }
  maskFrom(mask: Vec): Real {
    return [i32x4.shuffle(mask, mask, [0, 0, 1, 1]), i32x4.shuffle(mask, mask, [2, 2, 3, 3])];
  }
  convert(value: Real): Real {
    return value.length === 2 ? value : [value[0], i64x2.shuffle(value[0], value[0], [1, 1])].map(f64x2.promoteLow);
  }
  // Only z is read from the second half: in a position record, the rest holds integers.
  loadRow(base: number, offset: Int): Row {
    return [v128.load(base, offset), v128.load64Zero(base + 16, offset)];
  }
  columns(rows: Quad<Row>): Triple<Real> {
    const halves = [0, 2].map((lane) => [0, 1].flatMap((part) => interleave64(rows[lane][part], rows[lane + 1][part])));
    return triple((axis) => halves.map((half) => half[axis]));
  }
  rows([x, y, z]: Triple<Real>, fourth = this.constant(0)): Quad<Row> {
    const halves = [0, 1].map((half) => [interleave64(x[half], y[half]), interleave64(z[half], fourth[half])]);
    return quad((lane) => halves[lane >> 1].map((part) => part[lane & 1]));
  }
  spread(value: Real, lane: number): Row {
    return this.everyLane(i64x2.shuffle(value[lane >> 1], value[lane >> 1], [lane & 1, lane & 1]));
  }
  dotRows(a: Row, b: Row): Row {
    const [xy, z] = this.mul(a, b);
    const halves = f64x2.add(xy, z);
    return this.everyLane(f64x2.add(halves, i64x2.shuffle(halves, halves, [1, 0])));
  }
}

export const single: Lanes = new SingleLanes();
export const double: Lanes = new DoubleLanes();
