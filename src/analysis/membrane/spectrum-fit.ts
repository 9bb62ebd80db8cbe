/** The law of undulations, A <|h_q|^2> / kT = 1 / (kappa q^4 + tension q^2) + softness / q^2, and its fit. */
import { total } from '../block-statistics.js';

/** The softness is the inverse of the tilt modulus. It takes up any first correction in q^2, so it may be negative. */
export type Law = readonly [kappa: number, softness: number, tension: number];

export interface SpectrumPoint {
  readonly q: number;
  /** Without the noise. */
  readonly power: number;
  /** The number of independent values behind it. */
  readonly samples: number;
}

export const powerAt = ([kappa, softness, tension]: Law, q: number): number =>
  (1 / (kappa * q * q + tension) + softness) / (q * q);

/** Elimination without pivots, which a positive definite matrix allows. The last column is the right-hand side. */
function solve(rows: number[][]): number[] {
  for (const [pivot, own] of rows.entries()) {
    for (const row of rows.filter((other) => other !== own)) {
      const factor = row[pivot] / own[pivot];
      for (const column of row.keys()) row[column] -= factor * own[column];
    }
  }
  return rows.map((row, place) => row[rows.length] / row[place]);
}

const FAILED: Law = [Number.NaN, Number.NaN, Number.NaN];

/**
 * The most likely law, by Fisher's scoring. The power of a Gaussian wave is exponentially distributed, so each point
 * counts by the law's value. Weights from its own value would favour those that happen to be low.
 */
export function fitLaw(points: readonly SpectrumPoint[], noise: number, tension: number | undefined): Law {
  const cost = (law: Law): number =>
    total(
      points.map(({ q, power, samples }) => {
        const expected = powerAt(law, q) + noise;
        const stable = law[0] * q * q + law[2] > 0 && expected > 0;
        return stable ? samples * (Math.log(expected) + (power + noise) / expected) : Infinity;
      }),
    );
  const stiffest = Math.max(...points.map(({ q, power }) => 1 / (q ** 4 * (power + noise))));
  const free = tension === undefined ? [0, 1, 2] : [0, 1];
  let law: Law = [stiffest + Math.max(0, -(tension ?? 0)) / points[0].q ** 2, 0, tension ?? 0];
  for (let round = 0; round < 500; round++) {
    const terms = points.map(({ q, power, samples }) => {
      const [expected, slope] = [powerAt(law, q), -1 / (law[0] * q * q + law[2]) ** 2];
      const row = [slope, 1 / (q * q), slope / (q * q)].slice(0, free.length);
      return { row: [...row, power - expected], weight: samples / (expected + noise) ** 2 };
    });
    const equations = free.map((i) =>
      [...free, free.length].map((j) => total(terms.map(({ row, weight }) => weight * row[i] * row[j]))),
    );
    const gradient = equations.map((row) => row[free.length]);
    const step = solve(equations);
    // The square of the step, in standard errors.
    if (total(step.map((part, at) => part * gradient[at])) < 1e-8) return law;
    const moved = (by: number): Law => [law[0] + by * step[0], law[1] + by * step[1], law[2] + by * (step[2] ?? 0)];
    let share = 1;
    while (share > 1e-9 && !(cost(moved(share)) < cost(law))) share /= 2;
    if (share <= 1e-9) break;
    law = moved(share);
  }
  return FAILED;
}
