import { AXES } from '../kernel/vector.js';
import type { System } from './system.js';
import { type Configuration, freedomsOf, type Streaming, type Thermometer } from './thermometer.js';

/** What a thermometer reads. */
export interface Heat {
  readonly temperature: number;
  readonly freedoms: number;
  readonly kineticEnergy: number;
  /** The sum of m v v in energy units: xx, yy, zz, xy, xz, yz. */
  readonly tensor: Float64Array;
}

function boxStreaming({ box, positions }: Configuration): Streaming | undefined {
  const { rate, velocityGradient, lo } = box;
  if (!rate) return undefined;
  const velocities = new Float64Array(positions.length);
  for (const axis of AXES) {
    const [x, y, z] = velocityGradient[axis];
    for (let at = 0; at < positions.length; at += 3)
      velocities[at + axis] =
        rate.lo[axis] + x * (positions[at] - lo[0]) + y * (positions[at + 1] - lo[1]) + z * (positions[at + 2] - lo[2]);
  }
  return { velocities };
}

function thermalMotion(thermometer: Thermometer, state: Configuration, system: System): Streaming {
  const { streaming, axes } = thermometer;
  const flow = streaming === 'box' ? boxStreaming(state) : streaming?.(state, system);
  if (!flow && !axes) return { velocities: state.velocities };
  const velocities = new Float64Array(3 * state.count);
  for (const axis of AXES) {
    if (axes && !axes[axis]) continue;
    for (let at = axis; at < velocities.length; at += 3) {
      velocities[at] = state.velocities[at] - (flow ? flow.velocities[at] : 0);
    }
  }
  return { velocities, freedoms: flow?.freedoms };
}

/** The velocities without what a thermometer takes for flow, of all particles and not only its group's. */
export const thermalVelocities = (thermometer: Thermometer, state: Configuration, system: System): Float64Array =>
  thermalMotion(thermometer, state, system).velocities;

export function heatOf(thermometer: Thermometer, state: Configuration, system: System): Heat {
  const { velocities, freedoms } = thermalMotion(thermometer, state, system);
  const [masses, bit, { groupMasks }] = [system.inertias(), system.groups.bit(thermometer.group), system.particles];
  const tensor = new Float64Array(6);
  let members = 0;
  for (let index = 0; index < state.count; index++) {
    if (!(groupMasks[index] & bit)) continue;
    const mass = masses[state.types[index] - 1];
    const x = velocities[3 * index];
    const y = velocities[3 * index + 1];
    const z = velocities[3 * index + 2];
    tensor[0] += mass * x * x;
    tensor[1] += mass * y * y;
    tensor[2] += mass * z * z;
    tensor[3] += mass * x * y;
    tensor[4] += mass * x * z;
    tensor[5] += mass * y * z;
    members++;
  }
  const left = freedoms ?? freedomsOf(thermometer, members, state.box);
  const trace = tensor[0] + tensor[1] + tensor[2];
  const temperature = left > 0 ? trace / (left * system.units.boltzmann) : 0;
  return { temperature, freedoms: left, kineticEnergy: trace / 2, tensor };
}
