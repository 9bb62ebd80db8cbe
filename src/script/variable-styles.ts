/** The styles of the variable command, and what each defines. */
import { checkInteger, LamellaError, located } from '../errors.js';
import { parseInteger, parseReal } from '../formats/numbers.js';
import { formatter } from '../formats/printf.js';
import { fileLines, PUNCTUATION_WARNING, withPlainPunctuation } from '../formats/text.js';
import type { Documented } from './commands/command.js';
import type { ScriptOptions } from './session.js';
import type { Words } from './words.js';

type FormulaStyle = 'equal' | 'vector' | 'atom';

/** Values that `next` goes through. */
export interface Sequence<T> {
  readonly length: number;
  at(place: number): T | undefined;
}

export type Definition =
  | { readonly style: FormulaStyle | 'string' | 'getenv'; readonly text: string }
  | { readonly style: 'index' | 'loop' | 'world' | 'universe' | 'uloop'; readonly values: Sequence<string> }
  | { readonly style: 'file' | 'atomfile'; readonly path: string }
  | { readonly style: 'format'; readonly variable: string; readonly format: string }
  | { readonly style: 'internal'; readonly value: number };

export type VariableStyle = Definition['style'];

/** These keep their first definition, which is how the command line overrides a script, and how loops work. */
export const keepsFirst = (definition: Definition): boolean => 'values' in definition || 'path' in definition;

export const hasFormula = (definition: Definition): definition is Definition & { readonly text: string } =>
  ['equal', 'vector', 'atom'].includes(definition.style);

interface StyleEntry extends Documented {
  /** Nothing, for delete. */
  read(words: Words): Definition | undefined;
}

const ofFormula = (style: FormulaStyle, usage: string, summary: string): StyleEntry => ({
  usage,
  summary,
  read: (words) => ({ style, text: words.list('the formula').join(' ') }),
});

const ofText = (style: 'string' | 'getenv', usage: string, summary: string): StyleEntry => ({
  usage,
  summary,
  read: (words) => ({ style, text: words.next('the value') }),
});

const ofFile = (style: 'file' | 'atomfile', summary: string): StyleEntry => ({
  usage: 'FILE',
  summary,
  differs: 'The file is read whole when the variable is defined.',
  read: (words) => ({ style, path: words.next('the file name') }),
});

function counting(words: Words, first: number, last: number): Sequence<string> {
  const width = words.take('pad') ? String(last).length : 0;
  return { length: last - first + 1, at: (place) => String(first + place).padStart(width, '0') };
}

export const VARIABLE_STYLES: Readonly<Record<VariableStyle | 'delete', StyleEntry>> = {
  equal: ofFormula('equal', 'FORMULA', 'A number, worked out each time it is used.'),
  vector: ofFormula('vector', 'FORMULA | [A,B,...]', 'A global vector.'),
  atom: {
    ...ofFormula('atom', 'FORMULA', 'A number for each particle.'),
    differs:
      'It is worked out for all particles in order of id, whatever group uses it, so `random` draws for all of them. ' +
      'A division by zero gives that particle `inf` or `nan` and does not stop the script.',
  },
  index: {
    usage: 'VALUE...',
    summary: 'Words that `next` goes through. It keeps its first definition, so `-var` overrides it.',
    read: (words) => ({ style: 'index', values: words.list('the value') }),
  },
  loop: {
    usage: '[FIRST] LAST [pad]',
    summary: 'Whole numbers that `next` goes through.',
    read(words) {
      const bound = words.integer('the bound');
      if (words.done || words.peek() === 'pad') {
        return { style: 'loop', values: counting(words, 1, checkInteger('the last value', bound, 1)) };
      }
      return { style: 'loop', values: counting(words, bound, words.integer('the last value', bound)) };
    },
  },
  string: ofText('string', 'TEXT', 'Text, in which variables are replaced when it is defined.'),
  format: {
    usage: 'VARIABLE FORMAT',
    summary: 'The value of another variable, in a format such as %.3f.',
    read(words) {
      const [variable, format] = [words.next('the variable'), words.next('the format')];
      formatter(format);
      return { style: 'format', variable, format };
    },
  },
  getenv: ofText('getenv', 'NAME', 'An environment variable, or nothing if it is not set.'),
  file: ofFile('file', 'The first word of each line, which `next` goes through.'),
  atomfile: ofFile('atomfile', 'Sets of per-atom values: a count, then that many lines of id and value.'),
  internal: {
    usage: 'VALUE',
    summary: 'A number that another command sets.',
    read: (words) => ({ style: 'internal', value: words.number('the value') }),
  },
  world: {
    usage: 'VALUE',
    summary: 'One value, since there is one partition.',
    read(words) {
      const values = words.list('the value');
      if (values.length === 1) return { style: 'world', values };
      throw new LamellaError(
        `there are ${values.length} values, and Lamella runs one partition`,
        'Use the style index, and start it once for each value with -var.',
      );
    },
  },
  universe: {
    usage: 'VALUE...',
    summary: 'As index, since there is one partition.',
    read: (words) => ({ style: 'universe', values: words.list('the value') }),
  },
  uloop: {
    usage: 'LAST [pad]',
    summary: 'As loop, since there is one partition.',
    read: (words) => ({ style: 'uloop', values: counting(words, 1, words.integer('the last value', 1)) }),
  },
  delete: { usage: '', summary: 'Removes the variable.', read: () => undefined },
};

export function checkVariableName(name: string): string {
  if (/^\w+$/.test(name)) return name;
  throw new LamellaError(`"${name}" cannot name a variable`, 'Use letters, digits and underscores.');
}

interface Row {
  readonly file: string;
  readonly line: number;
  readonly words: readonly string[];
}

/** The lines of a file that hold more than a comment. There is at least one. */
export function rowsOf(file: string, warn: (message: string) => void): Row[] {
  const rows: Row[] = [];
  let [line, warned] = [0, false];
  for (const raw of fileLines(file)) {
    line++;
    const code = raw.replace(/#.*/s, '');
    const plain = withPlainPunctuation(code);
    if (plain !== code && !warned) warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
    warned ||= plain !== code;
    if (plain.trim()) rows.push({ file, line, words: plain.trim().split(/\s+/) });
  }
  if (rows.length > 0) return rows;
  throw new LamellaError(`"${file}" holds no values`, 'Put one on each line.');
}

/** Each set of an atomfile, from id to value. */
export function setsOf(rows: readonly Row[]): Map<number, number>[] {
  const sets: Map<number, number>[] = [];
  for (let at = 0; at < rows.length; ) {
    const head = rows[at++];
    const count = located(head, () => {
      const what = 'the number of lines in the set';
      return checkInteger(what, parseInteger(what, head.words.join(' ')), 0, rows.length - at);
    });
    const entryOf = ({ words: [id, value = ''] }: Row): [number, number] => [
      parseInteger('the id', id),
      parseReal('the value', value),
    ];
    sets.push(new Map(rows.slice(at, at + count).map((row) => located(row, () => entryOf(row)))));
    at += count;
  }
  return sets;
}

/** Index variables from outside the script. */
export function givenVariables(given: ScriptOptions['variables'] = {}): [string, Definition][] {
  return Object.entries(given).map(([name, value]) => {
    const values = [value].flat().map(String);
    if (values.length === 0) throw new LamellaError(`the variable "${name}" has no value`, 'Give it at least one.');
    return [name, { style: 'index', values }];
  });
}
