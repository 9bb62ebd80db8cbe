import { type BlockStatistics, total } from './block-statistics.js';
import type { StressCurve } from './membrane-stress.js';

/** How far a profile is from mechanical balance. */
export interface Balance {
  /** The mean of what should be constant: the normal pressure, or in shells its value at the outermost. */
  readonly level: number;
  /** The root mean square departure from that, and the same of its errors. */
  readonly deviation: number;
  readonly error: number;
  /** Whether the deviation is under twice the error. It is undefined with too few blocks to say. */
  readonly balanced: boolean | undefined;
}

export const LEAST_BLOCKS = 5;

/**
 * In shells, dP_N/dr = -k S / r, with k = 2 for a sphere and 1 for a cylinder. So P_N(r) less the integral of k S / r
 * from r outwards is constant. For slabs k = 0.
 */
function invariantOf({ position, width, normal, difference }: StressCurve, curvatures: number): readonly number[] {
  if (curvatures === 0) return normal;
  const drops = difference.map((stress, shell) => (curvatures * stress * width) / position[shell]);
  let beyond = total(drops);
  return normal.map((pressure, shell) => {
    beyond -= drops[shell];
    return pressure - drops[shell] / 2 - beyond;
  });
}

/** @internal */
export function balanceOf(curves: readonly StressCurve[], statistics: BlockStatistics, curvatures: number): Balance {
  const { volumes } = curves[0];
  const meanOf = (values: readonly number[]): number =>
    total(values.map((value, bin) => value * volumes[bin])) / total(volumes);
  const invariants = curves.map((curve) => invariantOf(curve, curvatures));
  const levels = invariants.map(meanOf);
  // The level fluctuates as a whole from block to block, which says nothing about balance.
  const { values, errors } = statistics.profile(
    invariants.map((profile, block) => profile.map((value) => value - levels[block])),
  );
  const [deviation, error] = [values, errors].map((profile) => Math.sqrt(meanOf(profile.map((value) => value ** 2))));
  const level = statistics.estimate(levels).value;
  const balanced = statistics.count < LEAST_BLOCKS ? undefined : deviation <= 2 * error + 1e-12 * Math.abs(level);
  return { level, deviation, error, balanced };
}
