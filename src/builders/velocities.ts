import { checkNumber, LamellaError } from '../errors.js';
import { AXES } from '../kernel/vector.js';
import { heatOf, thermalVelocities } from '../system/heat.js';
import { ParkMiller } from '../system/park-miller.js';
import { vectorAt } from '../system/particles.js';
import { RigidMotion } from '../system/rigid-motion.js';
import type { System } from '../system/system.js';
import type { Configuration, Thermometer } from '../system/thermometer.js';

export interface ScalingOptions {
  readonly group?: string;
  /** What measures the temperature. By default, all motion of the group counts. */
  readonly thermometer?: Thermometer;
  /** Whether the motion that the thermometer does not count is left as it is. It is not by default. */
  readonly keepStreaming?: boolean;
}

export interface VelocityOptions extends ScalingOptions {
  readonly temperature: number;
  readonly seed: number;
  /** Uniform by default. */
  readonly distribution?: 'uniform' | 'gaussian';
  /** Whether the group as a whole may move. It does not by default. */
  readonly keepDrift?: boolean;
  /** Whether the group as a whole may turn. It may by default. */
  readonly keepSpin?: boolean;
  /** What a particle's numbers follow from: its id, which is the default; its exact position; or its place in the group. */
  readonly keyedBy?: 'id' | 'position' | 'member';
  /** Whether the new velocities are added to the old ones. */
  readonly add?: boolean;
}

const DRAWS_BEFORE_MEMBERS = 100;

/** Draws velocities and scales them to a temperature. A seed gives the velocities that it gives in LAMMPS. */
export function drawVelocities(system: System, options: VelocityOptions): void {
  const { temperature, group = 'all', thermometer = { group }, keepStreaming, keepSpin = true } = options;
  const { velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const old = options.add ? velocities.slice() : undefined;
  const streaming = keepStreaming ? streamingOf(system, thermometer) : undefined;
  drawUnscaled(system, options);
  if (!options.keepDrift) removeDrift(system, group);
  if (!keepSpin) removeSpin(system, group);
  scaleVelocities(system, temperature, { group, thermometer: streaming ? { group } : thermometer });
  if (!old && !streaming) return;
  const isMeasured = system.groups.test(thermometer.group);
  for (const index of system.groups.indices(group)) {
    for (const axis of AXES) {
      const at = 3 * index + axis;
      if (streaming && isMeasured(index) && thermometer.axes?.[axis] === false) velocities[at] = 0;
      velocities[at] += (streaming?.[at] ?? 0) + (old?.[at] ?? 0);
    }
  }
}

function drawUnscaled(system: System, { seed, group = 'all', distribution, keyedBy = 'id' }: VelocityOptions): void {
  const { count, types, positions, velocities } = system.particles;
  const random = new ParkMiller(seed);
  if (keyedBy === 'member') for (let draw = 0; draw < DRAWS_BEFORE_MEMBERS; draw++) random.uniform();
  const isMember = system.groups.test(group);
  for (let index = 0; index < count; index++) {
    // Keyed by id, every particle uses up three numbers, so that its velocity does not depend on the group.
    if (keyedBy !== 'id' && !isMember(index)) continue;
    if (keyedBy === 'position') random.restart(seed, vectorAt(positions, index));
    for (const axis of AXES) {
      const drawn = distribution === 'gaussian' ? random.gaussian() : random.uniform() - 0.5;
      if (!isMember(index)) continue;
      velocities[3 * index + axis] = axis < system.box.dimension ? drawn / Math.sqrt(system.massOf(types[index])) : 0;
    }
  }
}

function stateOf({ box, particles }: System): Configuration {
  const { count, ids, types, molecules, charges, positions, images, velocities } = particles;
  return { box, count, ids, types, molecules, charges, positions, images, velocities };
}

const motionOf = (system: System, group: string): RigidMotion =>
  new RigidMotion(system, stateOf(system), system.groups.indices(group));

/** Brings the group's centre of mass to rest. */
export function removeDrift(system: System, group = 'all'): void {
  const [{ velocities }, drift] = [system.particles, motionOf(system, group).velocity];
  for (const index of system.groups.indices(group))
    for (const axis of AXES) velocities[3 * index + axis] -= drift[axis];
}

/** Takes away the group's angular momentum about its centre of mass, by unwrapped positions. */
export function removeSpin(system: System, group = 'all'): void {
  motionOf(system, group).removeSpinFrom(system.particles.velocities);
}

/** The part of each velocity that is not heat, if the thermometer leaves any out. It is zero outside its group. */
function streamingOf(system: System, thermometer: Thermometer): Float64Array | undefined {
  if (!thermometer.streaming && !thermometer.axes) return undefined;
  const [thermal, isMeasured] = [
    thermalVelocities(thermometer, stateOf(system), system),
    system.groups.test(thermometer.group),
  ];
  return system.particles.velocities.map((whole, at) => (isMeasured(Math.floor(at / 3)) ? whole - thermal[at] : 0));
}

/** Scales the velocities of a group, which may be given by its name alone, to a temperature. */
export function scaleVelocities(system: System, temperature: number, options: string | ScalingOptions = {}): void {
  const settings = typeof options === 'string' ? { group: options } : options;
  const { group = 'all', thermometer = { group }, keepStreaming } = settings;
  const { velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const members = system.groups.indices(group);
  if (members.length === 0) return;
  const current = heatOf(thermometer, stateOf(system), system).temperature;
  const streaming = keepStreaming ? streamingOf(system, thermometer) : undefined;
  if (current === 0 && temperature > 0) {
    throw new LamellaError(
      `the group "${thermometer.group}" has no thermal motion to scale`,
      'Use a group of at least two particles, and give them velocities first.',
    );
  }
  const factor = temperature === 0 ? 0 : Math.sqrt(temperature / current);
  for (const index of members) {
    for (let at = 3 * index; at < 3 * index + 3; at++) {
      const kept = streaming?.[at] ?? 0;
      velocities[at] = kept + factor * (velocities[at] - kept);
    }
  }
}
