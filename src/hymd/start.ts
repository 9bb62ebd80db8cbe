/** Where a run begins: at the input file, at a checkpoint, or at the last frame of a trajectory. */
import { checkInteger, LamellaError } from '../errors.js';
import { unpacking } from '../formats/checkpoint.js';
import { isHdf5 } from '../formats/h5md-reader.js';
import { readLastState, type TrajectoryMark } from '../formats/hymd-trajectory.js';
import { currentHost } from '../host/host.js';
import {
  Box,
  type Precision,
  readCheckpoint,
  removeDrift,
  type Saved,
  type Simulation,
  type SimulationOptions,
  type System,
} from '../library.js';
import { heatUp } from './beads.js';
import { type Model, simulationOf } from './model.js';

/** What a checkpoint of such a run holds beside the simulation. The names of its parts are the file format. */
export type SavedRun = {
  readonly version: typeof SAVED_RUN_VERSION;
  readonly seed: number;
  readonly precision: Precision;
  /** The thermostats' work is `workOffset` less the `coupling` of the stages. */
  readonly workOffset: number;
  readonly coupling: number;
  readonly baseline: number;
  readonly trajectory: TrajectoryMark;
  readonly stress?: { readonly every: number; readonly blockSteps: number; readonly state: Saved };
};

export const SAVED_RUN_VERSION = 1;

export interface Start extends Pick<SavedRun, 'seed' | 'workOffset' | 'baseline' | 'stress'> {
  readonly simulation: Simulation;
  /** Of the run that this one carries on. */
  readonly trajectory?: TrajectoryMark;
}

export interface StartOptions extends SimulationOptions {
  readonly seed?: number;
  readonly resume?: string;
  onWarning(message: string): void;
}

const SEEDS = 2 ** 31 - 2;
/** HyMD's seeds start at 0, and have no upper end. */
const streamOf = (seed: number): number => (checkInteger('the seed', seed, 0) % SEEDS) + 1;
const anySeed = (): number => Math.floor(Math.random() * SEEDS);

const haveSameNumbers = (a: ArrayLike<number>, b: Float64Array | Int32Array): boolean =>
  a.length === b.length && b.every((value, at) => value === a[at]);

async function fromInput(model: Model, options: StartOptions): Promise<Start> {
  const [{ system, config }, { seed = anySeed() }] = [model, options];
  if (config.startTemperature) heatUp(system, config.startTemperature, streamOf(seed));
  else if (config.stopDriftEvery) removeDrift(system);
  const simulation = simulationOf(model, system, streamOf(seed), options);
  return { simulation, seed, workOffset: 0, baseline: (await simulation.thermo()).totalEnergy };
}

async function fromTrajectory(path: string, model: Model, options: StartOptions): Promise<Start> {
  const [{ system, config }, { seed = anySeed() }] = [model, options];
  const state = await readLastState(path, system.particles.count);
  const [{ step, time, thermostatWork }, temperature] = [state, config.temperature ?? config.startTemperature];
  if (!haveSameNumbers(state.species, model.input.types)) throw otherSystem(path, 'types of bead');
  system.box = new Box({ hi: state.lengths });
  system.particles.positions.set(state.positions);
  system.particles.images.fill(0);
  system.wrapParticles();
  if (state.velocities) system.particles.velocities.set(state.velocities);
  else if (temperature) {
    heatUp(system, temperature, streamOf(seed));
    options.onWarning(`"${path}" has no velocities, so new ones were drawn at ${temperature} K`);
  } else throw new LamellaError(`"${path}" has no velocities`, 'Give start_temperature, or resume from a checkpoint.');
  const simulation = simulationOf(model, system, streamOf(seed), options);
  // The same seed must not bring back the noise of the first steps.
  simulation.restore({ step, epoch: { step, time, timestep: config.timestep }, noiseCounter: step });
  const baseline = (await simulation.thermo()).totalEnergy - thermostatWork;
  const trajectory = { frames: state.frames, step, totalEnergy: state.totalEnergy };
  return { simulation, seed, workOffset: thermostatWork, baseline, trajectory };
}

const otherSystem = (path: string, what: string): LamellaError =>
  new LamellaError(
    `"${path}" has other ${what} than these files give`,
    'Name the files that its run began with. To change the bonded terms or the charges, resume from sim.H5.',
  );

function checkSameSystem(path: string, stored: System, wanted: System): void {
  if (!haveSameNumbers(stored.particles.types, wanted.particles.types)) throw otherSystem(path, 'beads');
  if (!haveSameNumbers(stored.particles.charges, wanted.particles.charges)) throw otherSystem(path, 'charges');
  for (const kind of ['bonds', 'angles', 'dihedrals'] as const) {
    const isSame = (['types', 'members'] as const).every((part) =>
      haveSameNumbers(stored[kind][part], wanted[kind][part]),
    );
    if (!isSame) throw otherSystem(path, kind);
  }
}

async function fromCheckpoint(path: string, model: Model, options: StartOptions): Promise<Start> {
  const { system, resume, hymd } = await readCheckpoint(path);
  const saved = hymd as SavedRun | undefined;
  if (!saved) throw new LamellaError(`"${path}" is not the checkpoint of a run of HyMD's files`, 'Name a sim.restart.');
  if (saved.version > SAVED_RUN_VERSION) throw new LamellaError(`"${path}" is from a later version`, 'Update Lamella.');
  checkSameSystem(path, system, model.system);
  for (let type = 1; type <= system.typeCount; type++) system.setMass(type, model.config.mass);
  system.dielectric = model.system.dielectric;
  const { seed = saved.seed, precision = saved.precision } = options;
  const stream = options.seed === undefined ? unpacking(path, () => streamOf(seed)) : streamOf(seed);
  const simulation = simulationOf(model, system, stream, { ...options, precision });
  resume(simulation);
  simulation.timestep = model.config.timestep;
  // Thermostats that are gone have taken their part of the work with them.
  const workOffset = saved.workOffset + (((await simulation.thermo()).coupling ?? 0) - saved.coupling);
  return { ...saved, simulation, seed, workOffset };
}

/** The simulation is set up, so its faults have shown. */
export async function startOf(model: Model, options: StartOptions): Promise<Start> {
  const { resume: path } = options;
  if (path === undefined) return fromInput(model, options);
  const [firstBytes = new Uint8Array()] = currentHost().readBlocks(path);
  const start = await (isHdf5(firstBytes) ? fromTrajectory : fromCheckpoint)(path, model, options);
  const [{ step }, { steps }] = [start.simulation, model.config];
  if (step < steps) return start;
  start.simulation.close();
  throw new LamellaError(
    `"${path}" is at step ${step}, and n_steps is ${steps}`,
    'Raise n_steps: it counts from the first run.',
  );
}
