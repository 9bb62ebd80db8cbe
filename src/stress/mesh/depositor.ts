/** Where the stress of a term that is summed over modes goes in a grid. */
import type { Instrument } from '../../engine/contracts.js';
import type { Shares } from '../../engine/mesh-terms.js';
import type { Axis } from '../../kernel/vector.js';
import type { Space } from '../../pairs/pair-loop.js';
import { type Centre, RECORD_LENGTH } from '../binning.js';

export interface Depositor extends Partial<Instrument> {
  /** Adds a frame, as amounts in a unit of volume. */
  add(shares: Shares, centre: Centre, target: Float64Array): void | Promise<void>;
}

/** How far the grid's origin lies from the lower face, as a fraction of the box. */
export const originOf = (centre: Centre, axis: Axis): number => (centre[axis] ?? 0.5) - 0.5;

/** The members' places along an edge of the grid, from 0 to 1. */
export function gridFractions(
  { store, geometry: { box } }: Space,
  slots: Int32Array,
  centre: Centre,
  axis: Axis,
): Float64Array {
  const [[a, b, c], [x, y, z], positions] = [box.inverse[axis], box.lo, store.position.sorted];
  const [origin, wraps] = [originOf(centre, axis), box.isPeriodic(axis) || centre[axis] !== undefined];
  const fractions = new Float64Array(slots.length);
  for (let member = 0; member < slots.length; member++) {
    const at = 4 * slots[member];
    const own = a * (positions[at] - x) + b * (positions[at + 1] - y) + c * (positions[at + 2] - z) - origin;
    fractions[member] = wraps ? own - Math.floor(own) : Math.max(0, Math.min(1, own));
  }
  return fractions;
}

/** The sum of each component over a list of records. */
export function totalsOf(records: Float64Array, length = RECORD_LENGTH): number[] {
  const totals = new Array<number>(length).fill(0);
  for (let at = 0; at < records.length; at++) totals[at % length] += records[at];
  return totals;
}

/** Adds equal cells of pressure x volume, with the constant that makes them sum to the term's virial. */
export function addWithTotals(amounts: Float64Array, { virials }: Shares, volume: number, target: Float64Array): void {
  const [cells, wanted] = [amounts.length / RECORD_LENGTH, totalsOf(virials)];
  const missing = totalsOf(amounts).map((total, part) => (wanted[part] - total) / cells);
  for (let at = 0; at < amounts.length; at++)
    target[at] += ((amounts[at] + missing[at % RECORD_LENGTH]) * cells) / volume;
}
