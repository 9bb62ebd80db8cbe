/** How a length is split into passes, and which lengths are quick. */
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

const isSmooth = (length: number): boolean =>
  length === 1 || [2, 3, 5, 7].some((factor) => length % factor === 0 && isSmooth(length / factor));

/** The quickest length that is at least this long. */
export function goodSize(least: number): number {
  const cost = (length: number): number => 4 * Math.ceil(length / 4) * (lineCost(length) + 20);
  let best = Math.max(1, Math.ceil(least));
  while (!isSmooth(best)) best++;
  for (let other = best + 1; other < 1.15 * least; other++)
    if (isSmooth(other) && cost(other) <= cost(best)) best = other;
  return best;
}
