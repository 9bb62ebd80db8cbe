/** The keywords of dump_modify. */
import { checkInteger, LamellaError } from '../../errors.js';
import { dumpColumn } from '../../formats/dump-columns.js';
import { isInteger } from '../../formats/numbers.js';
import { parseFormat, splitLineFormat } from '../../formats/printf.js';
import type { ColumnFormats, Frame, TrajectoryOptions } from '../../library.js';
import type { DumpSettings, ParticleFilter } from '../dumps.js';
import type { Session } from '../session.js';
import { byId, keysOf, type Words } from '../words.js';
import { atomColumns, readColumn } from './dump-styles.js';

export type DumpChange = (dump: DumpSettings, session: Session) => void;

export const DUMP_KEYWORDS_USAGE =
  '[every N|v_NAME] [first yes|no] [delay STEP] [skip v_NAME] [append yes|no] [pad N] [maxfiles N] ' +
  '[region ID|none] [thresh none|COLUMN OPERATOR VALUE|LAST] [sort id|off|COLUMN] [element NAME...] ' +
  '[label NAME] [types numeric|labels] [format line|int|float|COLUMN FORMAT|none] [colname COLUMN NAME|default] ' +
  '[header|time|units|scale|image|unwrap yes|no] [flush|buffer|pbc|balance yes|no] [compression_level|nfile|fileper N]';

const OPERATORS: Readonly<Record<string, (a: number, b: number) => boolean>> = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '|^': (a, b) => (a === 0) !== (b === 0),
};

const PICTURE_KEYWORDS = 'acolor adiam amap backcolor bcolor bdiam bitrate boxcolor color framerate gmap'.split(' ');
const TABLES = ['atom', 'custom', 'local'];
const OF_PARTICLES = ['atom', 'custom', 'xyz', 'dcd', 'h5md'];

const set =
  (
    change: Partial<TrajectoryOptions> | ((dump: DumpSettings, session: Session) => Partial<TrajectoryOptions>),
  ): DumpChange =>
  (dump, session) => {
    dump.options = { ...dump.options, ...(typeof change === 'function' ? change(dump, session) : change) };
  };

const namesOf = ({ options }: DumpSettings): string[] =>
  options.columns?.map((column) => (typeof column === 'string' ? column : column.name)) ?? ['element', 'x', 'y', 'z'];

/** From 1. A column is named by its title, by its number, or by a negative number from the end. */
function numberOf(word: string, dump: DumpSettings): number {
  const names = namesOf(dump);
  if (names.includes(word)) return names.indexOf(word) + 1;
  if (!isInteger(word)) throw new LamellaError(`there is no column "${word}"`, `Use one of: ${names.join(' ')}.`);
  return checkInteger('the column', Number(word) + (Number(word) < 0 ? names.length + 1 : 0), 1, names.length);
}

function readVariable(words: Words, what: string): (session: Session) => (frame: Frame) => Promise<number> {
  const value = words.varying(what);
  if (typeof value === 'number') throw new LamellaError(`${what} is ${value}`, 'Give a variable, as v_NAME.');
  return ({ references }) => references.scalar(`v_${value.variable}`).value;
}

function readEvery(words: Words): DumpChange {
  if (!words.peek()?.startsWith('v_')) return set({ every: words.integer('the interval', 1) });
  const variable = readVariable(words, 'the next step');
  return set((_, session) => ({ every: variable(session) }));
}

function readSkip(words: Words): DumpChange {
  const variable = readVariable(words, 'skip');
  return set((_, session) => ({ skip: async (frame) => (await variable(session)(frame)) !== 0 }));
}

function readRegion(words: Words): DumpChange {
  const id = words.take('none') ? undefined : words.use('region');
  return (dump, { layout }) => {
    dump.region = undefined;
    if (id === undefined) return;
    byId('region', layout.regions, id);
    dump.region = async (frame) => {
      const [region, { positions }] = [await layout.regionAt(id, frame), await frame.snapshot()];
      return (index) => region.contains([positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]]);
    };
  };
}

function readThreshold(words: Words): DumpChange {
  if (words.take('none')) return (dump) => (dump.thresholds = []);
  const [column, holds] = [readColumn(words), OPERATORS[words.choice('the operator', keysOf(OPERATORS))]];
  const limit = words.take('LAST') ? undefined : words.number('the threshold');
  return (dump, session) => {
    const columns = column(session).map(dumpColumn);
    if (columns.length > 1) throw new LamellaError('a threshold has several columns', 'Name one, without a *.');
    let last: ArrayLike<number> | undefined;
    const filter: ParticleFilter = async (frame) => {
      const values = await columns[0].values(frame);
      const earlier = last?.length === values.length ? last : values;
      if (limit === undefined) last = Float64Array.from(values);
      return (index) => holds(values[index], limit ?? earlier[index]);
    };
    dump.thresholds.push(filter);
  };
}

