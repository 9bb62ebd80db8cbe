import * as Portable from '../../src/portable/math.js';

/** A cosine and a sine together, from a table and a short series: several times as fast as Math's, and good to 1e-15. */
const STEPS = 512;
const STEP = (2 * Math.PI) / STEPS;
const TABLE = Float64Array.from({ length: 2 * STEPS }, (_, at) =>
  (at % 2 ? Portable.sin : Portable.cos)((at >> 1) * STEP),
);

/** Replaces a number of turns, and the entry after it, with the cosine and the sine. */
export function turnsToPhase(values: Float64Array, at: number): void {
  const nearest = Math.floor(values[at] * STEPS + 0.5);
  const rest = (values[at] * STEPS - nearest) * STEP;
  const squared = rest * rest;
  const cosine = 1 + squared * (squared * (1 / 24) - 0.5);
  const sine = rest + rest * squared * (squared * (1 / 120) - 1 / 6);
  const row = 2 * (nearest & (STEPS - 1));
  values[at] = TABLE[row] * cosine - TABLE[row + 1] * sine;
  values[at + 1] = TABLE[row + 1] * cosine + TABLE[row] * sine;
}
