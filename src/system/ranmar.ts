import { checkInteger } from '../errors.js';
import * as Portable from '../portable/math.js';

const LAG = 97;
const UNIT = 2 ** -24;
/** Where the rest of the state follows the table of lagged numbers. */
const [PLACE, CARRY, SPARE] = [LAG, LAG + 1, LAG + 2];

/** The generator of Marsaglia, Zaman and Tsang (1990), seeded as by James (1990). It gives LAMMPS's numbers. */
export class Ranmar {
  constructor(readonly state: Float64Array) {}

  static seeded(seed: number): Ranmar {
    const offset = checkInteger('the seed', Math.trunc(seed), 1, 900_000_000) - 1;
    const [high, low] = [Math.floor(offset / 30082), offset % 30082];
    let [i, j] = [(Math.floor(high / 177) % 177) + 2, (high % 177) + 2];
    let [k, l] = [(Math.floor(low / 169) % 178) + 1, low % 169];
    const state = new Float64Array(LAG + 3);
    for (let place = 0; place < LAG; place++) {
      for (let bit = 0.5; bit >= UNIT; bit /= 2) {
        [i, j, k, l] = [j, k, (i * j * k) % 179, (53 * l + 1) % 169];
        if ((k * l) % 64 >= 32) state[place] += bit;
      }
    }
    state.set([LAG - 1, 362436 * UNIT, Number.NaN], PLACE);
    const generator = new Ranmar(state);
    generator.uniform();
    return generator;
  }

  uniform(): number {
    const { state } = this;
    const place = state[PLACE];
    state[place] = wrapped(state[place] - state[(place + 33) % LAG], 1);
    state[PLACE] = (place + LAG - 1) % LAG;
    state[CARRY] = wrapped(state[CARRY] - 7654321 * UNIT, 16777213 * UNIT);
    return wrapped(state[place] - state[CARRY], 1);
  }

  /** The polar method, which gives two numbers at a time. */
  gaussian(): number {
    const spare = this.state[SPARE];
    this.state[SPARE] = Number.NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const a = 2 * this.uniform() - 1;
      const b = 2 * this.uniform() - 1;
      const square = a * a + b * b;
      if (square >= 1 || square === 0) continue;
      const scale = Math.sqrt((-2 * Portable.log(square)) / square);
      this.state[SPARE] = a * scale;
      return b * scale;
    }
  }
}

const wrapped = (value: number, period: number): number => (value < 0 ? value + period : value);
