import type { Frame } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import type { Axis } from '../kernel/vector.js';
import { meshShares } from './mesh/gauges.js';
import type { PerParticleOptions } from './per-particle.js';
import { isChosen } from './replay.js';
import { SEGMENT_LENGTH, segmentsOf } from './segments.js';

export interface PlaneOptions extends PerParticleOptions {
  /** The normal of the planes. */
  readonly axis: Axis;
  /** In rising order, inside the box. */
  readonly positions: ArrayLike<number>;
  /** That of the step just taken, during which particles crossed the planes. */
  readonly timestep: number;
  /** An interaction counts if any of its members is in this group. */
  readonly group?: string;
}

/** The momentum that a particle carried along its last move is that of a central force m / dt^2 x the move. */
async function lastMoves(frame: Frame, group: string, timestep: number): Promise<Float64Array> {
  if (frame.run.stored?.temperature !== undefined) {
    throw new LamellaError(
      'the frames have no velocities, so no particle can be seen to cross',
      'Ask for "conf" alone.',
    );
  }
  const { positions, velocities, forces, types } = await frame.snapshot();
  const [members, masses] = [frame.system.groups.indices(group), frame.system.inertias()];
  const moves = new Float64Array(SEGMENT_LENGTH * members.length);
  for (let place = 0, at = 0; place < members.length; place++, at += SEGMENT_LENGTH) {
    const mass = masses[types[members[place]] - 1];
    for (let axis = 0, from = 3 * members[place]; axis < 3; axis++, from++) {
      moves[at + axis] = positions[from];
      moves[at + 3 + axis] = timestep * (velocities[from] - (forces[from] * timestep) / (2 * mass));
    }
    moves[at + 6] = mass / timestep ** 2;
  }
  return moves;
}

function firstAbove(sorted: ArrayLike<number>, value: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** A term that is summed over modes steps at each particle by the force on it, about its mean over the box. */
async function addMeshForces(
  frame: Frame,
  { axis, positions, kinds, group = 'all' }: PlaneOptions,
  sums: Float64Array,
): Promise<void> {
  const [{ lo, lengths }, inGroup] = [frame.box, frame.system.groups.test(group)];
  for (const { indices, forces, virials } of await meshShares(frame, kinds)) {
    if (!indices.every(inGroup)) {
      throw new LamellaError(
        'a force that is summed over modes cannot be divided among groups here',
        'Use the group all.',
      );
    }
    const [places, steps] = [(await frame.snapshot()).positions, new Float64Array(sums.length + 3)];
    for (const [member, index] of indices.entries()) {
      const place = places[3 * index + axis];
      const next = firstAbove(positions, place);
      for (let part = 0; part < 3; part++) {
        const [force, virial] = [
          forces[3 * member + part],
          virials[6 * member + (part === axis ? axis : part + axis + 2)],
        ];
        steps[part] += force * (1 - (place - lo[axis]) / lengths[axis]) + virial / lengths[axis];
        steps[3 * next + part] -= force;
      }
    }
    for (let at = 0; at < sums.length; at++) {
      sums[at] += steps[at];
      steps[at + 3] += steps[at];
    }
  }
}

/** The force on unit area of each plane, along x, y and z: the method of planes (Todd, Evans and Daivis 1995). */
export async function pressureOnPlanes(frame: Frame, options: PlaneOptions): Promise<Float64Array> {
  const [{ axis, positions, timestep, kinds, group = 'all' }, { box, system }] = [options, frame];
  if (box.triclinic || axis >= box.dimension) {
    throw new LamellaError(
      'planes need an upright box, and an axis along which particles move',
      'Use fix stress/grid.',
    );
  }
  const lists = isChosen('kinetic', kinds) ? [await lastMoves(frame, group, timestep)] : [];
  if (!kinds?.every((kind) => kind === 'kinetic')) lists.push(await segmentsOf(frame, kinds, group));
  const [lo, length, periodic] = [box.lo[axis], box.lengths[axis], box.isPeriodic(axis)];
  const lapOf = (coordinate: number): number => (periodic ? Math.floor((coordinate - lo) / length) : 0);
  const forces = new Float64Array(3 * positions.length);
  for (const segments of lists) {
    for (let at = 0; at < segments.length; at += SEGMENT_LENGTH) {
      const span = segments[at + 3 + axis];
      const low = segments[at + axis] - Math.max(0, span);
      const high = low + Math.abs(span);
      const strength = Math.sign(span) * segments[at + 6];
      for (let lap = lapOf(low); lap <= lapOf(high); lap++) {
        const end = high - lap * length;
        for (let plane = firstAbove(positions, low - lap * length); positions[plane] <= end; plane++) {
          for (let part = 0; part < 3; part++) forces[3 * plane + part] += strength * segments[at + 3 + part];
        }
      }
    }
  }
  await addMeshForces(frame, options, forces);
  return forces.map((force) => (force * system.units.pressurePerEnergyDensity * length) / box.volume);
}
