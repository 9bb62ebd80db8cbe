import type { ProbeContext } from '../engine/contracts.js';
import { type Axis, triple } from '../kernel/vector.js';
import type { Centre } from './binning.js';

/** The length of the mean of exp(2 pi i x / L), below which a group counts as spread evenly along an axis. */
const LEAST_RESULTANT = 0.1;

/**
 * The mean position of a group, along those of `axes` on which it has one. Across periodic faces, the circular mean
 * (Bai and Breen 2008) says which images belong together, and their plain mean is the centre.
 */
export function centreOf({ system, space }: ProbeContext, groupBit: number, axes: readonly Axis[]): Centre {
  const { store, geometry } = space;
  const { box } = geometry;
  const [{ groupMasks }, { indexAt }, positions] = [system.particles, store, store.position.sorted];
  const slots: number[] = [];
  for (let slot = 0; slot < store.count; slot++) if (groupMasks[indexAt[slot]] & groupBit) slots.push(slot);

  return triple((axis) => {
    if (!axes.includes(axis)) return undefined;
    const [a, b, c] = box.inverse[axis];
    const origin = a * box.lo[0] + b * box.lo[1] + c * box.lo[2];
    const fractions = new Float64Array(slots.length);
    let [cosines, sines] = [0, 0];
    for (let member = 0; member < slots.length; member++) {
      const at = 4 * slots[member];
      fractions[member] = a * positions[at] + b * positions[at + 1] + c * positions[at + 2] - origin;
      cosines += Math.cos(2 * Math.PI * fractions[member]);
      sines += Math.sin(2 * Math.PI * fractions[member]);
    }
    const periodic = box.isPeriodic(axis);
    if (periodic && Math.hypot(cosines, sines) < LEAST_RESULTANT * slots.length) return undefined;
    const rough = Math.atan2(sines, cosines) / (2 * Math.PI);
    let total = 0;
    for (const fraction of fractions) total += periodic ? fraction - Math.round(fraction - rough) : fraction;
    return total / slots.length;
  });
}
