import { checkNumber, LamellaError } from '../errors.js';
import { AXES, triple } from '../kernel/vector.js';
import { crossProduct, dotProduct, type Matrix, type Point } from '../system/box.js';
import { ParkMiller } from '../system/park-miller.js';
import { vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import { freedomsOf, type Thermometer } from '../system/thermometer.js';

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
/** A group is taken for a line if the determinant of its inertia is below this share of the cubed trace. */
const COLLINEAR = 1e-12;

/** Draws velocities and scales them to a temperature. A seed gives the velocities that it gives in LAMMPS. */
export function drawVelocities(system: System, options: VelocityOptions): void {
  const { temperature, group = 'all', thermometer = { group }, keepStreaming, keepSpin = true } = options;
  const { velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const old = options.add ? velocities.slice() : undefined;
  const streaming = keepStreaming ? measure(system, thermometer).streaming : undefined;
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

/** Sums over a group, with each particle weighted by its mass. */
function weightedSum(system: System, members: Int32Array): (value: (index: number) => number) => number {
  const masses = new Float64Array(members).map((index) => system.massOf(system.particles.types[index]));
  return (value) => {
    let sum = 0;
    for (let place = 0; place < members.length; place++) sum += masses[place] * value(members[place]);
    return sum;
  };
}

/** Brings the group's centre of mass to rest. */
export function removeDrift(system: System, group = 'all'): void {
  const { velocities } = system.particles;
  const members = system.groups.indices(group);
  const total = weightedSum(system, members);
  const mass = total(() => 1);
  const drift = triple((axis) => total((index) => velocities[3 * index + axis]) / mass);
  for (const index of members) for (const axis of AXES) velocities[3 * index + axis] -= drift[axis];
}

/** Takes away the group's angular momentum about its centre of mass, by unwrapped positions. */
export function removeSpin(system: System, group = 'all'): void {
  const { velocities } = system.particles;
  const [members, arms] = [system.groups.indices(group), system.unwrappedPositions()];
  const total = weightedSum(system, members);
  const centre = triple((axis) => total((index) => arms[3 * index + axis]) / total(() => 1));
  for (const index of members) for (const axis of AXES) arms[3 * index + axis] -= centre[axis];
  const moments = (values: Float64Array): Matrix =>
    triple((row) => triple((column) => total((index) => arms[3 * index + row] * values[3 * index + column])));
  const [spread, flow] = [moments(arms), moments(velocities)];
  const size = spread[0][0] + spread[1][1] + spread[2][2];
  if (size === 0) return;
  const inertia = triple((row) => triple((column) => (row === column ? size : 0) - spread[row][column]));
  const momentum: Point = [flow[1][2] - flow[2][1], flow[2][0] - flow[0][2], flow[0][1] - flow[1][0]];
  const cofactors = triple((row) => crossProduct(inertia[(row + 1) % 3], inertia[(row + 2) % 3]));
  const determinant = dotProduct(inertia[0], cofactors[0]);
  // A line has the moment `size` about every axis across it, and no angular momentum along it.
  const spin = triple((axis) =>
    determinant > COLLINEAR * size ** 3 ? dotProduct(cofactors[axis], momentum) / determinant : momentum[axis] / size,
  );
  for (const index of members) {
    for (const axis of AXES) {
      const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
      velocities[3 * index + axis] -= spin[next] * arms[3 * index + last] - spin[last] * arms[3 * index + next];
    }
  }
}

/** The temperature, and the part of each velocity that is not heat, if the thermometer leaves any out. */
function measure(system: System, thermometer: Thermometer): { temperature: number; streaming?: Float64Array } {
  const { box, units } = system;
  const { count, ids, types, molecules, charges, positions, images, velocities } = system.particles;
  const { group, axes, streaming: flow } = thermometer;
  const state = { box, count, ids, types, molecules, charges, positions, images, velocities };
  const own = typeof flow === 'function' ? flow(state, system) : undefined;
  const members = system.groups.indices(group);
  const streaming = new Float64Array(3 * count);
  for (const index of members) {
    if (flow === 'box') streaming.set(box.streamingAt(vectorAt(positions, index)), 3 * index);
    for (const axis of AXES) {
      const at = 3 * index + axis;
      if (axes?.[axis] === false) streaming[at] = velocities[at];
      else if (own) streaming[at] = own.velocities[at];
    }
  }
  const squared = (at: number): number => (velocities[at] - streaming[at]) ** 2;
  const total = weightedSum(system, members);
  const twiceKinetic = total((index) => squared(3 * index) + squared(3 * index + 1) + squared(3 * index + 2));
  const freedoms = own?.freedoms ?? freedomsOf(thermometer, members.length, box);
  return {
    temperature: freedoms > 0 ? (twiceKinetic * units.energyPerMassSpeedSquared) / (freedoms * units.boltzmann) : 0,
    streaming: flow || axes ? streaming : undefined,
  };
}

/** Scales the velocities of a group, which may be given by its name alone, to a temperature. */
export function scaleVelocities(system: System, temperature: number, options: string | ScalingOptions = {}): void {
  const settings = typeof options === 'string' ? { group: options } : options;
  const { group = 'all', thermometer = { group }, keepStreaming } = settings;
  const { velocities } = system.particles;
  checkNumber('the temperature', temperature, 'nonNegative');
  const members = system.groups.indices(group);
  if (members.length === 0) return;
  const { temperature: current, streaming } = measure(system, thermometer);
  if (current === 0 && temperature > 0) {
    throw new LamellaError(
      `the group "${thermometer.group}" has no thermal motion to scale`,
      'Use a group of at least two particles, and give them velocities first.',
    );
  }
  const factor = temperature === 0 ? 0 : Math.sqrt(temperature / current);
  for (const index of members) {
    for (let at = 3 * index; at < 3 * index + 3; at++) {
      const kept = keepStreaming && streaming ? streaming[at] : 0;
      velocities[at] = kept + factor * (velocities[at] - kept);
    }
  }
}
