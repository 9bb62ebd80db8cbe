/**
 * Noise is a function of seed, stream, step counter and particle ids, so it is the same on any number of threads. Each
 * step gives every particle a token, a hash of its id; a pair is known by the size of the difference of its tokens.
 * All of it is 32-bit integer arithmetic.
 */
import { constant, type Expr } from '../kernel/expr.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import { i16x8, i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';

// A bijection of 32-bit words with low avalanche bias; the constants come from Wellons's hash prospector.
const ROUNDS = [
  [16, 0x21f0aaad],
  [15, 0x735a2d97],
] as const;
const LAST_SHIFT = 15;

export const GOLDEN_RATIO_BITS = 0x9e3779b9 | 0;

export function mix(word: number): number {
  let hash = word;
  for (const [shift, factor] of ROUNDS) hash = Math.imul(hash ^ (hash >>> shift), factor);
  return hash ^ (hash >>> LAST_SHIFT);
}

export function mixLanes(words: Vec): Vec {
  let hash = words;
  for (const [shift, factor] of ROUNDS)
    hash = i32x4.mul(v128.xor(hash, i32x4.shr(hash, shift)), i32x4.constant(factor));
  return v128.xor(hash, i32x4.shr(hash, LAST_SHIFT));
}

/** The key of one stream on one step. The counter counts every step ever taken, and may pass 2^32. */
export function noiseKey(seed: number, stream: number, counter: number): number {
  const source = mix(mix(seed) + Math.imul(stream + 1, GOLDEN_RATIO_BITS));
  return mix(mix(source + Math.floor(counter / 2 ** 32)) ^ mix(counter));
}

/** How random bits become a number with mean 0 and variance 1: `shape` is a formula of what `draw` gives. */
export interface Distribution {
  draw(lanes: Lanes, bits: Vec): Real;
  shape(drawn: Expr): Expr;
}

export const UNIFORM: Distribution = {
  draw: (lanes, bits) => lanes.fromInts(bits),
  shape: (drawn) => drawn.mul(Math.sqrt(3) / 2 ** 31),
};

/**
 * The centred sum of four random bytes, stretched by a cubic so that its first five moments are those of a Gaussian.
 * The tails end at four standard deviations.
 */
export const GAUSSIAN: Distribution = {
  draw: (lanes, bits) =>
    lanes.fromInts(i32x4.add(i32x4.addSignedHalfPairs(i16x8.addSignedBytePairs(bits)), i32x4.constant(2))),
  shape: (drawn) => drawn.mul(constant(0.006421040612805968).add(drawn.pow(2).mul(5.773954283330039e-9))),
};
