/** Chooses the cheapest way to an accuracy, from a model of the costs. No clock is involved, so the choice repeats. */

import { AXES, triple } from '../../src/kernel/vector.js';
import { goodSize, lineCost } from '../../src/mesh/fft/sizes.js';
import * as Portable from '../../src/portable/math.js';
import type { Box, Point } from '../../src/system/box.js';
import { NO_MESH, roundedUp, spacingError, spacingFor, splittingFor, truncationError } from './ewald-error.js';
import type { Smearing } from './smearing.js';

export type EwaldPlan = {
  readonly splitting: number;
  /** Of the sum over pairs. It is zero if modes carry everything. */
  readonly range: number;
  readonly counts: Point;
  readonly order: number;
};

export interface EwaldTask {
  readonly smearing: Smearing;
  /** The cell that repeats, and the box that the charges are in. */
  readonly cell: Box;
  readonly box: Box;
  readonly charges: number;
  /** The density of charge that a charge sees around it, over the mean. */
  readonly crowding: number;
  readonly mirrored: boolean;
  readonly orders: readonly number[];
  /** What the user has fixed. Either ends the pairs at their cutoff. */
  readonly splitting?: number;
  readonly counts?: Point;
}

/** The share of the squared error that pairs are allowed. Theirs falls the more steeply with cost. */
const PAIR_SHARE = 0.2;
const RANGE_STEP = 1.06;
const MAX_IMAGES_ALONG_AXIS = 7;

export const edgeLengths = ({ matrix }: Box): Point =>
  triple((axis) => Portable.hypot(...matrix.map((row) => row[axis])));

export function modeError(cell: Box, { splitting, counts, order }: EwaldPlan): number {
  // An even mesh gives up its last mode.
  const spacings = edgeLengths(cell).map((edge, axis) => edge / (counts[axis] - (counts[axis] % 2 ? 0 : 0.5)));
  return spacings.reduce((total, spacing) => total + spacingError(order, splitting, spacing), 0);
}

export function errorsOf({ smearing, cell }: EwaldTask, plan: EwaldPlan): { pairs: number; modes: number } {
  const [{ splitting, range }, modes] = [plan, modeError(cell, plan)];
  if (range === 0) return { pairs: smearing.common?.error ?? 0, modes };
  return { pairs: (Math.sqrt(truncationError(splitting, range)) + Math.sqrt(smearing.errorBeyond(range))) ** 2, modes };
}

export function countsFor(cell: Box, order: number, splitting: number, error: number): Point {
  const [spacing, edges] = [spacingFor(order, splitting, error / 3), edgeLengths(cell)];
  return triple((axis) => {
    const least = edges[axis] / spacing;
    return order === NO_MESH ? 2 * Math.ceil((least - 1) / 2) + 1 : goodSize(least + 0.5);
  });
}

// Costs are in rough nanoseconds for a step.

function pairCost({ box, charges, crowding, mirrored }: EwaldTask, range: number): number {
  if (range === 0) return 0;
  const images = AXES.reduce<number>(
    (count, axis) => count * (box.isPeriodic(axis) ? 2 * Math.round(range / box.widths[axis]) + 1 : 1),
    1,
  );
  const share = images > 1 ? images / 2 : Math.min(1, (crowding * 4.19 * Portable.pow(range, 3)) / box.volume);
  return (mirrored ? 1.7 : 1) * charges * (50 + 5.5 * charges * share);
}

function modeCost({ charges, mirrored }: EwaldTask, { counts, order }: EwaldPlan): number {
  const [points, copies] = [counts[0] * counts[1] * counts[2], mirrored ? 2 : 1];
  if (order === NO_MESH) return charges * points * (0.08 * copies + 0.2);
  const transforms = 0.25 * counts.reduce((total, count) => total + lineCost(count), 0);
  return points * (2 + transforms) + charges * order ** 2 * Math.ceil(order / 4) * (0.4 * copies + 0.8);
}

function cheapest(plans: readonly EwaldPlan[], cost: (plan: EwaldPlan) => number): EwaldPlan {
  return plans.reduce((best, plan) => (cost(plan) < cost(best) ? plan : best));
}

/** `allowed` is the sum of the two errors. If it cannot be had, the plan is the nearest that can. */
export function planEwald(task: EwaldTask, allowed: number): EwaldPlan {
  const { smearing, cell, box, counts } = task;
  const costOf = (plan: EwaldPlan): number => pairCost(task, plan.range) + modeCost(task, plan);
  const errorOf = (plan: EwaldPlan): number => Object.values(errorsOf(task, plan)).reduce((a, b) => a + b);
  const completed = (splitting: number, range: number): EwaldPlan[] =>
    task.orders.map((order) => ({
      ...{ splitting, range, order },
      counts: counts ?? countsFor(cell, order, splitting, (1 - PAIR_SHARE) * allowed),
    }));
  const { common, cutoff } = smearing;
  const plans =
    common && Math.abs((task.splitting ?? common.alpha) / common.alpha - 1) < 1e-12 ? completed(common.alpha, 0) : [];
  const widths = AXES.map((axis) => (box.isPeriodic(axis) ? MAX_IMAGES_ALONG_AXIS * box.widths[axis] : Infinity));
  const longest = Math.min(...widths, task.mirrored ? box.lengths[2] : Infinity);
  if (task.splitting !== undefined) {
    if (plans.length === 0) plans.push(...completed(task.splitting, Math.min(cutoff, longest)));
  } else if (counts) {
    const range = Math.min(cutoff, longest);
    for (let product = 0.5; product < 7; product *= 1.02) plans.push(...completed(product / range, range));
    return cheapest(plans, errorOf);
  } else {
    const spacing = Portable.cbrt(box.volume / task.charges / task.crowding);
    let [range, least] = [
      roundedUp(Math.min(spacing, ...box.widths) / 2, RANGE_STEP),
      Math.min(...plans.filter((plan) => errorOf(plan) <= allowed).map(costOf)),
    ];
    for (; pairCost(task, range) < least; range = Math.min(longest, roundedUp(1.01 * range, RANGE_STEP))) {
      const left = Math.sqrt(PAIR_SHARE * allowed) - Math.sqrt(smearing.errorBeyond(range));
      if (left > 0 || range === longest) {
        const own = completed(splittingFor(range, left > 0 ? left ** 2 : PAIR_SHARE * allowed), range);
        plans.push(...own);
        least = Math.min(least, ...own.map(costOf));
      }
      if (range === longest) break;
    }
  }
  const accurate = plans.filter((plan) => errorOf(plan) <= allowed);
  if (accurate.length > 0) return cheapest(accurate, costOf);
  const floor = Math.min(...plans.map(errorOf)) + allowed;
  return cheapest(
    plans.filter((plan) => errorOf(plan) <= floor),
    costOf,
  );
}
