/** The table files of pair, bond and angle styles. docs/forces.md has their layout. */

import type { PotentialTable } from '../../forcefields/tabulated/tables.js';
import { checkInteger, LamellaError, located, type SourceLocation } from '../errors.js';
import * as Portable from '../portable/math.js';
import { parseInteger, parseReal } from './numbers.js';
import { fileLines, PUNCTUATION_WARNING, withPlainPunctuation } from './text.js';

interface Reading {
  /** The name of the unit system. A file that names another is refused. */
  readonly units: string;
  warn(message: string): void;
}

interface Settings {
  count: number;
  forceSlopes?: [number, number];
  /** Positions at even steps of r^power. */
  even?: { readonly power: number; readonly ends: readonly [number, number] };
}

function* rowsOf(file: string, { units, warn }: Reading): Generator<{ words: string[]; location: SourceLocation }> {
  let [line, warned] = [0, false];
  for (const text of fileLines(file)) {
    const location = { file, line: ++line, text };
    const stated = line === 1 ? (/\bUNITS:\s*(\w+)/.exec(text)?.[1] ?? units) : units;
    if (stated !== units) {
      throw new LamellaError(
        `the table is in ${stated} units, and the script in ${units}`,
        'Convert one of them.',
        location,
      );
    }
    const [code] = text.split('#', 1);
    const plain = withPlainPunctuation(code);
    if (plain !== code && !warned) warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
    warned ||= plain !== code;
    if (plain.trim()) yield { words: plain.trim().split(/\s+/), location };
  }
}

function readSettings(words: string[]): Settings {
  const settings: Settings = { count: 0 };
  while (words.length > 0) {
    const [name] = words.splice(0, 1);
    const number = (): number => parseReal(`a value of ${name}`, words.shift() ?? '');
    if (name === 'N') settings.count = parseInteger('N', words.shift() ?? '');
    else if (name === 'R' || name === 'RSQ')
      settings.even = { power: name === 'R' ? 1 : 2, ends: [number(), number()] };
    else if (name === 'FP' || name === 'FPRIME') settings.forceSlopes = [number(), number()];
    else if (name === 'EQ') number();
    else {
      throw new LamellaError(
        `the table has the setting "${name}"`,
        'After the keyword, write "N COUNT" and any of R, RSQ, FPRIME, FP and EQ. Tables of the kind BITMAP are not read.',
      );
    }
  }
  checkInteger('N, the number of rows,', settings.count, 2);
  return settings;
}

function evenPosition({ power, ends: [low, high] }: NonNullable<Settings['even']>, share: number): number {
  if (share === 0 || share === 1) return share ? high : low;
  return Portable.pow(
    Portable.pow(low, power) + (Portable.pow(high, power) - Portable.pow(low, power)) * share,
    1 / power,
  );
}

export function readPotentialTable(file: string, keyword: string, reading: Reading): PotentialTable {
  const [positions, energies, forces, keywords]: [number[], number[], number[], string[]] = [[], [], [], []];
  let settings: Settings | undefined;
  for (const { words, location } of rowsOf(file, reading)) {
    if (keywords.at(-1) !== keyword) {
      if (words[0] === keyword || (words.length === 1 && keywords.length < 20)) keywords.push(words[0]);
      continue;
    }
    located(location, () => {
      if (!settings) {
        settings = readSettings(words);
        return;
      }
      if (words.length < 4) {
        throw new LamellaError(
          `row ${positions.length + 1} of the ${settings.count} of "${keyword}" is incomplete`,
          'Give an index, a position, an energy and a force, or correct N.',
        );
      }
      const listed = parseReal('the position', words[1]);
      positions.push(settings.even ? evenPosition(settings.even, positions.length / (settings.count - 1)) : listed);
      energies.push(parseReal('the energy', words[2]));
      forces.push(parseReal('the force', words[3]));
    });
    if (positions.length === settings?.count) return { positions, energies, forces, forceSlopes: settings.forceSlopes };
  }
  if (keywords.at(-1) === keyword) {
    throw new LamellaError(
      `"${file}" ends after ${positions.length} rows of "${keyword}"`,
      'Check N, and that the file is whole.',
    );
  }
  throw new LamellaError(`"${file}" has no table "${keyword}"`, `Its keywords are: ${keywords.join(', ') || 'none'}.`);
}
