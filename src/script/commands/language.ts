/** Variables, text output and the shell. */
import { LamellaError } from '../../errors.js';
import { saveLines } from '../../formats/text.js';
import type { FileMode } from '../../host/host.js';
import { ECHOES } from '../log.js';
import { type Definition, VARIABLE_STYLES } from '../variable-styles.js';
import { keysOf, type Words } from '../words.js';
import type { Commands } from './command.js';

export function readVariable(words: Words): [name: string, definition: Definition | undefined] {
  const name = words.define('variable');
  const style = words.choice('the variable style', keysOf(VARIABLE_STYLES));
  const { usage, read } = VARIABLE_STYLES[style];
  words.usage = `variable NAME ${style} ${usage}${usage === 'TEXT' ? ' (with spaces, it needs quotes)' : ''}`;
  return [name, read(words)];
}

export const shellRefusal = (program: string): LamellaError =>
  new LamellaError(
    `the script wants to run the shell command "${program}"`,
    'If you trust it, start with --allow-shell.',
  );

export const LANGUAGE_COMMANDS: Commands = {
  variable: {
    usage: 'NAME STYLE ...',
    summary: 'Defines a variable.',
    styles: VARIABLE_STYLES,
    read(words) {
      const [name, definition] = readVariable(words);
      return async ({ variables }) => {
        if (!definition) variables.delete(name);
        else if (definition.style !== 'string') variables.define(name, definition);
        else variables.define(name, { style: 'string', text: await variables.expand(definition.text) });
      };
    },
  },
  print: {
    usage: '"TEXT" [file NAME | append NAME] [screen yes|no] [universe yes|no]',
    summary: 'Prints a line, with variables replaced.',
    read(words) {
      const template = words.next('the text');
      const files: [string, FileMode][] = [];
      let onScreen = true;
      words.keywords({
        file: () => files.push([words.next('the file name'), 'truncate']),
        append: () => files.push([words.next('the file name'), 'append']),
        screen: () => (onScreen = words.yesNo('screen')),
        universe: () => words.yesNo('universe'),
      });
      return async ({ log, variables }) => {
        const text = await variables.expand(template);
        if (onScreen) log.print(text);
        for (const [path, mode] of files) saveLines(path, mode, [text]);
      };
    },
  },
  echo: {
    usage: ECHOES.join('|'),
    summary: 'Says where commands are repeated.',
    read(words) {
      const echo = words.choice('the echo style', ECHOES);
      return ({ log }) => {
        log.echo = echo;
      };
    },
  },
  log: {
    usage: 'FILE|none [append]',
    summary: 'Closes the log, and opens another.',
    read(words) {
      const [path, append] = [words.next('the file name'), words.take('append')];
      return ({ log, interpreter }) => {
        if (path === 'none') return log.close();
        if (!interpreter.isReading(path)) return log.open(path, append);
        throw new LamellaError(`the log would overwrite the script "${path}"`, 'Give it another name.');
      };
    },
  },
  shell: {
    usage:
      'cd FOLDER | mkdir FOLDER... | mv OLD NEW | rm [-f] FILE... | rmdir FOLDER... | putenv NAME=VALUE... | COMMAND...',
    summary: 'Works on files, or runs a program.',
    differs: 'A program needs `--allow-shell`. If a program or `cd` fails, the script stops.',
    read(words) {
      const command = words.list('the command');
      return ({ options, log }) => {
        if (!options.shell) throw shellRefusal(command[0]);
        return options.shell(command, (message) => log.warn(message));
      };
    },
  },
  info: {
    usage: '[CATEGORY...]',
    summary: 'Accepted.',
    differs: 'It prints nothing, and writes no file.',
    read(words) {
      words.rest();
      return () => undefined;
    },
  },
  timer: {
    usage: '[off|loop|normal|full] [sync|nosync] [timeout off] [every N]',
    summary: 'Accepted.',
    differs: 'A time limit is refused: send SIGTERM to end a run on a whole step.',
    read(words) {
      const details = ['off', 'loop', 'normal', 'full', 'sync', 'nosync'];
      words.keywords({
        ...Object.fromEntries(details.map((detail) => [detail, () => undefined])),
        every: () => words.integer('every', 1),
        timeout() {
          if (['off', 'unlimited', '-1'].includes(words.next('the time limit'))) return;
          throw new LamellaError(
            'Lamella has no time limit of its own',
            'Remove it. SIGTERM, as from "timeout 2h lamella ...", ends a run on a whole step.',
          );
        },
      });
      return () => undefined;
    },
  },
};
