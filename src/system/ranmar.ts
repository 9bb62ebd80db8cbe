import { checkInteger } from '../errors.js';

const MAX_SEED = 900_000_000;
const [LONG_LAG, SHORT_LAG] = [97, 33];
const BITS = 24;
const ONE = 2 ** BITS;
const CARRY = { start: 362_436, step: 7_654_321, modulus: 16_777_213 };

/** The universal generator of Marsaglia, Zaman and Tsang (1990). It gives the numbers that LAMMPS draws for a seed. */
export class Ranmar {
  /** The last numbers of a lagged Fibonacci sequence, in units of 2^-24. */
  private readonly recent = new Int32Array(LONG_LAG);
  private oldest = LONG_LAG - 1;
  private carry = CARRY.start;

  constructor(seed: number) {
    // One seed is split into the paper's four as by James (1990).
    const packed = checkInteger('the seed', seed, 1, MAX_SEED) - 1;
    const [high, low] = [Math.floor(packed / 30082), packed % 30082];
    let [a, b, c] = [(Math.floor(high / 177) % 177) + 2, (high % 177) + 2, (Math.floor(low / 169) % 178) + 1];
    let linear = low % 169;
    for (let bit = 0; bit < LONG_LAG * BITS; bit++) {
      [a, b, c] = [b, c, (a * b * c) % 179];
      linear = (53 * linear + 1) % 169;
      const word = Math.floor(bit / BITS);
      this.recent[word] = 2 * this.recent[word] + (((linear * c) >> 5) & 1);
    }
    this.uniform();
  }

  uniform(): number {
    const { recent, oldest } = this;
    recent[oldest] = (recent[oldest] - recent[(oldest + SHORT_LAG) % LONG_LAG]) & (ONE - 1);
    this.oldest = (oldest + LONG_LAG - 1) % LONG_LAG;
    this.carry = (this.carry + CARRY.modulus - CARRY.step) % CARRY.modulus;
    return ((recent[oldest] - this.carry) & (ONE - 1)) / ONE;
  }
}
