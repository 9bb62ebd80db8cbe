import { isInteger } from '../../formats/numbers.js';
import { type ColumnFormats, formatter } from '../../formats/printf.js';
import { thermoKeywords } from '../thermo-keywords.js';
import { ThermoTable } from '../thermo-table.js';
import type { Words } from '../words.js';
import type { DirectCommands } from './command.js';

/** Reads the values of a "format" keyword, and returns the formats with that change. */
export function readFormat(words: Words, formats: ColumnFormats): ColumnFormats {
  const target = isInteger(words.peek() ?? '')
    ? words.integer('the column', 1)
    : words.choice('what is formatted', ['line', 'int', 'float', 'none']);
  if (target === 'none') return {};
  const format = words.next('the format');
  for (const part of target === 'line' ? format.trim().split(/\s+/) : [format]) formatter(part);
  return typeof target === 'number'
    ? { ...formats, columns: { ...formats.columns, [target]: format } }
    : { ...formats, [target]: format };
}

export const THERMO_COMMANDS: DirectCommands = {
  thermo: {
    usage: 'INTERVAL',
    run(words, session) {
      session.thermo.interval = words.integer('the interval');
    },
  },
  thermo_style: {
    usage: 'one | custom QUANTITIES...',
    run(words, session) {
      const custom = words.choice('the thermo style', ['one', 'custom']) === 'custom';
      const { normalise, formats } = session.thermo.table;
      if (normalise !== undefined || Object.keys(formats).length > 0) {
        session.log.warn('thermo_style discards the thermo_modify settings before it');
      }
      session.thermo.table = new ThermoTable(
        custom ? words.list('a quantity').flatMap((name) => thermoKeywords(name, session)) : undefined,
      );
    },
  },
  thermo_modify: {
    usage: '[norm yes|no] [format line|int|float|COLUMN FORMAT] [flush yes|no]',
    run(words, { thermo: { table: thermoTable } }) {
      words.keywords({
        norm: () => (thermoTable.normalise = words.yesNo('norm')),
        format: () => (thermoTable.formats = readFormat(words, thermoTable.formats)),
        line: () => words.choice('line', ['one']),
        // Every line is flushed, and a lost particle always stops the run.
        flush: () => words.yesNo('flush'),
        lost: () => words.choice('lost', ['error', 'warn', 'ignore']),
        'lost/bond': () => words.choice('lost/bond', ['error', 'warn', 'ignore']),
      });
    },
  },
};
