import type { Frame } from '../engine/contracts.js';
import { COMPONENTS } from '../engine/thermo.js';
import { AXES } from '../kernel/vector.js';
import type { System } from '../system/system.js';
import { type Configuration, freedomsOf, type Streaming, type Thermometer } from '../system/thermometer.js';
import { fractionsAlong } from './attributes.js';

/** What a thermometer reads. */
export interface Heat {
  readonly temperature: number;
  readonly freedoms: number;
  readonly kineticEnergy: number;
  /** The sum of m v v in energy units: xx, yy, zz, xy, xz, yz. */
  readonly tensor: Float64Array;
}

function boxStreaming(state: Configuration): Streaming | undefined {
  const { rate } = state.box;
  if (!rate) return undefined;
  const [a, b, c] = AXES.map((axis) => fractionsAlong(state, axis));
  const velocities = new Float64Array(3 * state.count);
  for (const axis of AXES) {
    const [[alongA, alongB, alongC], offset] = [rate.matrix[axis], rate.lo[axis]];
    for (let index = 0; index < state.count; index++) {
      velocities[3 * index + axis] = alongA * a[index] + alongB * b[index] + alongC * c[index] + offset;
    }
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
  const tensor = new Float64Array(COMPONENTS.length);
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

/** Whether it reads what `frame.thermo()` has summed already. */
const isPlainThermometer = ({ group, axes, constraints, streaming }: Thermometer): boolean =>
  group === 'all' && !axes && !streaming && constraints === undefined;

/** Stored frames that have no velocities are at the temperature that was stated for them. */
export async function measureHeat(frame: Frame, thermometer: Thermometer): Promise<Heat> {
  const { system, box, run } = frame;
  if (isPlainThermometer(thermometer)) {
    const { temperature, kineticEnergy, terms, box: measured } = await frame.thermo();
    const kinetic = terms.find(({ kind }) => kind === 'kinetic')?.pressureTensor ?? {};
    const toEnergy = measured.volume / system.units.pressurePerEnergyDensity;
    const tensor = Float64Array.from(Object.values<number>(kinetic), (part) => part * toEnergy);
    return { temperature, kineticEnergy, tensor, freedoms: freedomsOf(thermometer, system.particles.count, box) };
  }
  const temperature = run.stored?.temperature;
  if (temperature === undefined) return heatOf(thermometer, await frame.snapshot(), system);
  const [members, kT] = [system.groups.indices(thermometer.group).length, system.units.boltzmann * temperature];
  const freedoms = freedomsOf(thermometer, members, box);
  const tensor = Float64Array.from(COMPONENTS, ([a, b]) =>
    a === b && a < box.dimension && (thermometer.axes?.[a] ?? true) ? members * kT : 0,
  );
  return { temperature, freedoms, kineticEnergy: (freedoms * kT) / 2, tensor };
}
