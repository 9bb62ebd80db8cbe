/**
 * Hashes of a system. Its arrays are open to the user, so this is how a simulation learns whether it can keep its
 * kernels, and whether it can carry on from the forces that it has.
 */
import { mix } from '../system/noise.js';
import type { System } from '../system/system.js';
import { BONDED_KINDS } from '../system/topology.js';

function hashOf(values: Int32Array | Float64Array, mask = -1): string {
  const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
  let [first, second] = [words.length, 1];
  for (let at = 0; at < words.length; at++) {
    first = mix(first + (words[at] & mask) + 1);
    second = (Math.imul(second, 31) + first) | 0;
  }
  return `${first},${second}`;
}

/** What kernels are made for. Only the groups in `groupBits` count. */
export function structureHash(system: System, groupBits: number): string {
  const { ids, types, molecules, charges, groupMasks } = system.particles;
  const terms = BONDED_KINDS.flatMap((kind) => [system.terms(kind).types, system.terms(kind).members]);
  const arrays = [ids, types, molecules, charges, ...terms].map((values) => hashOf(values));
  const { specialWeights, coulombWeights, dielectric, masses } = system;
  return [...arrays, hashOf(groupMasks, groupBits), specialWeights, coulombWeights, dielectric, masses].join();
}

export function stateHash({ particles: { ids, positions, images, velocities }, box }: System): string {
  return [...[ids, positions, images, velocities].map((values) => hashOf(values)), box.lo, box.hi, box.tilt].join();
}
