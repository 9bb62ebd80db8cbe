/**
 * The error of forces on a mesh, for particles at random (Hockney and Eastwood 1988), as a share of the forces. A mode
 * with the window W, the power A of all its aliases and the correction D has the squared error D^2 A^2 - 2 D W^2 + 1,
 * and one beyond the mesh is lost whole.
 */

import { aliasedPower, splineWindow } from '../../../src/mesh/b-spline.js';
import * as Portable from '../../../src/portable/math.js';

export type Window = {
  readonly order: number;
  /** Whether the smoothing by the window is left in. */
  readonly plain: boolean;
};

/** The squared force that the modes at each wave number carry. */
export type Power = readonly (readonly [waveNumber: number, power: number])[];

const [LEAST_CYCLES, CYCLE_STEP, TURNS] = [1e-3, 1.05, 6];
const lossTables = new Map<string, number[]>();

function lossAt({ order, plain }: Window, cycles: readonly number[]): number {
  if (cycles.some((each) => each >= 0.5)) return 1;
  const window = cycles.reduce((product, each) => product * splineWindow(order, each) ** 2, 1);
  const growth = cycles.reduce((total, each) => total + Portable.log1p(aliasedPower(order, each)), 0);
  return plain ? (1 - window) ** 2 + window ** 2 * Portable.expm1(2 * growth) : -Portable.expm1(-2 * growth);
}

/** The logarithm of the mean over directions, at cycles for each cell that rise by CYCLE_STEP. */
function lossTable(window: Window, dimension: number): number[] {
  const key = `${window.order} ${window.plain} ${dimension}`;
  const directions = Array.from({ length: Portable.pow(TURNS, dimension - 1) }, (_, place) => {
    const height = dimension === 3 ? (Math.floor(place / TURNS) + 0.5) / TURNS : 0;
    const [angle, across] = [(Math.PI / 4) * (((place % TURNS) + 0.5) / TURNS), Math.sqrt(1 - height ** 2)];
    return [across * Portable.cos(angle), across * Portable.sin(angle), height];
  });
  const table =
    lossTables.get(key) ??
    Array.from({ length: Math.ceil(-Portable.log(LEAST_CYCLES) / Portable.log(CYCLE_STEP)) }, (_, place) => {
      const size = LEAST_CYCLES * Portable.pow(CYCLE_STEP, place);
      const losses = directions.map((direction) =>
        lossAt(
          window,
          direction.map((part) => part * size),
        ),
      );
      return Portable.log(losses.reduce((a, b) => a + b) / losses.length);
    });
  lossTables.set(key, table);
  return table;
}

export function meshError(power: Power, dimension: number, window: Window, spacing: number): number {
  const table = lossTable(window, dimension);
  let [lost, whole] = [0, 0];
  for (const [waveNumber, own] of power) {
    const place = Portable.log((waveNumber * spacing) / (2 * Math.PI * LEAST_CYCLES)) / Portable.log(CYCLE_STEP);
    const below = Math.max(0, Math.min(table.length - 2, Math.floor(place)));
    lost += own * Portable.exp(table[below] + (place - below) * (table[below + 1] - table[below]));
    whole += own;
  }
  return whole > 0 ? Math.sqrt(lost / whole) : 0;
}

/** The widest spacing whose error is within the limit. */
export function widestSpacing(power: Power, dimension: number, window: Window, limit: number): number {
  let [fine, coarse] = [1e-3 / power[power.length - 1][0], Math.PI / power[0][0]];
  while (coarse > 1.002 * fine) {
    const middle = Math.sqrt(fine * coarse);
    if (meshError(power, dimension, window, middle) <= limit) fine = middle;
    else coarse = middle;
  }
  return fine;
}
