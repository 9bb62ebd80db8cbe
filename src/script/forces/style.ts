/** What pair and bonded styles have in common: how their words are read and written. */
import { LamellaError } from '../../errors.js';
import { isInteger } from '../../formats/numbers.js';
import type { Coefficient, Domain, Force, PairOptions, PotentialTable, System } from '../../library.js';
import type { Documented } from '../commands/command.js';
import { keysOf, type Words } from '../words.js';
import type { FieldSettings } from './field-style.js';

export const FORCE_KINDS = ['pair', 'bond', 'angle', 'dihedral', 'improper'] as const;
export type ForceKind = (typeof FORCE_KINDS)[number];
export type BondedKind = Exclude<ForceKind, 'pair'>;

/** What one coefficient command gives. */
export interface Entry {
  readonly values: Readonly<Record<string, number>>;
  readonly cutoff?: number;
  /** A formula or a table. */
  readonly source?: string | PotentialTable;
}

/** An entry as the library takes it, for one type or one pair of types. */
export interface TypedEntry extends Omit<Entry, 'values'> {
  readonly types: readonly number[];
  readonly values: Readonly<Record<string, Coefficient>>;
}

export type TableReader = (file: string, keyword: string) => PotentialTable;
/** Gives the words that stand for a table's file and keyword. */
export type TableWriter = (table: PotentialTable) => string[];

export interface Building {
  readonly system: System;
  readonly entries: readonly TypedEntry[];
  /** In a hybrid, the types or pairs of types that it acts on. */
  readonly only: readonly (readonly number[])[] | undefined;
  /** From pair_modify and neigh_modify. */
  readonly options: Partial<PairOptions<string>>;
  /** The factor of hybrid/scaled. */
  readonly scale: number | undefined;
  variable(name: string): Coefficient;
}

/** A style with its settings. */
export interface Setup {
  readonly words: readonly (string | number)[];
  /** Settings that a coefficient command may override. */
  readonly defaults?: Readonly<Record<string, number>>;
  readonly temperatures?: readonly number[];
  /** The keywords of hpf that are not in `words`, since a first run or a calibration may set them. */
  readonly field?: FieldSettings;
  readCoefficients(words: Words): (readTable: TableReader) => Entry;
  wordsOf(entry: Entry, writeTable: TableWriter): (string | number)[];
  force(building: Building): Force | undefined;
}

export interface Style {
  readonly settings?: string;
  readonly coefficients: string;
  readonly summary: string;
  readonly differs?: string;
  read(words: Words): Setup;
}

export type Styles = Readonly<Record<string, Style>>;

export interface SubStyle extends Setup {
  readonly name: string;
  readonly coefficients: string;
  readonly scale?: number;
}

/** What a style command says. Unless it is a hybrid, it has one part. */
export interface StyleChoice {
  readonly name: string;
  readonly parts: readonly SubStyle[];
}

export const isHybrid = ({ name }: Pick<StyleChoice, 'name'>): boolean => name.startsWith('hybrid');

export interface Parameterised {
  readonly name: string;
  readonly parameters: Readonly<Record<string, Domain>>;
  check?(values: Readonly<Record<string, number>>): void;
}

export const readValues = (
  words: Words,
  { name, parameters }: Parameterised,
  keys = keysOf(parameters),
): Record<string, number> =>
  Object.fromEntries(keys.map((key) => [key, words.number(`${key} of ${name}`, parameters[key])]));

export const documented = (kind: ForceKind, { settings = '', coefficients, summary, differs }: Style): Documented => ({
  usage: settings,
  summary: `${summary}${coefficients && ` \`${kind}_coeff\` takes \`${coefficients}\`.`}`,
  differs,
});

/** Reads the words after the name of a style. */
export function readChoice(kind: ForceKind, name: string, styles: Styles, words: Words): StyleChoice {
  const readPart = (own: string): SubStyle => {
    const { settings = '', coefficients, read } = styles[own];
    words.usage = `${kind}_style ${own} ${settings}`;
    return { ...read(words), name: own, coefficients };
  };
  if (!isHybrid({ name })) return { name, parts: [readPart(name)] };
  const parts: SubStyle[] = [];
  do {
    const scale = name === 'hybrid/scaled' ? words.number('the scale factor') : undefined;
    parts.push({ ...readPart(words.style(`the ${kind} sub-style`, keysOf(styles))), scale });
  } while (!words.done);
  return { name, parts };
}

/** Reads the name of one of a hybrid's parts, and returns its place. */
export function readPartName(words: Words, { parts }: StyleChoice): number {
  const name = words.style('the sub-style', [...new Set(parts.map((part) => part.name))]);
  const namesakes = [...parts.keys()].filter((place) => parts[place].name === name);
  if (namesakes.length === 1) return namesakes[0];
  if (isInteger(words.peek() ?? '')) return namesakes[words.integer(`the number of ${name}`, 1, namesakes.length) - 1];
  throw new LamellaError(`the hybrid holds ${name} ${namesakes.length} times`, `Say which is meant: "${name} 1".`);
}

export function partName({ parts }: StyleChoice, place: number): (string | number)[] {
  const namesakes = parts.filter(({ name }) => name === parts[place].name);
  return [parts[place].name, ...(namesakes.length > 1 ? [namesakes.indexOf(parts[place]) + 1] : [])];
}

/** The words of a coefficient command after its types. Nothing stands for "none". */
export type Assignment = { readonly place: number; entry(readTable: TableReader): Entry } | undefined;

export function readAssignment(kind: ForceKind, choice: StyleChoice, words: Words): Assignment {
  const hybrid = isHybrid(choice);
  if (hybrid && words.take('none')) return undefined;
  const place = hybrid ? readPartName(words, choice) : 0;
  const { name, coefficients, readCoefficients } = choice.parts[place];
  words.usage = `${kind}_coeff ${kind === 'pair' ? 'I J' : 'TYPE'} ${hybrid ? `${name} ` : ''}${coefficients}`;
  return { place, entry: readCoefficients(words) };
}
