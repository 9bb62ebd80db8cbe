/** Files list particles in any order, and a system holds them in order of id. */
import type { Particles } from '../system/particles.js';

const rise = (ids: Int32Array): boolean => ids.every((id, place) => place === 0 || id > ids[place - 1]);

/** The places of the ids, from the least up. Equal ones keep their order. A radix sort keeps the time linear. */
export function orderOf(ids: Int32Array): Int32Array {
  let order = ids.map((_, place) => place);
  for (const shift of rise(ids) ? [] : [0, 16]) {
    const [starts, sorted] = [new Int32Array(2 ** 16 + 1), new Int32Array(ids.length)];
    for (const id of ids) starts[((id >>> shift) & 0xffff) + 1]++;
    for (let digit = 1; digit < starts.length; digit++) starts[digit] += starts[digit - 1];
    for (const place of order) sorted[starts[(ids[place] >>> shift) & 0xffff]++] = place;
    order = sorted;
  }
  return order;
}

/** Gives the particles that were added last these ids, which are not in use, and moves them to their places. */
export function renameLast(particles: Particles, ids: Int32Array): void {
  particles.ids.set(ids, particles.count - ids.length);
  particles.keep(orderOf(particles.ids));
}
