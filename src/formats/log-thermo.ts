/** The thermo tables of a log, in LAMMPS's three layouts and in HyMD's. */
import { realOrNaN } from './numbers.js';

const NOT_FINITE = /^[+-]?\.?(nan|inf(inity)?)(\(\w*\))?$/i;
const MULTI_HEAD = /^-+ Step\s+(\d+) -+ CPU =/;

/** Undefined if any word is not a number. A run that blew up prints nan or inf, which give NaN. */
function numbersOf(words: readonly string[]): number[] | undefined {
  const numbers = words.map(realOrNaN);
  return numbers.every((value, place) => !Number.isNaN(value) || NOT_FINITE.test(words[place])) ? numbers : undefined;
}

export const wordsOf = (line: string): string[] => line.match(/\S+/g) ?? [];

/** The rows of one run. */
export class ThermoTable {
  readonly columns: number[][];
  /** The place of the column of steps, or -1. */
  readonly stepColumn: number;
  /** Where a first cell that is padded on its left ends. What `fix print` puts between the rows is not padded. */
  private indent = 0;
  /** Of the multi-line row that is being read. */
  private cells: number[] = [];

  private constructor(
    readonly names: string[],
    private readonly layout: 'one' | 'multi' | 'yaml',
  ) {
    this.columns = names.map(() => []);
    this.stepColumn = names.findIndex((name) => /^step$/i.test(name));
  }

  /** The table that this line starts, if it looks like the start of one. */
  static startedBy(line: string, expected: boolean): ThermoTable | undefined {
    const [text, words] = [line.trim(), wordsOf(line)];
    if (MULTI_HEAD.test(text)) {
      const table = new ThermoTable(['Step'], 'multi');
      table.add(line);
      return table;
    }
    if (text.startsWith('keywords: [')) {
      const names = [...text.matchAll(/'((?:[^']|'')*)'/g)].map(([, name]) => name.replaceAll("''", "'"));
      return new ThermoTable(names, 'yaml');
    }
    // HyMD's headings hold single spaces.
    if (/^step\s+time\s+temp\s/.test(text)) return new ThermoTable(text.split(/\s{2,}/), 'one');
    const isHeader = (expected || words[0] === 'Step') && words.length > 0 && text !== '---';
    return isHeader && words.every((word) => Number.isNaN(realOrNaN(word))) ? new ThermoTable(words, 'one') : undefined;
  }

  get rowCount(): number {
    return this.columns[0].length;
  }

  get valueCount(): number {
    return this.rowCount * this.names.length;
  }

  hasNamesOf({ names }: ThermoTable): boolean {
    return names.length === this.names.length && names.every((name, place) => name === this.names[place]);
  }

  /** Returns whether the line was a row, or a part of one. */
  add(line: string): boolean {
    if (this.layout === 'multi') return this.addCells(line.trim());
    const words = this.layout === 'one' ? wordsOf(line) : /^\s*- \[(.*)\]\s*$/.exec(line)?.[1].match(/[^\s,]+/g);
    const row = words?.length === this.names.length ? numbersOf(words) : undefined;
    if (!row || !this.follows(row)) return false;
    const [lead, padding] = /^(\s*)\S+/.exec(line) ?? ['', ''];
    if (this.rowCount === 0 && this.stepColumn === 0 && padding.length > 1) this.indent = lead.length;
    if (padding === '' && lead.length < this.indent) return false;
    this.push(row);
    return true;
  }

  /** Ends a multi-line row. One that was cut short is left out. */
  finishRow(): void {
    if (this.cells.length === this.names.length && this.layout === 'multi') this.push(this.cells);
    this.cells = [];
  }

  private follows(row: readonly number[]): boolean {
    if (this.stepColumn < 0) return true;
    const step = row[this.stepColumn];
    return Number.isInteger(step) && step >= (this.columns[this.stepColumn].at(-1) ?? 0);
  }

  private push(row: readonly number[]): void {
    for (const [place, value] of row.entries()) this.columns[place].push(value);
  }

  private addCells(text: string): boolean {
    const step = MULTI_HEAD.exec(text)?.[1];
    if (step !== undefined) {
      this.finishRow();
      this.cells = [Number(step)];
      return true;
    }
    const words = wordsOf(text);
    const [names, signs, written] = [0, 1, 2].map((part) => words.filter((_, place) => place % 3 === part));
    const values = words.length % 3 === 0 && signs.every((sign) => sign === '=') ? numbersOf(written) : undefined;
    if (!values?.length || this.cells.length === 0) return false;
    const at = this.cells.length;
    if (this.rowCount === 0) {
      this.names.push(...names);
      this.columns.push(...names.map(() => []));
    } else if (names.some((name, place) => name !== this.names[at + place])) return false;
    this.cells.push(...values);
    return true;
  }
}
