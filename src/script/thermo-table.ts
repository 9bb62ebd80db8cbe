/** How thermo output is laid out. */
import { type ColumnFormats, columnFormatters, formatNumber } from '../formats/printf.js';

export type Line = 'one' | 'multi' | 'yaml';

export interface TableColumn {
  readonly heading: string;
  readonly integer?: boolean;
}

export interface Table {
  /** What comes before the first row, which has these values. */
  header(values: readonly number[]): string[];
  row(values: readonly number[], step: number, seconds: number): string[];
  readonly footer: readonly string[];
}

const DEFAULT_FORMATS = {
  one: { int: '%10d', float: '%14.8g', text: '%s' },
  multi: { int: '%14d', float: '%14.4f', text: '%s' },
  yaml: { int: '%d', float: '%.15g', text: '%s' },
};
const CELLS_IN_A_LINE = 3;

export function thermoTable(line: Line, columns: readonly TableColumn[], formats: ColumnFormats): Table {
  const kinds = columns.map(({ integer }) => (integer ? 'int' : 'float'));
  const formatters = columnFormatters(kinds, formats, DEFAULT_FORMATS[line]);
  const cellsOf = (values: readonly number[]): string[] => values.map((value, place) => formatters[place](value));
  const headings = columns.map(({ heading }) => heading);
  if (line === 'one') {
    // Some log parsers find the table by "Step" at the very start of a line.
    const aligned = (cell: string, place: number): string =>
      headings[place][place ? 'padStart' : 'padEnd'](cell.length);
    return {
      header: (values) => [cellsOf(values).map(aligned).join(' ')],
      row: (values) => [cellsOf(values).join(' ')],
      footer: [],
    };
  }
  if (line === 'yaml') {
    const list = (items: readonly string[]): string => `[${items.map((item) => `${item}, `).join('')}]`;
    return {
      header: () => ['---', `keywords: ${list(headings.map((name) => `'${name.replaceAll("'", "''")}'`))}`, 'data:'],
      row: (values) => [`  - ${list(cellsOf(values))}`],
      footer: ['...'],
    };
  }
  return {
    header: () => [],
    row(values, step, seconds) {
      const cells = cellsOf(values).map((cell, place) => `${headings[place].padEnd(8)} = ${cell} `);
      const when = `Step ${formatNumber('%8d', step)} ----- CPU = ${formatNumber('%11.4f', seconds)} (sec)`;
      const lines = [`---------------- ${when} ----------------`];
      while (cells.length > 0) lines.push(cells.splice(0, CELLS_IN_A_LINE).join(''));
      return lines;
    },
    footer: [],
  };
}
