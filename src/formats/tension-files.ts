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

/** A comma only parts columns where it cannot be a decimal one. */
function wordsOf(line: string): string[] {
  const spaced = /[^,\s]\s+[^,\s]/.test(line) && (isRow(line) || !line.includes(','));
  const separator = line.includes(';') ? ';' : line.includes('\t') && !isRow(line) ? /\t+/ : spaced ? /\s+/ : ',';
  const words = line.split(separator).map((word) => word.trim().replace(/^["']|["']$/g, ''));
  return words.slice(0, words.findLastIndex(Boolean) + 1);
}

/** The places of the area and the tension. */
function placesIn(titles: readonly string[] | undefined, width: number, { columns }: TensionFileOptions): number[] {
  const places = ['area', 'tension'].map((what, at) => {
    const given = columns?.[at];
    if (given !== undefined && /^\d+$/.test(given) && Number(given) >= 1 && Number(given) <= width)
      return Number(given) - 1;
    const found = [...(titles ?? []).keys()].filter((place) =>
      given === undefined ? USUAL_NAMES[at].test(titles?.[place] ?? '') : titles?.[place] === given,
    );
    if (found.length === 1) return found[0];
    const fault = found.length ? 'several columns could be' : `no column${given ? ` "${given}"` : ''} is there for`;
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

function* tableSamples(path: string, options: TensionFileOptions): Generator<TensionSample> {
  let [line, above]: [number, string[][]] = [0, []];
  let table: { places: number[]; width: number; titles?: string[] } | undefined;
  for (const text of wholeLines(path, options.onWarning ?? warnOnConsole)) {
    const [location, plain] = [{ file: path, line: ++line, text }, withPlainPunctuation(text).trim()];
    const words = wordsOf(isRow(plain) ? plain.replace(/\s*#.*/, '') : plain.replace(/^#+\s*/, ''));
    if (words.length === 0) continue;
    if (!isRow(plain)) {
      if (table && !plain.startsWith('#') && words.join() !== table.titles?.join())
        throw new LamellaError('this is not a row of numbers', 'Remove it, or start it with #.', location);
      above = [words, ...above.slice(0, 9)];
      continue;
    }
    yield located(location, () => {
      const fitting = above.filter(({ length }) => length === words.length);
      const named = fitting.find((titles) => USUAL_NAMES.every((name) => titles.some((title) => name.test(title))));
      // Output that was appended brings its own titles, perhaps in another order.
      if (named || !table)
        table = {
          titles: named ?? fitting[0],
          width: words.length,
          places: placesIn(named ?? fitting[0], words.length, options),
        };
      above = [];
      if (words.length !== table.width)
        throw new LamellaError(`the row has ${words.length} columns`, `Give ${table.width}, as above.`);
      const [area, tension] = table.places.map((place, at) => parseReal(at ? 'the tension' : 'the area', words[place]));
      if (area > 0) return { area, tension, source: path };
      throw new LamellaError(`the area is ${area}`, NAME_COLUMNS);
    });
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
