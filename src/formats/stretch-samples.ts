/** Tensions and areas from stress files, and from tables such as those of `fix ave/time`. */
import type { TensionSample } from '../analysis/membrane/stretching.js';
import { chooseAxis, planarLayout } from '../analysis/profile-blocks.js';
import { LamellaError, located, warnOnConsole } from '../errors.js';
import { currentHost } from '../host/host.js';
import type { StressField } from '../stress/field.js';
import { isHdf5 } from './h5md-reader.js';
import { parseReal } from './numbers.js';
import { withStressFile } from './stress-reader.js';
import { fileLines, withPlainPunctuation } from './text.js';

export interface TensionFileOptions {
  /** Of the area and the tension in a table: names, or numbers from 1. By default, those whose names say so. */
  readonly columns?: readonly string[];
  onWarning?(message: string): void;
}

const USUAL_NAMES = [/area/i, /tension/i];
const NAME_COLUMNS = 'Name them, as in "# TimeStep v_area v_tension", or give --columns AREA,TENSION.';

const isRow = (line: string): boolean => /^["']?[+-]?\.?\d[\d.,eEdD+-]*["']?(\s|[,;]|$)/.test(line);

/** A comma only parts columns where it can neither be a decimal one nor lie in a quoted number. */
function separatorOf(line: string): RegExp {
  if (line.includes(';')) return /;/;
  if (line.includes('\t') && !isRow(line)) return /\t+/;
  const spaced = /[^,\s]\s+[^,\s]/.test(line) && (isRow(line) || !line.includes(','));
  return spaced ? /\s+/ : /(?<!(?:^|,)"[^"]{0,30}),/;
}

