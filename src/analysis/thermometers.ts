/** Thermometers that take some flow out of the motion. */
import { checkInteger, LamellaError } from '../errors.js';
import { AXES, type Axis, type Triple } from '../kernel/vector.js';
import type { Box } from '../system/box.js';
import { thermalVelocities } from '../system/heat.js';
import type { Region } from '../system/regions.js';
import type { System } from '../system/system.js';
import { type Configuration, freedomsOf, type Thermometer } from '../system/thermometer.js';
import { fractionsAlong, massesOf } from './attributes.js';

const MAX_CELLS = 10_000_000;

/** Gives each particle the velocity of the centre of mass of the members in its cell, along the chosen axes. */
function cellFlow(
  state: Configuration,
  system: System,
  members: Int32Array,
  { cells, count, axes }: { cells: Int32Array; count: number; axes: readonly Axis[] },
): Float64Array {
  const [masses, totals] = [massesOf(state, system), new Float64Array(count)];
  const flow = new Float64Array(3 * state.count);
  for (const index of members) totals[cells[index]] += masses[index];
  for (const axis of axes) {
    const momenta = new Float64Array(count);
    for (const index of members) momenta[cells[index]] += masses[index] * state.velocities[3 * index + axis];
    const speeds = momenta.map((momentum, cell) => momentum / (totals[cell] || 1));
    for (let index = 0; index < state.count; index++) flow[3 * index + axis] = speeds[cells[index]];
  }
  return flow;
}

/** Leaves out the motion of the group's centre of mass. */
export const comovingThermometer = (group: string): Thermometer => ({
  group,
  streaming: (state, system) => ({
    velocities: cellFlow(state, system, system.groups.indices(group), {
      cells: new Int32Array(state.count),
      count: 1,
      axes: AXES,
    }),
  }),
});

export interface RampOptions {
  /** The axis of the flow, and its speed at either end of the ramp. Beyond them it is level. */
  readonly flow: Axis;
  readonly speeds: readonly [number, number];
  /** The axis along which the speed changes, and the coordinates of the ends. */
  readonly gradient: Axis;
  readonly ends: readonly [number, number];
}

/** Leaves out a given linear flow. */
export function rampThermometer(group: string, { flow, speeds, gradient, ends }: RampOptions): Thermometer {
  const [[first, last], [from, to]] = [speeds, ends];
  if (from === to) throw new LamellaError(`the ramp starts and ends at ${from}`, 'Give two different coordinates.');
  return {
    group,
    streaming({ positions, count }) {
      const velocities = new Float64Array(3 * count);
      for (let at = 0; at < 3 * count; at += 3) {
        const share = Math.max(0, Math.min(1, (positions[at + gradient] - from) / (to - from)));
        velocities[at + flow] = first + share * (last - first);
      }
      return { velocities };
    },
  };
}

export interface ProfileOptions {
  /** The components of velocity whose mean is taken out. */
  readonly flows: Triple<boolean>;
  /** The number of cells along each edge of the box. */
  readonly cells: Triple<number>;
}

const flowingAxes = ({ flows }: ProfileOptions, box: Box): Axis[] => box.axes.filter((axis) => flows[axis]);

/** Cells are numbered with x fastest. */
function cellsOf(state: Configuration, counts: Triple<number>): Int32Array {
  const cells = new Int32Array(state.count);
  for (const axis of AXES.filter((each) => counts[each] > 1).reverse()) {
    const [fractions, count] = [fractionsAlong(state, axis), counts[axis]];
    for (let index = 0; index < cells.length; index++) {
      cells[index] = cells[index] * count + Math.max(0, Math.min(count - 1, Math.floor(fractions[index] * count)));
    }
  }
  return cells;
}

/** Leaves out the mean flow of each cell, which costs a degree of freedom (Evans and Morriss 1986). */
export function profileThermometer(group: string, options: ProfileOptions): Thermometer {
  const product = options.cells.reduce((total, along) => total * checkInteger('the number of bins', along, 1), 1);
  const count = checkInteger('the number of bins', product, 1, MAX_CELLS);
  const thermometer: Thermometer = {
    group,
    streaming(state, system) {
      const [members, axes] = [system.groups.indices(group), flowingAxes(options, state.box)];
      return {
        velocities: cellFlow(state, system, members, { cells: cellsOf(state, options.cells), count, axes }),
        freedoms: freedomsOf(thermometer, members.length, state.box) - axes.length * count,
      };
    },
  };
  return thermometer;
}

/** The number of particles and the temperature in each cell of a profile thermometer. */
export function profileTemperatures(
  thermometer: Thermometer,
  options: ProfileOptions,
  state: Configuration,
  system: System,
): Float64Array {
  const [members, cells] = [system.groups.indices(thermometer.group), cellsOf(state, options.cells)];
  const [velocities, masses] = [thermalVelocities(thermometer, state, system), system.inertias()];
  const rows = new Float64Array(2 * options.cells.reduce((a, b) => a * b));
  for (const index of members) {
    const speedSquared = velocities[3 * index] ** 2 + velocities[3 * index + 1] ** 2 + velocities[3 * index + 2] ** 2;
    rows[2 * cells[index]]++;
    rows[2 * cells[index] + 1] += masses[state.types[index] - 1] * speedSquared;
  }
  const perParticle = freedomsOf(thermometer, members.length, state.box) / members.length;
  const lost = flowingAxes(options, state.box).length;
  for (let at = 0; at < rows.length; at += 2) {
    const freedoms = perParticle * rows[at] - lost;
    rows[at + 1] = freedoms > 0 ? rows[at + 1] / (freedoms * system.units.boltzmann) : 0;
  }
  return rows;
}

/** Counts only the members that are in a region at the time. */
export function regionThermometer(group: string, region: Region): Thermometer {
  const thermometer: Thermometer = {
    group,
    streaming(state, system) {
      const [velocities, { positions, box }] = [state.velocities.slice(), state];
      const point: [number, number, number] = [0, 0, 0];
      const isMember = system.groups.test(group);
      let inside = 0;
      for (let index = 0; index < state.count; index++) {
        for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * index + axis];
        if (!region.contains(point)) continue;
        velocities.fill(0, 3 * index, 3 * index + 3);
        if (isMember(index)) inside++;
      }
      return { velocities, freedoms: freedomsOf(thermometer, inside, box) };
    },
  };
  return thermometer;
}
