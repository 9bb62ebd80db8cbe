import { checkInteger, LamellaError } from '../../errors.js';
import { isInteger } from '../../formats/numbers.js';
import { type ColumnFormats, formatter } from '../../formats/printf.js';
import { readInput } from '../measuring/reading.js';
import type { Session } from '../session.js';
import { ThermoStyle } from '../thermo-output.js';
import { QUANTITIES } from '../thermo-quantities.js';
import { parseRange, type Varying, type Words } from '../words.js';
import type { Action, Commands } from './command.js';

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

type Change = (style: ThermoStyle, session: Session) => unknown;

const LINES = ['one', 'multi', 'yaml'] as const;
const NAMES = [...QUANTITIES.keys()];

export const readInterval = (words: Words, least: number): Varying =>
  words.peek()?.startsWith('v_') ? words.varying('the interval') : words.integer('the interval', least);

/** The place of a column that is named by its quantity, by its number, or by a negative number from the end. */
function placeOf(word: string, { names }: ThermoStyle): number {
  if (names.includes(word)) return names.indexOf(word);
  if (!isInteger(word)) throw new LamellaError(`there is no column "${word}"`, `Use one of: ${names.join(' ')}.`);
  const number = Number(word);
  return checkInteger('the column', number < 0 ? names.length + 1 + number : number, 1, names.length) - 1;
}

function readColumnFormat(words: Words): Change {
  const target = words.peek() ?? '';
  if (['line', 'int', 'float', 'none'].includes(target)) {
    const change = readFormat(words, {});
    return (style) => (style.formats = target === 'none' ? {} : { ...style.formats, ...change });
  }
  const [column, format] = [words.next('what is formatted'), words.next('the format')];
  formatter(format);
  return (style) => {
    const isRange = /^\d*\*\d*$/.test(column);
    const numbers = isRange ? parseRange('the column', column, style.names.length) : [placeOf(column, style) + 1];
    const columns = { ...style.formats.columns, ...Object.fromEntries(numbers.map((number) => [number, format])) };
    style.formats = { ...style.formats, columns };
  };
}

function readHeading(words: Words): Change {
  if (words.take('default')) return ({ headings }) => headings.clear();
  const [column, heading] = [words.next('the column'), words.next('the heading')];
  return (style) =>
    heading === 'default'
      ? style.headings.delete(placeOf(column, style))
      : style.headings.set(placeOf(column, style), heading);
}

const useTemperature =
  (id: string): Change =>
  (style, { computes, log }) => {
    if (computes.thermometer(id).group !== 'all')
      log.warn(`the pressure now has the kinetic part of "${id}", whose group is not all`);
    style.temperature = id;
    computes.part(style.pressure, 'useTemperature', 'pressure')(id);
  };

const usePressure =
  (id: string): Change =>
  (style, { computes }) => {
    computes.part(id, 'useTemperature', 'pressure');
    style.pressure = id;
  };

function readModify(words: Words): Action {
  const changes: Change[] = [];
  const set = (values: Partial<ThermoStyle>): number => changes.push((style) => Object.assign(style, values));
  words.keywords({
    temp: () => changes.push(useTemperature(words.use('compute'))),
    press: () => changes.push(usePressure(words.use('compute'))),
    norm: () => set({ normalise: words.yesNo('norm') }),
    line: () => set({ line: words.choice('line', LINES) }),
    format: () => changes.push(readColumnFormat(words)),
    colname: () => changes.push(readHeading(words)),
    every: () => {
      const interval = readInterval(words, 0);
      changes.push((_, { thermo }) => (thermo.interval = interval));
    },
    flush: () => words.yesNo('flush'),
    lost: () => words.choice('lost', ['error', 'warn', 'ignore']),
    'lost/bond': () => words.choice('lost/bond', ['error', 'warn', 'ignore']),
    warn: () =>
      isInteger(words.peek() ?? '')
        ? words.integer('warn')
        : words.choice('warn', ['ignore', 'reset', 'default', 'always']),
    'triclinic/general': () => words.choice('triclinic/general', ['no']),
  });
  return (session) => {
    const { style } = session.thermo;
    for (const change of changes) change(style, session);
    style.modified ||= changes.length > 0;
  };
}

export const THERMO_COMMANDS: Commands = {
  thermo: {
    usage: 'INTERVAL | v_NAME',
    summary:
      'Prints a row on the multiples of a step, or on the steps that a variable names, and at both ends of a run.',
    read(words) {
      const interval = readInterval(words, 0);
      return ({ thermo }) => {
        thermo.interval = interval;
      };
    },
  },
  thermo_style: {
    usage: 'one | multi | yaml | custom QUANTITY...',
    summary: `Chooses the columns: c_ID, f_ID and v_NAME, with indices and wildcards, and \`${NAMES.join(' ')}\`.`,
    differs:
      '`nbuild` is the number of steps, since pairs are searched for on each. `ndanger`, `part` and `timeremain` are 0.',
    read(words) {
      const style = words.choice('the thermo style', [...LINES, 'custom']);
      const names: string[] = [];
      while (style === 'custom' && (names.length === 0 || !words.done)) names.push(readInput(words, NAMES));
      return ({ thermo, references, log }) => {
        const spelled = names.flatMap((word) =>
          QUANTITIES.has(word) ? word : references.sources([word], 'scalar').map(({ name }) => name),
        );
        if (thermo.style.modified) log.warn('thermo_style discards the thermo_modify settings before it');
        thermo.style = new ThermoStyle(style === 'custom' ? spelled : style);
      };
    },
  },
  thermo_modify: {
    usage:
      '[temp ID] [press ID] [norm yes|no] [line one|multi|yaml] [format line|int|float|COLUMN FORMAT] [format none] [colname COLUMN NAME] [colname default] [every v_NAME] [flush yes|no] [lost error|warn|ignore] [lost/bond error|warn|ignore] [warn ignore|reset|default|always|N]',
    summary: 'Changes the current thermo style.',
    differs: 'Every row is flushed, every warning is shown, and a lost particle always stops the run.',
    read: readModify,
  },
};
