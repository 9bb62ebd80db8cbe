import { LamellaError } from '../../errors.js';
import type { Command } from './command.js';
import { COMPUTE_COMMANDS } from './computes.js';
import { DATA_COMMANDS } from './data.js';
import { DUMP_COMMANDS } from './dumps.js';
import { DYNAMICS_COMMANDS } from './dynamics.js';
import { FIX_COMMANDS } from './fixes.js';
import { FORCE_COMMANDS } from './forces.js';
import { GEOMETRY_COMMANDS } from './geometry.js';
import { GROUP_COMMANDS } from './groups.js';
import { HINT_COMMANDS } from './hints.js';
import { LANGUAGE_COMMANDS } from './language.js';
import { PARTICLE_COMMANDS } from './particles.js';
import { RERUN_COMMANDS } from './rerun.js';
import { THERMO_COMMANDS } from './thermo.js';

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({
    ...LANGUAGE_COMMANDS,
    ...GEOMETRY_COMMANDS,
    ...PARTICLE_COMMANDS,
    ...GROUP_COMMANDS,
    ...DATA_COMMANDS,
    ...FORCE_COMMANDS,
    ...FIX_COMMANDS,
    ...COMPUTE_COMMANDS,
    ...DYNAMICS_COMMANDS,
    ...RERUN_COMMANDS,
    ...THERMO_COMMANDS,
    ...DUMP_COMMANDS,
    ...HINT_COMMANDS,
  }),
);

export function findCommand(name: string): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  const names = [...COMMANDS.keys()].sort();
  const similar = names.find((known) => isOneSlipFrom(name.toLowerCase(), known));
  throw new LamellaError(
    `unknown command "${name}"`,
    similar ? `Did you mean "${similar}"?` : `Lamella runs these commands: ${names.join(' ')}.`,
  );
}

/** Whether a letter was added, dropped or changed, or two were swapped. */
function isOneSlipFrom(typed: string, known: string): boolean {
  let same = 0;
  while (same < known.length && typed[same] === known[same]) same++;
  const [a, b] = [typed.slice(same), known.slice(same)];
  return a.slice(1) === b || a === b.slice(1) || a.slice(1) === b.slice(1) || a === `${b[1]}${b[0]}${b.slice(2)}`;
}
