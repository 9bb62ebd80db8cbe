/** Commands that decide which line comes next. */
import { LamellaError } from '../../errors.js';
import { holds } from '../formulas/condition.js';
import { Script } from '../source.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';

export interface Branch {
  /** None for else. */
  readonly condition?: string;
  readonly commands: readonly string[];
}

export function readBranches(words: Words): Branch[] {
  const branch = (condition?: string): Branch => {
    const commands: string[] = [];
    while (!words.done && words.peek() !== 'elif' && words.peek() !== 'else') commands.push(words.next('a command'));
    if (commands.length > 0) return { condition, commands };
    throw new LamellaError('a branch has no command', `Write: ${words.usage}`);
  };
  const first = words.next('the condition');
  if (!words.take('then')) throw new LamellaError('"then" must follow the condition', `Write: ${words.usage}`);
  const branches = [branch(first)];
  while (words.take('elif')) branches.push(branch(words.next('the condition')));
  if (words.take('else')) branches.push(branch());
  return branches;
}

export const readJump = (words: Words): [path: string, label: string | undefined] => [
  words.next('the file name'),
  words.done ? undefined : words.next('the label'),
];

export const FLOW_COMMANDS: Commands = {
  if: {
    usage: '"CONDITION" then "COMMAND"... [elif "CONDITION" "COMMAND"...]... [else "COMMAND"...]',
    summary: 'Carries out the commands of the first branch whose condition holds.',
    read(words) {
      const branches = readBranches(words);
      return async ({ variables, interpreter }) => {
        for (const { condition, commands } of branches) {
          if (condition !== undefined && !holds(await variables.expand(condition))) continue;
          for (const command of commands) await interpreter.execute(command);
          return;
        }
      };
    },
  },
  jump: {
    usage: 'FILE|SELF [LABEL]',
    summary: 'Goes on at a label, or at the start of a file. The first jump after a variable has run out is skipped.',
    differs: 'SELF also works on standard input. A script that jumps to itself is not read again.',
    read(words) {
      const [path, label] = readJump(words);
      return ({ interpreter }) => interpreter.jump(path, label);
    },
  },
  label: {
    usage: 'NAME',
    summary: 'Marks a place to jump to.',
    read(words) {
      words.next('the label');
      return () => undefined;
    },
  },
  next: {
    usage: 'VARIABLE...',
    summary: 'Gives variables their next values, and removes those that have none.',
    read(words) {
      const names = words.list('the variable');
      return ({ variables, interpreter }) => {
        for (const name of names) if (!variables.advance(name)) interpreter.skipsJump = true;
      };
    },
  },
  include: {
    usage: 'FILE',
    summary: 'Carries out another script, and comes back.',
    read(words) {
      const path = words.next('the file name');
      return async ({ variables, interpreter }) => interpreter.include(Script.read(await variables.expand(path)));
    },
  },
  clear: {
    usage: '',
    summary: 'Starts afresh. Variables, the log, echo and the working folder stay.',
    read:
      () =>
      ({ interpreter }) =>
        interpreter.clear(),
  },
  quit: {
    usage: '[STATUS]',
    summary: 'Ends the script, with an exit status.',
    read(words) {
      const status = words.done ? 0 : words.integer('the exit status', -255, 255);
      return ({ interpreter }) => {
        interpreter.status = status;
      };
    },
  },
};
