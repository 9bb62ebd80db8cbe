import type { ProbeContext } from '../../engine/contracts.js';
import { triple } from '../../kernel/vector.js';
import type { Space } from '../../pairs/pair-loop.js';
import type { Point } from '../../system/box.js';
import { type Centre, RECORD_LENGTH } from '../binning.js';
import { type Depositor, gridFractions } from './depositor.js';

/** Visits the cells that each member is shared among, as a grid of this shape shares any point. */
export function forCellsAround(
  space: Space,
  slots: Int32Array,
  counts: Point,
  centre: Centre,
  visit: (member: number, x: number, y: number, z: number, weight: number) => void,
): void {
  const linear = counts.filter((count) => count > 1).length > 1;
  const [xs, ys, zs] = triple((axis) => {
    const [count, fractions] = [counts[axis], gridFractions(space, slots, centre, axis)];
    const wraps = space.geometry.box.isPeriodic(axis) || centre[axis] !== undefined;
    const [cells, weights] = [new Int32Array(2 * slots.length), new Float64Array(2 * slots.length)];
    for (let at = 0; at < cells.length; at++) {
      const place = fractions[at >> 1] * count - (linear ? 0.5 : 0);
      const cell = Math.floor(place) + (at & 1);
      const share = linear ? place - Math.floor(place) : 0;
      cells[at] = wraps ? (cell + count) % count : Math.max(0, Math.min(count - 1, cell));
      weights[at] = at & 1 ? share : 1 - share;
    }
    return { cells, weights };
  });
  for (let member = 0; member < slots.length; member++) {
    for (let corner = 0; corner < 8; corner++) {
      const x = 2 * member + (corner & 1);
      const y = 2 * member + ((corner >> 1) & 1);
      const z = 2 * member + (corner >> 2);
      visit(member, xs.cells[x], ys.cells[y], zs.cells[z], xs.weights[x] * ys.weights[y] * zs.weights[z]);
    }
  }
}

/** Puts each particle's virial where it is, which is not in balance. */
export const pointwiseDepositor = ({ space }: ProbeContext, counts: Point): Depositor => ({
  add({ slots, virials }, centre, target) {
    const perVolume = (counts[0] * counts[1] * counts[2]) / space.geometry.box.volume;
    forCellsAround(space, slots, counts, centre, (member, x, y, z, weight) => {
      const record = RECORD_LENGTH * ((x * counts[1] + y) * counts[2] + z);
      for (let part = 0; part < RECORD_LENGTH; part++)
        target[record + part] += perVolume * weight * virials[6 * member + part];
    });
  },
});
