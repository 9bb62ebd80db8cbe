import { mix } from '../system/noise.js';
import type { System } from '../system/system.js';

/**
 * 64 bits that change when a system does. Its arrays are open to the user, so this is how a simulation learns whether
 * it can carry on from the forces that it has. Only the groups in `groupBits` count.
 */
export function fingerprint(system: System, groupBits: number): string {
  const { particles, bonds, angles } = system;
  let [a, b] = [1, 2];
  const absorb = (values: Int32Array | Float64Array, mask = -1): void => {
    const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
    let [first, second] = [a + words.length, b];
    for (let at = 0; at < words.length; at++) {
      first = mix(first + (words[at] & mask));
      second = (Math.imul(second, 31) + first) | 0;
    }
    [a, b] = [first, second];
  };
  const { ids, types, charges, positions, images, velocities } = particles;
  for (const values of [ids, types, charges, positions, images, velocities]) absorb(values);
  for (const terms of [bonds, angles]) for (const values of [terms.types, terms.members]) absorb(values);
  absorb(particles.groupMasks, groupBits);
  absorb(Float64Array.from([...system.specialWeights, ...system.masses], (value) => value ?? 0));
  return `${a},${b}`;
}
