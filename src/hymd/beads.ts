/** The system that HyMD's files describe, and its starting velocities. */
import { LamellaError } from '../errors.js';
import type { HymdInput } from '../formats/hymd-input.js';
import { Box, drawVelocities, type Point, System, UNITS } from '../library.js';
import type { Config, Warn } from './config.js';
import type { Topology } from './topology.js';

/** In nm. */
const BOX_TOLERANCE = 0.009;

function boxLengths({ box: stated, entries, path }: Config, input: HymdInput, warn: Warn): Point {
  const [{ box }, entry] = [input, entries.get('box_size')];
  const lengths = box?.overrides ? box.lengths : (stated ?? box?.lengths);
  if (!lengths) throw new LamellaError(`neither "${path}" nor "${input.path}" has a box`, 'Give box_size.');
  if (!entry || !box || stated?.every((length, axis) => Math.abs(length - box.lengths[axis]) <= BOX_TOLERANCE))
    return lengths;
  const problem = `box_size differs from the box of "${input.path}", [${box.lengths.join(', ')}]`;
  if (!box.overrides) throw entry.error(problem, 'Correct it, or remove it.');
  warn(entry.placed(`${problem}, which is used`));
  return lengths;
}

export function buildSystem(config: Config, input: HymdInput, topology: Topology, warn: Warn): System {
  const system = new System({
    box: new Box({ hi: boxLengths(config, input, warn) }),
    units: UNITS['nm-ps-bar'],
    particleTypes: input.names.length,
    bondTypes: topology.bonds.coefficients.length,
    angleTypes: topology.angles.coefficients.length,
    dihedralTypes: topology.dihedrals.coefficients.length,
  });
  const { positions, velocities, charges } = input;
  const [types, molecules] = [input.types.map((type) => type + 1), input.molecules?.map((molecule) => molecule + 1)];
  system.particles.append({ types, molecules, positions, velocities, charges });
  system.wrapParticles();
  for (const kind of ['bonds', 'angles', 'dihedrals'] as const)
    system[kind].append(topology[kind].types, topology[kind].members);
  for (const type of input.names.keys()) system.setMass(type + 1, config.mass);
  system.dielectric = config.dielectric ?? 1;
  const stated = config.entries.get('n_particles');
  if (stated && stated.value !== types.length)
    warn(stated.placed(`n_particles differs from the ${types.length} beads of "${input.path}", which are used`));
  return system;
}

/** As in HyMD, the kinetic energy is then exactly 3 N kT / 2. */
export function heatUp(system: System, temperature: number, seed: number): void {
  drawVelocities(system, {
    temperature,
    seed,
    distribution: 'gaussian',
    thermometer: { group: 'all', constraints: 0 },
  });
}
