import { LamellaError } from '../../errors.js';
import { Words } from '../words.js';
import { BUILDING_COMMANDS } from './building.js';
import type { Command, DirectCommand } from './command.js';
import { DYNAMICS_COMMANDS } from './dynamics.js';
import { FILE_COMMANDS } from './files.js';
import { FIX_COMMANDS } from './fixes.js';
import { FORCE_COMMANDS } from './forces.js';
import { HINT_COMMANDS } from './hints.js';
import { LANGUAGE_COMMANDS } from './language.js';
import { MEASURING_COMMANDS } from './measuring.js';

const inTwoParts = (command: Command | DirectCommand): Command =>
  'read' in command
    ? command
    : {
        usage: command.usage,
        summary: '',
        read(words) {
          const own = new Words(words.rest(), words.usage);
          return async (session) => {
            await command.run(own, session);
            own.end();
          };
        },
      };

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command | DirectCommand>({
    ...LANGUAGE_COMMANDS,
    ...BUILDING_COMMANDS,
    ...FORCE_COMMANDS,
    ...FIX_COMMANDS,
    ...DYNAMICS_COMMANDS,
    ...MEASURING_COMMANDS,
    ...FILE_COMMANDS,
    ...HINT_COMMANDS,
  }).map(([name, command]) => [name, inTwoParts(command)]),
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
