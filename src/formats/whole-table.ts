/** Every column of a frame of text, for looking at. */
import { LamellaError } from '../errors.js';
import type { RawFrame } from './raw-frame.js';
import type { Rows } from './rows.js';

const NOT_FINITE = /^[+-]?(nan|inf)/i;
const NAMING_COLUMNS = ['typelabel', 'element'];
const MOST_NAMES = 1000;
/** 800 MB. */
const MOST_VALUES = 1e8;

/** Of extended XYZ, whose title lists them. A column that holds words has an empty title. */
export function xyzTitles(titleLine: string): string[] {
  const [, , ...further] = (/Properties="?([^\s"]+)/.exec(titleLine)?.[1] ?? '').matchAll(/([^:]+):([RISL]):(\d\d?)/g);
  const titles = further.flatMap(([, name, kind, width]) =>
    Array.from({ length: Number(width) }, (_, part) =>
      'SL'.includes(kind) ? '' : width === '1' ? name : `${name}[${part + 1}]`,
    ),
  );
  return ['type', 'x', 'y', 'z', ...titles];
}

/** `numbers` gives a type to each word that stands for one. Unless `exact`, rows may have more columns than titles. */
export function readWholeTable(
  count: number,
  titles: readonly string[],
  numbers: Map<string, number>,
  nextRow: () => Rows,
  exact: boolean,
): Required<Pick<RawFrame, 'titled' | 'typeNames'>> {
  if (count * titles.length > MOST_VALUES)
    throw new LamellaError(`the frame has over ${MOST_VALUES} values`, 'Dump fewer columns, or a smaller group.');
  const naming = NAMING_COLUMNS.map((title) => titles.indexOf(title)).find((place) => place >= 0) ?? -1;
  const typePlace = titles.includes('type') ? titles.indexOf('type') : naming;
  const numeric = [...titles.keys()].filter(
    (place) => place !== typePlace && !['', ...NAMING_COLUMNS].includes(titles[place]),
  );
  const [columns, types] = [numeric.map(() => new Float64Array(count)), new Float64Array(count)];
  const names = new Map<number, string>();
  for (let row = 0; row < count; row++) {
    const rows = nextRow();
    if (exact ? rows.count !== titles.length : rows.count < titles.length) rows.expectColumns(titles);
    for (let column = 0; column < numeric.length; column++)
      columns[column][row] = numberAt(rows, numeric[column], titles[numeric[column]]);
    if (typePlace < 0) continue;
    const word = rows.isNumeric(typePlace) ? undefined : rows.word(typePlace);
    types[row] = word === undefined ? rows.whole(typePlace, 'the type') : typeNamed(word, numbers);
    if ((word !== undefined || naming >= 0) && !names.has(types[row])) names.set(types[row], word ?? rows.word(naming));
  }
  const titled = new Map(numeric.map((place, column) => [titles[place], columns[column]]));
  return { titled: typePlace < 0 ? titled : titled.set('type', types), typeNames: [...names] };
}

/** A run that blew up is worth looking at, so nan and inf are let through. */
function numberAt(rows: Rows, place: number, title: string): number {
  try {
    return rows.real(place, title);
  } catch (error) {
    if (NOT_FINITE.test(rows.word(place))) return Number.NaN;
    throw error;
  }
}

function typeNamed(word: string, numbers: Map<string, number>): number {
  const type = numbers.get(word) ?? numbers.size + 1;
  if (type > MOST_NAMES)
    throw new LamellaError(`types have over ${MOST_NAMES} names`, 'Check the order of the columns.');
  numbers.set(word, type);
  return type;
}