function wordsOf(line: string): string[] {
  const words = line.split(separatorOf(line)).map((word) => word.trim().replace(/^["']|["']$/g, ''));
  return words.slice(0, words.findLastIndex(Boolean) + 1);
}

/** The columns whose titles could be that of the area, at 0, or of the tension, at 1. */
const matching = (titles: readonly string[], at: number, { columns }: TensionFileOptions): number[] =>
  [...titles.keys()].filter((place) => (columns ? titles[place] === columns[at] : USUAL_NAMES[at].test(titles[place])));

/** The places of the area and the tension. */
function placesIn(titles: readonly string[] | undefined, width: number, options: TensionFileOptions): number[] {
  const places = ['area', 'tension'].map((what, at) => {
    const given = options.columns?.[at];
    if (given !== undefined && /^\d+$/.test(given) && Number(given) >= 1 && Number(given) <= width)
      return Number(given) - 1;
    const found = matching(titles ?? [], at, options);
    if (found.length === 1) return found[0];
    const fault = found.length
      ? 'several columns could be'
      : given
        ? `there is no column "${given}" for`
        : 'no column is named as';
    throw new LamellaError(`${fault} the ${what}${titles ? ` among: ${titles.join(' ')}` : ''}`, NAME_COLUMNS);
  });
  if (places[0] !== places[1]) return places;
  throw new LamellaError('area and tension are the same column', NAME_COLUMNS);
}

/** All but a last line without its end, which may have lost digits. */
function* wholeLines(path: string, warn: (message: string) => void): Generator<string> {
  const lines = fileLines(path);
  try {
    for (let held = lines.next(); !held.done; ) {
      const next = lines.next();
      if (next.value !== false) yield held.value;
      else warn(`the last line of "${path}" is cut short or lacks its line end, and was left out`);
      held = next;
    }
  } finally {
    lines.return(true);
  }
}

interface Table {
  readonly titles: readonly string[] | undefined;
  readonly width: number;
  /** Of the area and the tension. */
  readonly places: readonly number[];
}

/** `above` are the lines of text since the last row, nearest first. Appended output may bring titles in a new order. */
function tableFor(width: number, above: string[][], before: Table | undefined, options: TensionFileOptions): Table {
  const naming = above.filter((titles) => [0, 1].every((at) => matching(titles, at, options).length > 0));
  const [named, unnamed] = [naming, above].map((lines) => lines.find(({ length }) => length === width));
  if (before && !named) return before;
  const titles = named ?? (options.columns ? unnamed : (naming[0] ?? unnamed));
  return { titles, width: titles?.length ?? width, places: placesIn(titles, width, options) };
}

function sampleOf(words: readonly string[], { width, places, titles }: Table): TensionSample {
  if (words.length !== width)
    throw new LamellaError(
      `the row has ${words.length} columns`,
      `Give ${width}${titles ? `: ${titles.join(' ')}` : ''}.`,
    );
  const [area, tension] = places.map((place, at) => parseReal(at ? 'the tension' : 'the area', words[place]));
  if (area > 0) return { area, tension };
  throw new LamellaError(`the area is ${area}`, NAME_COLUMNS);
}

function* tableSamples(path: string, options: TensionFileOptions): Generator<TensionSample> {
  let [line, above]: [number, string[][]] = [0, []];
  let table: Table | undefined;
  for (const text of wholeLines(path, options.onWarning ?? warnOnConsole)) {
    const [location, plain] = [{ file: path, line: ++line, text }, withPlainPunctuation(text).trim()];
    const words = wordsOf(plain.replace(isRow(plain) ? /\s+#.*/ : /^#+\s*/, ''));
    if (words.length === 0) continue;
    if (isRow(plain)) {
      const own = located(location, () => tableFor(words.length, above, table, options));
      yield { ...located(location, () => sampleOf(words, own)), source: path };
      [table, above] = [own, []];
    } else if (!table || plain.startsWith('#') || words.join() === table.titles?.join())
      above = [words, ...above.slice(0, 9)];
    else throw new LamellaError('this is not a row of numbers', 'Remove it, or start it with #.', location);
  }
  if (!table)
    throw new LamellaError(`"${path}" has no rows of numbers`, 'Give a stress file, or a table from fix ave/time.');
}

/** One for each block, from the pressure tensor of the whole box. */
function stressSamples(path: string, { description, blockCount, block }: StressField): TensionSample[] {
  if (description.shape.kind !== 'box' || description.dimension !== 3 || description.group !== 'all') {
    throw new LamellaError(
      `"${path}" does not hold the stress of all particles in slabs or cells of a three-dimensional box`,
      'Record with "fix ID all stress/grid ... 1 1 NZ".',
    );
  }
  const axis = chooseAxis(description, undefined);
  return Array.from({ length: blockCount }, (_, place) => {
    const own = block(place);
    const { width, resolve } = planarLayout(description, own, 1, axis);
    const { normal, lateral } = resolve(own.globalPressure);
    const tension = (width * (normal - lateral)) / description.pressurePerEnergyDensity;
    return { area: own.lengths.reduce((a, b) => a * b) / width, tension, source: path };
  });
}

/** The samples of all the files in turn, and the unit of their tension. */
export async function openTensionFiles(
  paths: readonly string[],
  options: TensionFileOptions = {},
): Promise<{ samples: Iterable<TensionSample>; unit: string }> {
  const host = currentHost();
  if (options.columns && options.columns.length !== 2) throw new LamellaError('two columns are needed', NAME_COLUMNS);
  const twice = paths.find((path, at) => paths.slice(0, at).some((other) => host.isSameFile(path, other)));
  if (twice) throw new LamellaError(`"${twice}" is given twice`, 'Give each run once.');
  const binary = paths.filter((path) => {
    // A pipe can be read only once.
    const [start = new Uint8Array(0)] = host.fileSize(path) ? host.readBlocks(path) : [];
    return isHdf5(start);
  });
  function* tables(): Generator<TensionSample> {
    for (const path of paths) yield* tableSamples(path, options);
  }
  if (binary.length === 0) return { samples: tables(), unit: '(the unit of the tension)' };
  const read: { units: string; samples: TensionSample[] }[] = [];
  for (const path of paths)
    read.push(
      await withStressFile(path, (field) => ({ units: field.description.units, samples: stressSamples(path, field) })),
    );
  if (read.every(({ units }) => units === read[0].units))
    return { samples: read.flatMap(({ samples }) => samples), unit: 'energy/length^2' };
  throw new LamellaError('the stress files are in different units', 'Give runs of one model.');
}
