import type { ProbeContext } from '../engine/contracts.js';
import { type Axis, triple } from '../kernel/vector.js';
import type { ParticleStore } from '../pairs/store.js';
import * as Portable from '../portable/math.js';
import { dotProduct, type Point } from '../system/box.js';
import type { Centre } from './binning.js';

/** The length of the mean of exp(2 pi i x / L), below which a group counts as spread evenly along an axis. */
const LEAST_RESULTANT = 0.1;
/** Slots are sorted in space, so this many, evenly spaced, place a group well enough. */
const ROUGH_SAMPLES = 2000;

/**
 * The mean position of a group, along those of `axes` on which it has one. Across periodic faces, the circular mean
 * (Bai and Breen 2008) says which images belong together, and their plain mean is the centre.
 */
export function centreOf({ system, space }: ProbeContext, groupBit: number, axes: readonly Axis[]): Centre {
  const { store, geometry } = space;
  const { box } = geometry;
  if (axes.length === 0) return [undefined, undefined, undefined];
  const slots = slotsOf(store, system.particles.groupMasks, groupBit);
  return triple((axis) => {
    if (!axes.includes(axis)) return undefined;
    const fractions = fractionsOf(
      store.position.sorted,
      slots,
      box.inverse[axis],
      dotProduct(box.inverse[axis], box.lo),
    );
    if (!box.isPeriodic(axis)) return meanAround(fractions, 0, 0);
    const rough = circularMean(fractions);
    return rough === undefined ? undefined : meanAround(fractions, rough, 1);
  });
}

function slotsOf({ count, indexAt }: ParticleStore, groupMasks: Int32Array, groupBit: number): Int32Array {
  const slots = new Int32Array(count);
  let found = 0;
  for (let slot = 0; slot < count; slot++) if (groupMasks[indexAt[slot]] & groupBit) slots[found++] = slot;
  return slots.subarray(0, found);
}

function fractionsOf(positions: Float64Array, slots: Int32Array, [a, b, c]: Point, origin: number): Float64Array {
  const fractions = new Float64Array(slots.length);
  for (let member = 0; member < slots.length; member++) {
    const at = 4 * slots[member];
    fractions[member] = a * positions[at] + b * positions[at + 1] + c * positions[at + 2] - origin;
  }
  return fractions;
}

function circularMean(fractions: Float64Array): number | undefined {
  const stride = Math.ceil(fractions.length / ROUGH_SAMPLES);
  const angles = Array.from(
    { length: Math.ceil(fractions.length / stride) },
    (_, place) => 2 * Math.PI * fractions[stride * place],
  );
  const [cosine, sine] = [Portable.cos, Portable.sin].map(
    (part) => angles.reduce((total, angle) => total + part(angle), 0) / angles.length,
  );
  return Portable.hypot(cosine, sine) < LEAST_RESULTANT ? undefined : Portable.atan2(sine, cosine) / (2 * Math.PI);
}

/** The mean of the images nearest to `rough`. A period of zero leaves the fractions as they are. */
function meanAround(fractions: Float64Array, rough: number, period: number): number {
  let total = 0;
  for (let member = 0; member < fractions.length; member++) {
    total += fractions[member] - period * Math.floor(fractions[member] - rough + 0.5);
  }
  return total / fractions.length;
}
