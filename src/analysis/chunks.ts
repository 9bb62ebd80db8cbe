/** Sums and moments over sets of particles: a group, the molecules, or the bins of a profile. */

import { COMPONENTS } from '../engine/thermo.js';
import * as Portable from '../portable/math.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { massesOf, unwrappedPositions } from './attributes.js';

export interface Chunks {
  readonly count: number;
  /** For each particle in order of id, its chunk from 1 to `count`, or 0 for none. */
  readonly of: Int32Array;
}

/** Leaves out the particles that are not in a group. Without chunks, the group is the only one. */
export function chunksWithin(system: System, group: string, chunks?: Chunks): Chunks {
  const [bit, { groupMasks }] = [system.groups.bit(group), system.particles];
  const of = chunks ? chunks.of.slice() : new Int32Array(groupMasks.length).fill(1);
  for (let index = 0; index < of.length; index++) if (!(groupMasks[index] & bit)) of[index] = 0;
  return { count: chunks?.count ?? 1, of };
}

/** The sum of one number for each particle. Without any, the number of particles. */
export function chunkSums({ count, of }: Chunks, values?: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(count + 1);
  for (let index = 0; index < of.length; index++) sums[of[index]] += values ? values[index] : 1;
  return sums.subarray(1);
}

/** The weighted mean of three numbers for each particle. That of an empty chunk is zero. */
export function chunkMeans(chunks: Chunks, vectors: Float64Array, weights: Float64Array): Float64Array {
  const [{ count, of }, totals] = [chunks, chunkSums(chunks, weights)];
  const sums = new Float64Array(3 * (count + 1));
  for (let index = 0; index < of.length; index++) {
    for (let axis = 0; axis < 3; axis++) sums[3 * of[index] + axis] += weights[index] * vectors[3 * index + axis];
  }
  return sums.subarray(3).map((sum, at) => sum / (totals[Math.floor(at / 3)] || 1));
}

/** Each particle's vector less that of its chunk. Particles in no chunk keep theirs. */
export function relativeToChunks({ of }: Chunks, vectors: Float64Array, ofChunks: Float64Array): Float64Array {
  const relative = vectors.slice();
  for (let index = 0; index < of.length; index++) {
    if (of[index])
      for (let axis = 0; axis < 3; axis++) relative[3 * index + axis] -= ofChunks[3 * of[index] - 3 + axis];
  }
  return relative;
}

/** The sum of weight x vector x vector: xx, yy, zz, xy, xz and yz for each chunk. */
export function chunkTensors({ count, of }: Chunks, vectors: Float64Array, weights: Float64Array): Float64Array {
  const sums = new Float64Array(6 * (count + 1));
  for (const [part, [a, b]] of COMPONENTS.entries()) {
    for (let index = 0; index < of.length; index++) {
      sums[6 * of[index] + part] += weights[index] * vectors[3 * index + a] * vectors[3 * index + b];
    }
  }
  return sums.subarray(6);
}

/** Three numbers for each chunk, from unwrapped positions. */
export const centresOfMass = (state: Configuration, system: System, chunks: Chunks): Float64Array =>
  chunkMeans(chunks, unwrappedPositions(state), massesOf(state, system));

/** Six numbers for each chunk, weighted by mass. The first three add up to the square of the radius of gyration. */
export function gyrationTensors(state: Configuration, system: System, chunks: Chunks): Float64Array {
  const [positions, masses] = [unwrappedPositions(state), massesOf(state, system)];
  const offsets = relativeToChunks(chunks, positions, chunkMeans(chunks, positions, masses));
  const totals = chunkSums(chunks, masses);
  return chunkTensors(chunks, offsets, masses).map((sum, at) => sum / (totals[Math.floor(at / 6)] || 1));
}

export interface GyrationShape {
  /** The eigenvalues, largest first. */
  readonly moments: readonly [number, number, number];
  readonly asphericity: number;
  readonly acylindricity: number;
  /** 0 for a sphere, and 1 for a rod. */
  readonly anisotropy: number;
}

/** The measures of Theodorou and Suter (1985), from the six numbers of one tensor. */
export function gyrationShape([xx, yy, zz, xy, xz, yz]: Iterable<number>): GyrationShape {
  // The deviator's eigenvalues are 2 size cos(angle), where cos(3 angle) = its determinant / (2 size^3).
  const mean = (xx + yy + zz) / 3;
  const [a, b, c] = [xx - mean, yy - mean, zz - mean];
  const size = Math.sqrt((a * a + b * b + c * c) / 6 + (xy * xy + xz * xz + yz * yz) / 3);
  const determinant = a * b * c + 2 * xy * xz * yz - a * yz * yz - b * xz * xz - c * xy * xy;
  const angle = size > 0 ? Portable.acos(Math.max(-1, Math.min(1, determinant / (2 * Portable.pow(size, 3))))) / 3 : 0;
  const [first, second, third] = [0, -1, 1].map(
    (turn) => mean + 2 * size * Portable.cos(angle + (2 * Math.PI * turn) / 3),
  );
  return {
    moments: [first, second, third],
    asphericity: first - (second + third) / 2,
    acylindricity: second - third,
    anisotropy: mean > 0 ? (size / mean) ** 2 : 0,
  };
}
