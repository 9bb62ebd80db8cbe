/**
 * Noise is a function of seed, stream, step counter and particle ids, so it is the same on any number of threads. Each
 * step gives every particle a token, a hash of its id; a pair is known by the size of the difference of its tokens.
 * All of it is 32-bit integer arithmetic.
 */

import { constant, type Expr } from '../kernel/expr.js';
import type { Lanes, Real } from '../kernel/wasm/lanes.js';
import { i16x8, i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';
import * as Portable from '../portable/math.js';

// A bijection of 32-bit words with low avalanche bias; the constants come from Wellons's hash prospector.
const SHIFTS = [16, 15, 15];
const FACTORS = [0x21f0aaad, 0x735a2d97];

export const GOLDEN_RATIO_BITS = 0x9e3779b9 | 0;

export function mix(word: number): number {
  const first = Math.imul(word ^ (word >>> SHIFTS[0]), FACTORS[0]);
  const second = Math.imul(first ^ (first >>> SHIFTS[1]), FACTORS[1]);
  return second ^ (second >>> SHIFTS[2]);
}

export function mixLanes(words: Vec): Vec {
  const folded = (hash: Vec, round: number): Vec => v128.xor(hash, i32x4.shr(hash, SHIFTS[round]));
  return folded(
    FACTORS.reduce((hash, factor, round) => i32x4.mul(folded(hash, round), i32x4.constant(factor)), words),
    2,
  );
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

/** Box and Muller (1958). */
const boxMuller = (draws: { uniform(): number }): number =>
  Math.sqrt(-2 * Portable.log(draws.uniform())) * Portable.cos(2 * Math.PI * draws.uniform());

/** A few numbers for the whole system on one step. Like the rest of the noise, they carry no state from the last. */
export class StepDraws {
  private drawn = 0;

  constructor(private readonly key: number) {}

  uniform(): number {
    return ((mix(this.key + Math.imul(++this.drawn, GOLDEN_RATIO_BITS)) >>> 0) + 0.5) / 2 ** 32;
  }

  gaussian(): number {
    return boxMuller(this);
  }

  /** The sum of the squares of this many Gaussians (Marsaglia and Tsang 2000). */
  chiSquared(freedoms: number): number {
    if (freedoms <= 0) return 0;
    if (freedoms < 2) return this.chiSquared(freedoms + 2) * Portable.pow(this.uniform(), 2 / freedoms);
    const d = freedoms / 2 - 1 / 3;
    for (;;) {
      const x = this.gaussian();
      const v = Portable.pow(1 + x / Math.sqrt(9 * d), 3);
      if (v > 0 && Portable.log(this.uniform()) < x ** 2 / 2 + d * (1 - v + Portable.log(v))) return 2 * d * v;
    }
  }
}

/** Any number of draws for one step, from the generator sfc32 of Doty-Humphrey. Its 128 bits of state keep steps apart. */
export class LongDraws {
  private readonly state = new Int32Array(4);

  /** Negative streams are used by nothing else, so these draws leave all other noise as it was. */
  restart(seed: number, counter: number): void {
    for (const word of [0, 1, 2]) this.state[word] = noiseKey(seed, -2 - word, counter);
    this.state[3] = 1;
    for (let round = 0; round < 4; round++) this.uniform();
  }

  /** Above 0 and below 1. */
  uniform(): number {
    const { state } = this;
    const result = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + result;
    return ((result >>> 0) + 0.5) / 2 ** 32;
  }

  gaussian(): number {
    return boxMuller(this);
  }
}
