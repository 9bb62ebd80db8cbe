/** Sums of a few numbers in double precision, kept side by side for each cell or particle. This writes kernel code. */
import { type Triple, triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import { f64x2, i32x4, i64x2, interleave64, type Quad, quad, type Vec, v128 } from '../kernel/wasm/simd.js';

/** Each lane's numbers, two to a vector. */
export type Records = Quad<readonly Vec[]>;

export const inDouble = (vector: Triple<Real>): Triple<Real> => triple((axis) => double.convert(vector[axis]));

export const dotOf = (a: readonly Real[], b: readonly Real[]): Real =>
  double.sum(a.map((part, axis) => double.mul(part, b[axis])));

/** `values` are of an even number. */
export function recordsOf(values: readonly Real[]): Records {
  const pairs = Array.from({ length: values.length / 2 }, (_, pair) =>
    [0, 1].flatMap((half) => interleave64(values[2 * pair][half], values[2 * pair + 1][half])),
  );
  return quad((lane) => pairs.map((lanes) => lanes[lane]));
}

export function addressesOf(start: Int, wholeNumbers: Real, bytes: number): Quad<Int> {
  const offsets = double.toInts(double.mul(wholeNumbers, double.constant(bytes)));
  return quad((lane) => start.add(i32x4.lane(offsets, lane)));
}

/** Lanes may share an address. */
export function addRecords(addresses: Quad<Int>, records: Records, weight?: Real, offset = 0): void {
  for (const [lane, address] of addresses.entries()) {
    const factor = weight && i64x2.shuffle(weight[lane >> 1], weight[lane >> 1], [lane & 1, lane & 1]);
    for (const [part, pair] of records[lane].entries()) {
      v128.store(
        offset + 16 * part,
        address,
        f64x2.add(v128.load(offset + 16 * part, address), factor ? f64x2.mul(pair, factor) : pair),
      );
    }
  }
}

export function addNumbers(addresses: Quad<Int>, values: Real): void {
  for (const [lane, address] of addresses.entries()) {
    v128.store64Lane(0, address, f64x2.add(v128.load64Splat(0, address), values[lane >> 1]), lane & 1);
  }
}
