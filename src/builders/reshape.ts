/** Moving particles, and changing the box around them. */
import { checkInteger, checkNumber, warnOnConsole } from '../errors.js';
import { AXES, triple } from '../kernel/vector.js';
import { Box, type Point, transform } from '../system/box.js';
import { ParkMiller } from '../system/park-miller.js';
import { MAX_ID, vectorAt } from '../system/particles.js';
import { checkRotationFits, type Rotation, rotator } from '../system/rotation.js';
import type { System } from '../system/system.js';
import { ARITY, BONDED_KINDS, type BondedTerms } from '../system/topology.js';

/** A shift for the particle at each index; up to `within` each way, as in LAMMPS for a seed; or a rigid turn. */
export type Displacement =
  { shift(index: number, axis: 0 | 1 | 2): number } | { readonly within: Point; readonly seed: number } | Rotation;

/** Moves a group, wraps it, and lets shrink-wrapped faces follow. In two dimensions z stays 0. */
export function displaceParticles(system: System, displacement: Displacement, group = 'all'): void {
  const { positions, images } = system.particles;
  const [members, { axes, dimension }] = [system.groups.indices(group), system.box];
  const moved = 'angle' in displacement ? system.unwrappedPositions() : positions.slice();
  if ('angle' in displacement) {
    checkRotationFits(displacement, dimension);
    const turn = rotator(displacement);
    for (const index of members) moved.set(turn(vectorAt(moved, index)), 3 * index);
  } else if ('seed' in displacement) {
    const { within, seed } = displacement;
    const random = new ParkMiller(seed);
    for (const index of members) {
      random.restart(seed, vectorAt(positions, index));
      for (const axis of axes) moved[3 * index + axis] += within[axis] * 2 * (random.uniform() - 0.5);
    }
  } else {
    for (const index of members) {
      for (const axis of axes) moved[3 * index + axis] += checkNumber('the shift', displacement.shift(index, axis));
    }
  }
  for (const index of members) {
    for (const axis of axes) positions[3 * index + axis] = moved[3 * index + axis];
    if ('angle' in displacement) images.fill(0, 3 * index, 3 * index + 3);
  }
  system.settle();
}

/** Moves a group to where it has the same fractions of one box as it has now of another. */
export function remapParticles(system: System, from: Box, to: Box, group = 'all'): void {
  const { positions } = system.particles;
  const { axes } = to;
  for (const index of system.groups.indices(group)) {
    const position = transform(to.matrix, from.toFractions(vectorAt(positions, index)));
    for (const axis of axes) positions[3 * index + axis] = position[axis] + to.lo[axis];
  }
}

/** Puts the particles, where they are, into another box. Image flags are dropped along axes that are not periodic. */
export function changeBox(system: System, box: Box): void {
  const { images } = system.particles;
  for (const axis of AXES.filter((open) => !box.isPeriodic(open))) {
    for (let at = axis; at < images.length; at += 3) images[at] = 0;
  }
  system.box = box.padded();
  system.settle();
}

export interface ReplicateOptions {
  /**
   * How a term finds its members across a face. By default, image flags keep each molecule whole within its copy.
   * `nearest` joins neighbouring copies, as an endless chain or a network needs, and sets the flags to 0.
   */
  readonly joinBy?: 'images' | 'nearest';
  onWarning?(message: string): void;
}

/** For each member of each term, the box edges to add to its position so that it is nearest to the member before. */
function nearestImages(box: Box, positions: Float64Array, terms: BondedTerms): Int32Array {
  const [members, arity] = [terms.memberIndices(), ARITY[terms.kind]];
  const steps = new Int32Array(3 * members.length);
  const periodic = box.axes.filter((axis) => box.isPeriodic(axis));
  for (let at = 0; at < members.length; at++) {
    for (const axis of at % arity === 0 ? [] : periodic) {
      let edges = 0;
      for (const other of AXES) {
        edges +=
          box.inverse[axis][other] * (positions[3 * members[at - 1] + other] - positions[3 * members[at] + other]);
      }
      steps[3 * at + axis] = steps[3 * (at - 1) + axis] + Math.round(edges);
    }
  }
  return steps;
}

/** Makes the system so many times as long along each edge. Ids, molecule ids and positions are those of LAMMPS. */
export function replicate(system: System, counts: Point, options: ReplicateOptions = {}): void {
  const { box, particles } = system;
  const { joinBy = 'images', onWarning = warnOnConsole } = options;
  for (const axis of AXES) checkInteger('the number of copies', counts[axis], 1, axis < box.dimension ? MAX_ID : 1);
  const copies = particles.count > 0 ? counts[0] * counts[1] * counts[2] : 1;
  const { count, ids, types, molecules, charges, velocities, groupMasks } = particles;
  const [lastId, lastMolecule] = [ids.at(-1) ?? 0, molecules.reduce((most, id) => Math.max(most, id), 0)];
  particles.checkRoomFor((copies - 1) * count);
  checkInteger('the largest id of the copies', copies * Math.max(lastId, lastMolecule), 0, MAX_ID);
  const allTerms = BONDED_KINDS.map((kind) => system.terms(kind));
  for (const terms of allTerms) terms.checkRoomFor((copies - 1) * terms.count);

  const positions = joinBy === 'images' ? system.unwrappedPositions() : particles.positions.slice();
  const originals = allTerms.map((terms) => ({
    terms,
    types: terms.types.slice(),
    members: terms.members.slice(),
    steps: nearestImages(box, positions, terms),
  }));
  if (joinBy === 'images' && originals.some(({ steps }) => steps.some((step, at) => step % counts[at % 3] !== 0))) {
    onWarning(
      'some bonded terms cross a face with no matching image flags, and are now stretched across their copy; ' +
        'mend the flags, or join the copies with "bond/periodic"',
    );
  }
  particles.keep(new Int32Array(0));
  particles.reserve(copies * count);
  for (const terms of allTerms) terms.remove(terms.types.keys());
  for (let copy = 0; copy < copies; copy++) {
    const cell = triple((axis) => Math.floor(copy / [1, counts[0], counts[0] * counts[1]][axis]) % counts[axis]);
    const shift = transform(box.matrix, cell);
    particles.append({
      ...{ types, charges, velocities, groupMasks },
      ids: ids.map((id) => id + copy * lastId),
      molecules: molecules.map((id) => id && id + copy * lastMolecule),
      positions: positions.map((value, at) => value + shift[at % 3]),
    });
    for (const { terms, types: termTypes, members, steps } of originals) {
      const along = (at: number, axis: number): number =>
        (((cell[axis] + steps[3 * at + axis]) % counts[axis]) + counts[axis]) % counts[axis];
      const copyOf = (at: number): number =>
        joinBy === 'images' ? copy : along(at, 0) + counts[0] * (along(at, 1) + counts[1] * along(at, 2));
      terms.append(
        termTypes,
        members.map((id, at) => id + copyOf(at) * lastId),
      );
    }
  }
  const { lo, lengths, tilt, triclinic, boundaries, dimension } = box;
  system.box = new Box({
    ...{ lo, boundaries, dimension },
    hi: triple((axis) => lo[axis] + counts[axis] * lengths[axis]),
    tilt: triclinic ? [counts[1] * tilt[0], counts[2] * tilt[1], counts[2] * tilt[2]] : undefined,
  }).padded();
  system.wrapParticles();
}
