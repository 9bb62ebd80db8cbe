/** A formula of fluctuations holds in one ensemble, and gives a plausible wrong number in any other. */

import type { Frame } from '../../engine/contracts.js';
import { pairLayersIn } from '../../engine/forces/pair-force.js';
import { LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import type { Box } from '../../system/box.js';

/** Boxes that are read from text keep this much. */
const SHAPE_TOLERANCE = 1e-5;

/** Stored frames do not say how they were made. */
export function checkStages({ stages, forces, run, system }: Frame, method: string): void {
  if (run.stored) return;
  const spoiler = stages.find(({ sampling }) => sampling?.remedy);
  if (spoiler) {
    throw new LamellaError(
      `${method} needs true fluctuations, and the ${spoiler.name} does not give them`,
      spoiler.sampling?.remedy as string,
    );
  }
  const reactor = stages.find((stage) => stage.transmutations?.(system));
  if (reactor)
    throw new LamellaError(`${method} needs particles that stay what they are`, `Take out the ${reactor.name}.`);
  if (stages.some(({ sampling }) => sampling?.thermostat) || pairLayersIn(forces).some(({ thermostat }) => thermostat))
    return;
  throw new LamellaError(`${method} needs a thermostat`, 'Add one, such as "fix langevin" or "fix nvt".');
}

export const hasBarostat = ({ stages }: Frame): boolean => stages.some(({ sampling }) => sampling?.barostat);

/** The lengths and tilts that a strain would change. An open axis has no length of its own. */
export const shapeOf = (box: Box): number[] =>
  box.axes.filter((axis) => box.isPeriodic(axis)).flatMap((axis) => box.matrix.map((row) => row[axis]));

/** How one shape differs from another. */
export function changeOf(first: readonly number[], now: readonly number[]): 'none' | 'size' | 'shape' {
  const [before, after] = [first, now].map((shape) => Portable.hypot(...shape));
  if (now.some((entry, at) => Math.abs(entry / after - first[at] / before) > SHAPE_TOLERANCE)) return 'shape';
  return Math.abs(after - before) > 1e-12 * before ? 'size' : 'none';
}