function readDumpFormat(words: Words): DumpChange {
  if (words.take('none')) return set({ formats: {} });
  const [target, format] = [words.next('what is formatted'), words.next('the format')];
  (target === 'line' ? splitLineFormat : parseFormat)(format);
  const change = (dump: DumpSettings): ColumnFormats => {
    // As in LAMMPS, only "custom" puts single spaces between the formats of a line.
    if (target === 'line') return { line: dump.style === 'custom' ? format.trim().replace(/\s+/g, ' ') : format };
    if (target === 'int' || target === 'float') return { [target]: format };
    return { columns: { ...dump.options.formats?.columns, [numberOf(target, dump)]: format } };
  };
  return set((dump) => ({ formats: { ...dump.options.formats, ...change(dump) } }));
}

function readTitle(words: Words): DumpChange {
  if (words.take('default')) return set({ titles: {} });
  const [column, title] = [words.next('the column'), words.take('default') ? undefined : words.next('its name')];
  return set((dump) => ({ titles: { ...dump.options.titles, [numberOf(column, dump)]: title } }));
}

/** The styles that a keyword is for, if not for all. */
const STYLES_OF: Readonly<Record<string, readonly string[] | undefined>> = {
  ...Object.fromEntries(PICTURE_KEYWORDS.map((name) => [name, ['image', 'movie']])),
  label: ['local'],
  region: OF_PARTICLES,
  thresh: OF_PARTICLES,
  scale: ['atom'],
  image: ['atom'],
  types: ['xyz'],
  colname: TABLES,
  header: [...TABLES, 'xyz'],
  unwrap: ['dcd', 'h5md'],
};

function checkStyle(keyword: string, { style }: DumpSettings, styles = STYLES_OF[keyword]): void {
  if (!styles || styles.includes(style)) return;
  const remedy = style === 'custom' ? 'With dump custom, name the columns.' : 'Remove it, or use that style.';
  throw new LamellaError(`"${keyword}" is for dump ${styles.join(' or ')}`, remedy);
}

function readOrder(words: Words): DumpChange {
  if (!isInteger(words.peek() ?? '')) return words.choice('the order', ['id', 'off']) && set({ sortBy: undefined });
  const sortBy = words.integer('the column to sort by', -Infinity);
  return set((dump) => {
    checkStyle(`sort ${sortBy}`, dump, TABLES);
    return { sortBy };
  });
}

/** Reads keywords up to the end. */
export function readDumpChanges(words: Words): DumpChange[] {
  const flag = (name: 'append' | 'first' | 'header' | 'time' | 'units' | 'unwrap') => (): DumpChange =>
    set({ [name]: words.yesNo(name) });
  const hint = (read: () => unknown) => (): undefined => void read();
  const refused = (problem: string, remedy: string) => (): never => {
    throw new LamellaError(problem, remedy);
  };
  const readers: Record<string, () => DumpChange | undefined> = {
    every: () => readEvery(words),
    first: flag('first'),
    delay: () => set({ from: words.integer('the delay') }),
    skip: () => readSkip(words),
    append: flag('append'),
    pad: () => set({ pad: words.integer('the padding', 0, 64) }),
    maxfiles: () => set({ maxFiles: words.take('-1') ? undefined : words.integer('the number of files', 1) }),
    region: () => readRegion(words),
    thresh: () => readThreshold(words),
    sort: () => readOrder(words),
    element: () => {
      const elements = [words.next('a name for each type')];
      while (!words.done && !Object.hasOwn(readers, words.peek() ?? '')) elements.push(words.next('a name'));
      return set({ elements });
    },
    types: () => {
      const name = words.choice('types', ['numeric', 'labels']) === 'labels' ? 'typelabel' : 'element';
      return set({ columns: [name, 'x', 'y', 'z'] });
    },
    label: () => set({ entries: words.next('the label') }),
    format: () => readDumpFormat(words),
    colname: () => readTitle(words),
    header: flag('header'),
    time: flag('time'),
    units: flag('units'),
    scale: () => {
      const scaled = words.yesNo('scale');
      return set((dump) => ({ columns: atomColumns(scaled, namesOf(dump).includes('ix')) }));
    },
    image: () => {
      const images = words.yesNo('image');
      return set((dump) => ({ columns: atomColumns(namesOf(dump).includes('xs'), images) }));
    },
    unwrap: flag('unwrap'),
    // Frames are always wrapped and flushed, and one process writes them.
    ...Object.fromEntries(['flush', 'buffer', 'pbc', 'balance'].map((name) => [name, hint(() => words.yesNo(name))])),
    ...Object.fromEntries(
      ['compression_level', 'nfile', 'fileper', 'precision'].map((name) => [name, hint(() => words.integer(name, -1))]),
    ),
    'triclinic/general': hint(() => words.choice('triclinic/general', ['no'])),
    'every/time': refused('frames are spaced by steps, not by time', 'Use "every", with the time over the time step.'),
    at: refused('"at" is for NetCDF files, which Lamella does not write', 'Use "append yes" alone.'),
    ...Object.fromEntries(PICTURE_KEYWORDS.map((name) => [name, hint(() => words.rest())])),
  };
  const changes: DumpChange[] = [];
  const add = (keyword: string): void => {
    changes.push((dump) => checkStyle(keyword, dump), readers[keyword]() ?? set({}));
  };
  words.keywords(Object.fromEntries(keysOf(readers).map((keyword) => [keyword, () => add(keyword)])));
  return changes;
}
