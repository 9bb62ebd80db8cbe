import { LamellaError } from '../../errors.js';
import { saveLines } from '../../formats/text.js';
import { currentHost, type FileMode } from '../../host/host.js';
import { substitute } from '../lexer.js';
import { ECHOES } from '../log.js';
import type { DirectCommands } from './command.js';

export const LANGUAGE_COMMANDS: DirectCommands = {
  variable: {
    usage: 'NAME index VALUE... | string TEXT | equal FORMULA | delete (a formula with spaces needs quotes)',
    run(words, { variables }) {
      const name = words.next('the name');
      const style = words.choice('the variable style', ['index', 'string', 'equal', 'delete']);
      if (style === 'delete') return variables.delete(name);
      const text = style === 'index' ? words.list('the value')[0] : words.next('the value');
      variables.define(name, style, style === 'string' ? substitute(text, variables, { insideQuotes: true }) : text);
    },
  },
  print: {
    usage: '"TEXT" [file NAME | append NAME] [screen yes|no]',
    run(words, { log, variables }) {
      const text = substitute(words.next('the text'), variables, { insideQuotes: true });
      const files: [string, FileMode][] = [];
      let onScreen = true;
      words.keywords({
        file: () => files.push([words.next('the file name'), 'truncate']),
        append: () => files.push([words.next('the file name'), 'append']),
        screen: () => (onScreen = words.yesNo('screen')),
      });
      if (onScreen) log.print(text);
      for (const [path, mode] of files) saveLines(path, mode, [text]);
    },
  },
  echo: {
    usage: ECHOES.join('|'),
    run(words, { log }) {
      log.echo = words.choice('the echo style', ECHOES);
    },
  },
  log: {
    usage: 'FILE|none [append]',
    run(words, { log, scriptName }) {
      const [path, append] = [words.next('the file name'), words.take('append')];
      words.end();
      if (currentHost().isSameFile(path, scriptName)) {
        throw new LamellaError(`the log would overwrite the script "${path}"`, 'Give it another name.');
      }
      if (path === 'none') log.close();
      else log.open(path, append);
    },
  },
  shell: {
    usage: 'COMMAND...',
    run(words, { options }) {
      if (options.shell) return options.shell(words.list('the command'));
      throw new LamellaError('the script wants to run a shell command', 'If you trust it, start with --allow-shell.');
    },
  },
};
