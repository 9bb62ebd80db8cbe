import { checkNumber, LamellaError } from '../errors.js';
import { AXES, triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { ParkMiller } from '../system/park-miller.js';
import { vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';

export interface VelocityOptions {
  readonly temperature: number;
  readonly seed: number;
  readonly group?: string;
  /** Uniform by default. */
  readonly distribution?: 'uniform' | 'gaussian';
  /** Whether the group as a whole may move. It does not by default. */
  readonly keepDrift?: boolean;
  /** Whether a particle's numbers follow from its id, which is the default, or from its exact position. */
  readonly keyedBy?: 'id' | 'position';
}

/** Draws velocities and scales them to a temperature. A seed gives the velocities that it gives in LAMMPS. */
export function drawVelocities(system: System, options: VelocityOptions): void {
  const { temperature, seed, group = 'all', distribution = 'uniform', keepDrift = false } = options;
  const { count, types, positions, velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const random = new ParkMiller(seed);
  const isMember = system.groups.test(group);
  for (let index = 0; index < count; index++) {
    if (options.keyedBy === 'position') random.restart(seed, vectorAt(positions, index));
    // Every particle uses up three numbers, so that its velocity does not depend on the group.
    for (const axis of AXES) {
      const drawn = distribution === 'gaussian' ? random.gaussian() : random.uniform() - 0.5;
      if (!isMember(index)) continue;
      velocities[3 * index + axis] = axis < system.box.dimension ? drawn / Math.sqrt(system.massOf(types[index])) : 0;
    }
  }
  if (!keepDrift) removeDrift(system, group);
  scaleVelocities(system, temperature, group);
}

/** Brings the group's centre of mass to rest. */
export function removeDrift(system: System, group = 'all'): void {
  const { types, velocities } = system.particles;
  const members = system.groups.indices(group);
  const total = (value: (index: number) => number): number =>
    members.reduce((sum, index) => sum + system.massOf(types[index]) * value(index), 0);
  const mass = total(() => 1);
  const drift: Point = triple((axis) => total((index) => velocities[3 * index + axis]) / mass);
  for (const index of members) for (const axis of AXES) velocities[3 * index + axis] -= drift[axis];
}

export function scaleVelocities(system: System, temperature: number, group = 'all'): void {
  const { types, velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const members = system.groups.indices(group);
  if (members.length === 0) return;
  const twiceKinetic = members.reduce((total, index) => {
    const [x, y, z] = vectorAt(velocities, index);
    return total + system.massOf(types[index]) * (x * x + y * y + z * z);
  }, 0);
  const current = system.temperatureOf(twiceKinetic * system.units.energyPerMassSpeedSquared, members.length);
  if (current === 0 && temperature > 0) {
    throw new LamellaError(
      `the group "${group}" has no thermal motion to scale`,
      'Use a group of at least two particles, and give them velocities first.',
    );
  }
  const factor = temperature === 0 ? 0 : Math.sqrt(temperature / current);
  for (const index of members) for (const axis of AXES) velocities[3 * index + axis] *= factor;
}
