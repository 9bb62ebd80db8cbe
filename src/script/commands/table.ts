import { LamellaError } from '../../errors.js';
import { suggesting } from '../nearest.js';
import { refusalOf } from '../unsupported.js';
import { Words } from '../words.js';
import { BUILDING_COMMANDS } from './building.js';
import type { Command, DirectCommand } from './command.js';
import { DYNAMICS_COMMANDS } from './dynamics.js';
import { FILE_COMMANDS } from './files.js';
import { FIX_COMMANDS } from './fixes.js';
import { FLOW_COMMANDS } from './flow.js';
import { FORCE_COMMANDS } from './forces.js';
import { HINT_COMMANDS } from './hints.js';
import { LANGUAGE_COMMANDS } from './language.js';
import { MEASURING_COMMANDS } from './measuring.js';

const inTwoParts = (command: Command | DirectCommand, name: string): Command =>
  'read' in command
    ? command
    : {
        usage: command.usage,
        summary: '',
        read(words) {
          const own = new Words(
            [...(name === 'region' || name === 'dump' ? [words.define(name)] : []), ...words.rest()],
            words.usage,
          );
          return async (session) => {
            await command.run(own, session);
            own.end();
          };
        },
      };

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command | DirectCommand>({
    ...LANGUAGE_COMMANDS,
    ...FLOW_COMMANDS,
    ...BUILDING_COMMANDS,
    ...FORCE_COMMANDS,
    ...FIX_COMMANDS,
    ...DYNAMICS_COMMANDS,
    ...MEASURING_COMMANDS,
    ...FILE_COMMANDS,
    ...HINT_COMMANDS,
  }).map(([name, command]) => [name, inTwoParts(command, name)]),
);

export function findCommand(name: string): Command {
  const command = COMMANDS.get(name);
  if (command) return command;
  const remedy =
    suggesting(name, COMMANDS.keys(), '') || `Lamella runs these commands: ${[...COMMANDS.keys()].sort().join(' ')}.`;
  throw refusalOf('command', name) ?? new LamellaError(`unknown command "${name}"`, remedy);
}
