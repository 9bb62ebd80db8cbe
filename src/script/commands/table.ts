import { LamellaError } from '../../errors.js';
import { suggesting } from '../nearest.js';
import { refusalOf } from '../unsupported.js';
import { BUILDING_COMMANDS } from './building.js';
import { CALIBRATION_COMMANDS } from './calibrate.js';
import type { Command } from './command.js';
import { DYNAMICS_COMMANDS } from './dynamics.js';
import { FILE_COMMANDS } from './files.js';
import { FIX_COMMANDS } from './fixes.js';
import { FLOW_COMMANDS } from './flow.js';
import { FORCE_COMMANDS } from './forces.js';
import { HINT_COMMANDS } from './hints.js';
import { LANGUAGE_COMMANDS } from './language.js';
import { MEASURING_COMMANDS } from './measuring.js';
import { MINIMISE_COMMANDS } from './minimise.js';
import { RESTART_COMMANDS } from './restarts.js';

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries({
    ...LANGUAGE_COMMANDS,
    ...FLOW_COMMANDS,
    ...BUILDING_COMMANDS,
    ...FORCE_COMMANDS,
    ...FIX_COMMANDS,
    ...DYNAMICS_COMMANDS,
    ...CALIBRATION_COMMANDS,
    ...MINIMISE_COMMANDS,
    ...RESTART_COMMANDS,
    ...MEASURING_COMMANDS,
    ...FILE_COMMANDS,
    ...HINT_COMMANDS,
  }),
);

export function findCommand(name: string): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  const remedy =
    suggesting(name, COMMANDS.keys(), '') || `Lamella runs these commands: ${[...COMMANDS.keys()].sort().join(' ')}.`;
  throw refusalOf('command', name) ?? new LamellaError(`unknown command "${name}"`, remedy);
}
