/** The properties of particles as columns of numbers, in order of id. */
import type { Snapshot } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis } from '../kernel/vector.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';

/** Places in a box: three numbers for each. */
export type Points = Pick<Configuration, 'box' | 'count' | 'positions'>;

export function componentOf(vectors: ArrayLike<number>, axis: Axis): Float64Array {
  const values = new Float64Array(vectors.length / 3);
  for (let index = 0; index < values.length; index++) values[index] = vectors[3 * index + axis];
  return values;
}

/** Where the particles would be had they never been wrapped: three numbers for each. */
export function unwrappedPositions({
  box,
  positions,
  images,
}: Pick<Configuration, 'box' | 'positions' | 'images'>): Float64Array {
  const [[lx, xy, xz], [, ly, yz], [, , lz]] = box.matrix;
  const unwrapped = new Float64Array(positions.length);
  for (let at = 0; at < positions.length; at += 3) {
    unwrapped[at] = positions[at] + lx * images[at] + xy * images[at + 1] + xz * images[at + 2];
    unwrapped[at + 1] = positions[at + 1] + ly * images[at + 1] + yz * images[at + 2];
    unwrapped[at + 2] = positions[at + 2] + lz * images[at + 2];
  }
  return unwrapped;
}

/** How far along one edge of the box each particle is, from 0 to 1. */
export function fractionsAlong({ box, positions, count }: Points, axis: Axis): Float64Array {
  const [[a, b, c], [x, y, z]] = [box.inverse[axis], box.lo];
  const fractions = new Float64Array(count);
  for (let index = 0, at = 0; index < count; index++, at += 3) {
    fractions[index] = a * (positions[at] - x) + b * (positions[at + 1] - y) + c * (positions[at + 2] - z);
  }
  return fractions;
}

export function massesOf({ types, count }: Configuration, system: System): Float64Array {
  const [byType, masses] = [system.masses, new Float64Array(count)];
  for (let index = 0; index < count; index++) masses[index] = byType[types[index] - 1] ?? system.massOf(types[index]);
  return masses;
}

type Attribute = (state: Snapshot, system: System) => Float64Array;

function attributesAlong(axis: Axis): [string, Attribute][] {
  const name = AXIS_NAMES[axis];
  return [
    [name, ({ positions }) => componentOf(positions, axis)],
    [`${name}s`, (state) => fractionsAlong(state, axis)],
    [`${name}u`, (state) => componentOf(unwrappedPositions(state), axis)],
    [`${name}su`, (state) => fractionsAlong(state, axis).map((share, index) => share + state.images[3 * index + axis])],
    [`i${name}`, ({ images }) => componentOf(images, axis)],
    [`v${name}`, ({ velocities }) => componentOf(velocities, axis)],
    [`f${name}`, ({ forces }) => componentOf(forces, axis)],
  ];
}

const ATTRIBUTES = new Map<string, Attribute>([
  ['id', ({ ids }) => new Float64Array(ids)],
  ['mol', ({ molecules }) => new Float64Array(molecules)],
  ['type', ({ types }) => new Float64Array(types)],
  ['mass', massesOf],
  ['q', ({ charges }) => charges.slice()],
  ['proc', ({ count }) => new Float64Array(count)],
  ...AXES.flatMap(attributesAlong),
]);

/** The names are those of LAMMPS's dumps. */
export const PARTICLE_ATTRIBUTES: readonly string[] = [...ATTRIBUTES.keys()];

export function particleAttribute(name: string, state: Snapshot, system: System): Float64Array {
  const attribute = ATTRIBUTES.get(name);
  if (attribute) return attribute(state, system);
  throw new LamellaError(`particles have no attribute "${name}"`, `Use one of: ${PARTICLE_ATTRIBUTES.join(' ')}.`);
}
