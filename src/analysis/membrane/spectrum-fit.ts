/** The law of undulations, A <|h_q|^2> / kT = 1 / (kappa q^4 + tension q^2) + softness / q^2, and its fit. */
import * as Portable from '../../portable/math.js';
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

/** Minus the log likelihood. The power of a Gaussian wave is exponentially distributed. */
const costOf = (points: readonly SpectrumPoint[], noise: number, law: Law): number =>
  total(
    points.map(({ q, power, samples }) => {
      const expected = powerAt(law, q) + noise;
      const stable = law[0] * q * q + law[2] > 0 && expected > 0;
      return stable ? samples * (Portable.log(expected) + (power + noise) / expected) : Infinity;
    }),
  );

/** Fisher's scoring. Each point counts by the law's value: its own would favour those that happen to be low. */
function descend(points: readonly SpectrumPoint[], noise: number, start: Law, parameters: number): Law {
  const [free, cost] = [[0, 1, 2].slice(0, parameters), (own: Law): number => costOf(points, noise, own)];
  let law = start;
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

/** The most likely law. Tension and tilt both go as 1 / q^2, which leaves false minima, so there are several starts. */
export function fitLaw(points: readonly SpectrumPoint[], noise: number, tension: number | undefined): Law {
  const stiffest = Math.max(...points.map(({ q, power }) => 1 / (Portable.pow(q, 4) * (power + noise))));
  const stabilising = Math.max(0, -(tension ?? 0)) / points[0].q ** 2;
  return [1, 0.1, 0.01]
    .map((share) =>
      descend(points, noise, [share * stiffest + stabilising, 0, tension ?? 0], tension === undefined ? 3 : 2),
    )
    .reduce((best, law) => (costOf(points, noise, law) < costOf(points, noise, best) ? law : best));
}
