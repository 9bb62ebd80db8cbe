/** HyMD's integrator, thermostat and barostat as stages of the library. */
import type { HymdInput } from '../formats/hymd-input.js';
import * as lamella from '../library.js';
import { suggesting } from '../script/nearest.js';
import type { Barostat, Config, Warn } from './config.js';

/** In bar: that of water, as in HyMD. */
const MODULUS = 1 / 4.6e-5;
/** A system has room for 32 groups, and two are taken by all and by the stress. */
const MAX_GROUPS = 30;

/** The types, from 1, in each group of the thermostat. */
export function thermostatGroups(
  { groups, entries, temperature }: Config,
  { names, path }: HymdInput,
  warn: Warn,
): number[][] {
  const [entry, seen] = [entries.get('thermostat_coupling_groups'), new Set<string>()];
  if (temperature === undefined) return [];
  if (!entry || groups.every((group) => group.names.length === 0)) return [names.map((_, type) => type + 1)];
  if (groups.length > MAX_GROUPS) throw entry.error(`there are ${groups.length} groups`, `The limit is ${MAX_GROUPS}.`);
  const types = groups.map((group) =>
    group.names.flatMap((name) => {
      if (seen.has(name)) throw group.entry.error(`"${name}" is in the groups twice`, 'Name each bead once.');
      seen.add(name);
      if (names.includes(name)) return names.indexOf(name) + 1;
      warn(
        group.entry.placed(
          `"${path}" has no bead "${name}". ${suggesting(name, names, `Its beads are ${names.join(', ')}`)}`,
        ),
      );
      return [];
    }),
  );
  const left = names.filter((name) => !seen.has(name));
  if (left.length > 0) throw entry.error(`no group of the thermostat holds ${left.join(', ')}`, 'Name each bead once.');
  return types.filter(({ length }) => length > 0);
}

export function groupOfTypes(system: lamella.System, name: string, types: readonly number[]): string {
  system.groups.set(name, (index) => types.includes(system.particles.types[index]));
  return name;
}

function barostatStage(
  barostat: Barostat,
  { coupleEvery: every, temperature = 0 }: Config,
  seed: number,
): lamella.IntegratorStage {
  const { isotropic, damping } = barostat;
  const [x, z] = [barostat.lateral, barostat.normal].map((pressure) =>
    pressure === undefined ? undefined : { pressure, damping },
  );
  const couple = isotropic ? 'xyz' : x ? 'xy' : 'none';
  const options = { x, y: x, z, couple, modulus: MODULUS, every, fixedPoint: [0, 0, 0] } as const;
  return barostat.method === 'scr'
    ? lamella.cellRescaling({ ...options, temperature, seed })
    : lamella.berendsenBarostat(options);
}

/** Adds the groups to the system. */
export function stagesOf(
  config: Config,
  groups: readonly number[][],
  system: lamella.System,
  seed: number,
): lamella.IntegratorStage[] {
  const { temperature = 0, tau: damping, coupleEvery: every, barostat, stopDriftEvery } = config;
  const thermostats = groups.map((types, place) => {
    const group = groupOfTypes(system, `bath ${place + 1}`, types);
    // A lone bead has no motion about its centre.
    const motion =
      system.groups.indices(group).length > 1 ? { comoving: true } : { thermometer: { group, constraints: 0 } };
    return lamella.csvrThermostat({ group, temperature, damping, every, seed, ...motion });
  });
  return [
    lamella.velocityVerlet(),
    ...thermostats,
    ...(stopDriftEvery ? [lamella.holdMomentum({ every: stopDriftEvery })] : []),
    ...(barostat ? [barostatStage(barostat, config, seed)] : []),
  ];
}
