import { InvalidArgumentError, Option } from 'commander';
import { checkInteger, LamellaError } from '../errors.js';
import { readAtomStyle } from '../formats/atom-styles.js';
import { parseInteger, parseReal } from '../formats/numbers.js';
import type { Point } from '../system/box.js';

/** LAMMPS's flags, long and short, and ours for the same thing. */
const RENAMED: Readonly<Record<string, string>> = {
  '-in': '--in',
  '-i': '--in',
  '-log': '--log',
  '-l': '--log',
  '-screen': '--screen',
  '-sc': '--screen',
  '-echo': '--echo',
  '-e': '--echo',
  '-help': '--help',
};
const VARIABLE_FLAGS = ['-var', '-v', '--var'];
/** These choose accelerators in LAMMPS, and take any number of values. */
const DROPPED = ['-sf', '-suffix', '-pk', '-package', '-k', '-kokkos'];
const DROPPED_SWITCHES = ['-nocite', '-nc', '-nonbuf', '-nb'];

const isFlag = (word: string): boolean => /^--?[a-z]/i.test(word);

/** Rewrites LAMMPS's single-dash flags, which commander cannot parse, and takes out the variables. */
export function translateArguments(given: readonly string[]): { words: string[]; variables: Record<string, string[]> } {
  const words: string[] = [];
  const variables = new Map<string, string[]>();
  for (let at = 0; at < given.length; ) {
    const word = given[at++];
    const values: string[] = [];
    if (VARIABLE_FLAGS.includes(word)) {
      const [name, value] = given.slice(at, at + 2);
      if (value === undefined || isFlag(name))
        throw new LamellaError(`${word} lacks a value`, `Write: ${word} NAME VALUE`);
      if (!variables.has(name)) variables.set(name, values);
      values.push(value);
      at += 2;
    } else if (!DROPPED.includes(word)) {
      if (!DROPPED_SWITCHES.includes(word)) words.push(Object.hasOwn(RENAMED, word) ? RENAMED[word] : word);
      continue;
    }
    while (at < given.length && !isFlag(given[at])) values.push(given[at++]);
  }
  return { words, variables: Object.fromEntries(variables) };
}

const asArgument =
  <T>(parse: (what: string, word: string) => T) =>
  (word: string): T => {
    try {
      return parse('it', word);
    } catch (error) {
      throw error instanceof LamellaError ? new InvalidArgumentError(error.remedy) : error;
    }
  };

export const integerArgument = asArgument(parseInteger);
export const realArgument = asArgument(parseReal);

export const atomStyleOption = (): Option =>
  new Option('--atom-style <style>', 'of a data file that does not name it').argParser(
    asArgument((_, words) => readAtomStyle(words.trim().split(/\s+/))),
  );

export const portOption = (): Option =>
  new Option('--port <n>', 'of the page, on this machine only (default: any that is free)').argParser(
    asArgument((what, word) => checkInteger(what, parseInteger(what, word), 0, 65535)),
  );

/** With commas between. */
export const listOf =
  (parse: (word: string) => number) =>
  (list: string): number[] =>
    list.split(',').map((word) => parse(word));

export function boxArgument(word: string): Point {
  const [x, y = x, z = x, ...rest] = word.split(/[x,]/).map(realArgument);
  if (rest.length === 0 && word.split(/[x,]/).length !== 2) return [x, y, z];
  throw new InvalidArgumentError('Write one edge or three, such as 20 or 10x10x30.');
}
