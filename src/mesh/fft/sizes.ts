/** How a length is split into passes, and which lengths are quick. */
import * as Portable from '../../portable/math.js';
import { smallestFactor } from './butterflies.js';

/** The time of one pass for each point, by radix, in rough cycles. Larger radices run out of registers. */
const PASS_COSTS = new Map([
  [2, 3.2],
  [3, 4],
  [4, 3.8],
  [5, 5.2],
  [6, 5],
  [7, 7],
  [8, 5.4],
  [9, 7.2],
  [10, 7],
  [11, 12],
  [13, 14],
]);

export const hasButterfly = (radix: number): boolean => PASS_COSTS.has(radix);

/** Other primes take a plain sum. */
const passCost = (radix: number): number => PASS_COSTS.get(radix) ?? 3 * radix;

/** For each point of a line. */
export const lineCost = (length: number): number => radicesOf(length).reduce((sum, radix) => sum + passCost(radix), 0);

const known = new Map<number, readonly number[]>([[1, []]]);

export function radicesOf(length: number): readonly number[] {
  let radices = known.get(length);
  if (!radices) {
    const [best] = [...PASS_COSTS.keys(), smallestFactor(length)]
      .filter((radix) => length % radix === 0)
      .sort((a, b) => passCost(a) + lineCost(length / a) - passCost(b) - lineCost(length / b));
    radices = [best, ...radicesOf(length / best)].sort((a, b) => a - b);
    known.set(length, radices);
  }
  return radices;
}

const LONGEST = 2 ** 17;

/** The products of 2, 3, 5 and 7, in order. */
const SMOOTH = [2, 3, 5, 7]
  .reduce(
    (products, prime) =>
      products.flatMap((product) =>
        Array.from({ length: 18 }, (_, power) => product * Portable.pow(prime, power)).filter(
          (length) => length <= LONGEST,
        ),
      ),
    [1],
  )
  .sort((a, b) => a - b);

/** The quickest length that is at least this long, or the longest that there is. */
export function goodSize(least: number): number {
  const cost = (length: number): number => 4 * Math.ceil(length / 4) * (lineCost(length) + 20);
  const first = SMOOTH.findIndex((length) => length >= Math.min(least, LONGEST));
  return SMOOTH.slice(first, first + 12).reduce((best, other) =>
    other < 1.15 * least && cost(other) <= cost(best) ? other : best,
  );
}
