/** Kernel code for the common formats of printf. It leaves out what doubles cannot round with certainty. */
import type { Arena } from '../kernel/arena.js';
import { forRange, when } from '../kernel/wasm/control.js';
import { type Int, int, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { i8x16, i32x4, i64x2, type Quad, quad, transpose, type Vec, v128 } from '../kernel/wasm/simd.js';
import { POWERS_OF_TEN } from './decimal.js';

export const STYLES = ['d', 'f', 'g', 'e'] as const;
export type Style = (typeof STYLES)[number];

export const MOST_DIGITS = 15;
export const SLACK = 48;

/** Each number has 16 zeros and then its 16 digits. */
const DIGIT_BYTES = 32;
/** The power of ten of the first digit stays within this, wherever the table of powers reaches. */
const FARTHEST_POWER = POWERS_OF_TEN.length;

const wordOf = (text: string): number => [...text].reduceRight((word, letter) => (word << 8) | letter.charCodeAt(0), 0);
const repeated = (letter: string): Vec => i32x4.constant(wordOf(letter.repeat(4)));
const offsetsOf = (places: Vec): Quad<Int> => quad((lane) => i32x4.lane(places, lane).shl(3));

function divided(whole: Real, divisor: number): Real[] {
  const quotient = double.floor(double.div(whole, double.constant(divisor)));
  return [quotient, double.sub(whole, double.mul(quotient, double.constant(divisor)))];
}

/** The characters of numbers below 10,000. The factors divide by 100 and by 10. */
function fourDigits(numbers: Vec): Vec {
  const times = (value: Vec, factor: number): Vec => i32x4.mul(value, i32x4.constant(factor));
  const hundreds = i32x4.shr(times(numbers, 5243), 19);
  const pairs = v128.or(hundreds, i32x4.shl(i32x4.sub(numbers, times(hundreds, 100)), 16));
  const tens = v128.and(i32x4.shr(times(pairs, 103), 10), i32x4.constant(0x000f000f));
  return v128.or(v128.or(tens, i32x4.shl(i32x4.sub(pairs, times(tens, 10)), 8)), repeated('0'));
}

export class Spelling {
  readonly values: Float64Array;
  private readonly digits: Int32Array;
  /** By row: whether it could be rounded, whether it is negative, and the power of ten of its first digit. */
  private readonly facts: Int32Array[];
  /** By binary exponent: the least power of ten of the first digit, and the size from which it is one more. */
  private readonly leastPowers: Float64Array;
  private readonly nextPowers: Float64Array;
  /** The powers of ten, between two NaN. */
  private readonly scales: Float64Array;
  private readonly exponents: Int32Array;

  constructor(arena: Arena, rows: number) {
    this.values = arena.float64(rows);
    this.digits = arena.int32((rows * DIGIT_BYTES) / 4).fill(wordOf('0000'));
    this.facts = [0, 1, 2].map(() => arena.int32(rows));
    [this.leastPowers, this.nextPowers] = [arena.float64(2048), arena.float64(2048)];
    for (let exponent = 0; exponent < 2048; exponent++) {
      this.leastPowers[exponent] = Math.floor(((exponent - 1023) * Math.LN2) / Math.LN10);
      this.nextPowers[exponent] = Number(`1e${this.leastPowers[exponent] + 1}`);
    }
    this.scales = arena.float64(POWERS_OF_TEN.length + 2).fill(Number.NaN);
    this.scales.set(POWERS_OF_TEN, 1);
    this.exponents = arena.int32(2 * FARTHEST_POWER + 1);
    for (let power = -FARTHEST_POWER; power <= FARTHEST_POWER; power++) {
      this.exponents[power + FARTHEST_POWER] = wordOf(
        `e${power < 0 ? '-' : '+'}${String(Math.abs(power)).padStart(2, '0')}`,
      );
    }
  }

  /** Works out the digits of four values. `decimals` are those after the first digit in the styles g and e. */
  round(style: Style, row: Int, decimals: Int): void {
    const [zero, one] = [double.constant(0), double.constant(1)];
    const value = double.load(this.values.byteOffset, row.shl(3));
    const size = style === 'd' ? double.floor(double.abs(value)) : double.abs(value);
    const floats = style === 'g' || style === 'e';
    const first = floats ? this.firstPower(size) : zero;
    const shift = i32x4.sub(i32x4.splat(decimals.add(1)), double.toInts(first));
    const place = i32x4.min(i32x4.max(shift, i32x4.constant(0)), i32x4.constant(this.scales.length - 1));
    const product = double.mul(size, double.gather(this.scales.byteOffset, offsetsOf(place)));
    const nearest = double.nearest(product);
    // A product that lands on a half may have been rounded there.
    const offBy = double.abs(double.sub(product, nearest));
    const certain = double.select(
      double.less(product, double.constant(1e15)),
      double.less(offBy, double.constant(0.5)),
    );
    const [least, most] = [8, 16].map((offset) => double.broadcast(this.scales.byteOffset + offset, decimals.shl(3)));
    const whole = double.select(certain, floats ? double.choose(nearest, most, nearest, least) : nearest);
    const power = floats ? double.choose(nearest, most, first, double.add(first, one)) : zero;
    const facts = [double.select(certain, one), double.choose(value, zero, one), power];
    for (const [at, fact] of facts.entries()) v128.store(this.facts[at].byteOffset, row.shl(2), double.toInts(fact));
    const groups = divided(whole, 1e8).flatMap((half) => divided(half, 1e4));
    for (const [lane, digits] of transpose(quad((at) => fourDigits(double.toInts(groups[at])))).entries()) {
      v128.store(this.digits.byteOffset + DIGIT_BYTES * lane + 16, row.mul(DIGIT_BYTES), digits);
    }
  }

  private firstPower(size: Real): Real {
    const [low, high] = size.map((part) => i64x2.shr(part, 52));
    const offsets = offsetsOf(i32x4.shuffle(low, high, [0, 2, 4, 6]));
    const [least, next] = [this.leastPowers, this.nextPowers].map((table) => double.gather(table.byteOffset, offsets));
    return double.choose(
      double.constant(0),
      size,
      double.choose(size, next, least, double.add(least, double.constant(1))),
    );
  }

  isRounded(row: Int): Int {
    return loadInt(this.facts[0].byteOffset, row.shl(2));
  }

  /** Writes a rounded value at an address, and up to SLACK bytes beyond. Returns its end. */
  write(style: Style, row: Int, asked: Int, width: Int, start: Int): Int {
    const [negative, power] = this.facts.slice(1).map(({ byteOffset }) => loadInt(byteOffset, row.shl(2)));
    const digits = row.mul(DIGIT_BYTES).add(this.digits.byteOffset + 16);
    const others = i8x16.bitmask(i8x16.eq(v128.load(0, digits), repeated('0'))).xor(0xffff);
    const hasExponent = style === 'g' ? power.lt(-4).or(asked.lt(power)) : int(Number(style === 'e'));
    const decimals = hasExponent.select(asked, asked.sub(power));
    const before = int(16).sub(others.trailingZeros()).sub(decimals).max(1);
    const after = style === 'g' ? decimals.sub(others.leadingZeros().sub(16)).max(0) : decimals;
    const fraction = after.add(after.ne(0));
    const length = negative.add(before).add(fraction).add(hasExponent.shl(2));
    const sign = start.add(width.sub(length).max(0));
    forRange(start, sign, 16, (at) => v128.store(0, at, repeated(' ')));
    const [from, point] = [digits.add(16).sub(decimals), sign.add(negative).add(before)];
    storeInt(0, sign, wordOf('-'));
    v128.store(0, sign.add(negative), v128.load(0, from.sub(before)));
    if (style === 'd') return point;
    storeInt(0, point, wordOf('.'));
    for (const part of [0, 16]) v128.store(1 + part, point, v128.load(part, from));
    when(hasExponent, () =>
      storeInt(0, point.add(fraction), loadInt(this.exponents.byteOffset, power.add(FARTHEST_POWER).shl(2))),
    );
    return sign.add(length);
  }
}
