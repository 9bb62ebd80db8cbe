/** From HyMD's files to a simulation. */
import { type HymdInput, readHymdInput } from '../formats/hymd-input.js';
import { type Force, Simulation, type SimulationOptions, type System } from '../library.js';
import { buildSystem } from './beads.js';
import { type Config, readConfig, type Warn } from './config.js';
import { forcesOf, type HymdTerm, rowsInUse } from './forces.js';
import { stagesOf, thermostatGroups } from './stages.js';
import { type Topology, topologyByNames } from './topology.js';
import { readTopologyFile } from './topology-file.js';

export interface ModelOptions {
  /** A topology file, which takes the place of the bonded rows of the configuration. */
  readonly topology?: string;
  readonly disabled?: readonly HymdTerm[];
}

export interface Model {
  readonly config: Config;
  readonly input: HymdInput;
  /** As the input file has it. */
  readonly system: System;
  readonly forces: readonly Force[];
  /** The types in each group of the thermostat. */
  readonly groups: readonly number[][];
}

function topologyOf(config: Config, input: HymdInput, path: string | undefined, warn: Warn): Topology {
  const lists = [config.bonds, config.angles, config.dihedrals];
  if (path === undefined) {
    for (const rows of lists) rowsInUse<unknown>(rows, input, warn);
    return topologyByNames(config, input, warn);
  }
  for (const [row] of lists) if (row) warn(row.entry.placed(`these rows have no effect beside the topology "${path}"`));
  return readTopologyFile(path, input, warn);
}

export async function readModel(
  configPath: string,
  inputPath: string,
  options: ModelOptions,
  warn: Warn,
): Promise<Model> {
  const [config, input] = [readConfig(configPath, warn), await readHymdInput(inputPath, warn)];
  const topology = topologyOf(config, input, options.topology, warn);
  const system = buildSystem(config, input, topology, warn);
  const forces = forcesOf({ config, input, topology, system, disabled: options.disabled ?? [], warn });
  return { config, input, system, forces, groups: thermostatGroups(config, input, warn) };
}

/** `system` is the model's own, or a later state of it. */
export function simulationOf(
  { config, forces, groups }: Model,
  system: System,
  seed: number,
  options: SimulationOptions,
): Simulation {
  const { timestep, innerSteps } = config;
  const isDivided = innerSteps > 1 && system.bonds.count + system.angles.count + system.dihedrals.count > 0;
  return new Simulation(system, {
    ...{ ...options, forces, timestep, stages: stagesOf(config, groups, system, seed) },
    substeps: isDivided ? { factors: [innerSteps], levels: { bond: 0, angle: 0, dihedral: 0 } } : undefined,
  });
}
