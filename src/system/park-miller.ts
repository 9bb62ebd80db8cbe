import { checkInteger } from '../errors.js';
import * as Portable from '../portable/math.js';

const MODULUS = 2 ** 31 - 1;
const WARM_UP_DRAWS = 5;
/** A seed and a position, as bytes. */
const KEY = new DataView(new ArrayBuffer(4 + 3 * 8));

/** The minimal standard generator (Park and Miller 1988). It gives the numbers that LAMMPS draws for a seed. */
export class ParkMiller {
  private state: number;
  private spare: number | undefined;

  constructor(seed: number) {
    this.state = checkInteger('the seed', seed, 1, MODULUS - 1);
  }

  /** Starts again from a hash of a seed and a position: Jenkins's one-at-a-time, over their bytes. */
  restart(seed: number, position: readonly number[]): void {
    KEY.setInt32(0, seed, true);
    for (let axis = 0; axis < 3; axis++) KEY.setFloat64(4 + 8 * axis, position[axis], true);
    let hash = 0;
    for (let byte = 0; byte < KEY.byteLength; byte++) {
      hash = Math.imul(hash + KEY.getInt8(byte), 1 + 2 ** 10);
      hash ^= hash >>> 6;
    }
    hash = Math.imul(hash, 1 + 2 ** 3);
    hash = Math.imul(hash ^ (hash >>> 11), 1 + 2 ** 15);
    this.state = hash & (2 ** 27 - 1) || 1;
    this.spare = undefined;
    for (let draw = 0; draw < WARM_UP_DRAWS; draw++) this.uniform();
  }

  uniform(): number {
    const product = this.state * 16807;
    // Exact, and several times as fast as % on numbers this large.
    this.state = product - Math.floor(product / MODULUS) * MODULUS;
    return this.state * (1 / MODULUS);
  }

  /** Marsaglia's polar method, which makes two at a time. */
  gaussian(): number {
    const { spare } = this;
    this.spare = undefined;
    if (spare !== undefined) return spare;
    for (;;) {
      const [u, v] = [2 * this.uniform() - 1, 2 * this.uniform() - 1];
      const radiusSquared = u * u + v * v;
      if (radiusSquared >= 1 || radiusSquared === 0) continue;
      const scale = Math.sqrt((-2 * Portable.log(radiusSquared)) / radiusSquared);
      this.spare = u * scale;
      return v * scale;
    }
  }
}
