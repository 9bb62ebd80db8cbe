import { checkInteger } from '../errors.js';

const MODULUS = 2 ** 31 - 1;

/** The minimal standard generator (Park and Miller 1988). It gives the numbers that LAMMPS draws for a seed. */
export class ParkMiller {
  private state: number;
  private spare: number | undefined;

  constructor(seed: number) {
    this.state = checkInteger('the seed', seed, 1, MODULUS - 1);
  }

  uniform(): number {
    this.state = (this.state * 16807) % MODULUS;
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
      const scale = Math.sqrt((-2 * Math.log(radiusSquared)) / radiusSquared);
      this.spare = u * scale;
      return v * scale;
    }
  }
}
