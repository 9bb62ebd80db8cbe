/** TOML files, read value by value, so that a fault is reported with its line. */
import { parse, TomlError } from 'smol-toml';
import { checkInteger, checkNumber, type Domain, LamellaError, type SourceLocation } from '../errors.js';
import { fileLines, PUNCTUATION_WARNING, withPlainPunctuation } from './text.js';

const MAX_CHARACTERS = 50_000_000;

/** Where a value stands, as an index into the lines. The parser keeps no places, so they are looked for when needed. */
type Place = () => number;

interface Source {
  readonly file: string;
  readonly lines: readonly string[];
}

/** Strings and comments, which may hold brackets, and then the brackets themselves. */
const TOKENS = /"(?:\\.|[^"\\])*"|'[^']*'|#.*|[[\]]/g;

function lineOfKey({ lines }: Source, key: string, from: number): number {
  const keyOf = (line: string): string | undefined => /^\s*\[*\s*["']?([^"'=\]#]*?)["']?\s*[=\]]/.exec(line)?.[1];
  return Math.max(
    from,
    lines.findIndex((line, at) => at >= from && keyOf(line) === key),
  );
}

function lineOfRow({ lines }: Source, row: number, from: number): number {
  let [depth, seen] = [0, 0];
  for (let at = from; at < lines.length && (depth > 0 || at === from); at++) {
    for (const [token] of lines[at].matchAll(TOKENS)) {
      if (token === ']') depth--;
      else if (token === '[' && ++depth === 2 && seen++ === row) return at;
    }
  }
  return from;
}

/** One value of a file. Each way to read it refuses any other kind. */
export class TomlEntry {
  constructor(
    readonly name: string,
    readonly value: unknown,
    private readonly source: Source,
    private readonly place: Place,
  ) {}

  get location(): SourceLocation {
    const [{ file, lines }, at] = [this.source, Math.max(0, this.place())];
    return { file, line: at + 1, text: lines[at] };
  }

  /** A message about it, for a warning. */
  placed(message: string): string {
    const { file, line } = this.location;
    return `${file}:${line}: ${message}`;
  }

  error(problem: string, remedy: string): LamellaError {
    return new LamellaError(problem, remedy, this.location);
  }

  wrong(remedy: string): LamellaError {
    return this.error(`${this.name} is ${JSON.stringify(this.value)}`, remedy);
  }

  get isTable(): boolean {
    return typeof this.value === 'object' && !this.isList && !(this.value instanceof Date);
  }

  get isList(): boolean {
    return Array.isArray(this.value);
  }

  /** The entries of a table, each with its key for a name. */
  table(): TomlEntry[] {
    if (!this.isTable) throw this.wrong(`Make it a table: [${this.name}].`);
    const { source, place } = this;
    return Object.entries(this.value as object).map(
      ([key, value]) =>
        new TomlEntry(key, value, source, () => lineOfKey(source, key, place() + Number(this.isHeader))),
    );
  }

  private get isHeader(): boolean {
    return !this.source.lines[this.place()]?.includes('=');
  }

  /** `form` shows how it is written. */
  list(form: string, lengths?: readonly number[]): TomlEntry[] {
    const { value, name, source, place } = this;
    if (!Array.isArray(value) || (lengths && !lengths.includes(value.length))) throw this.wrong(`Write it as ${form}.`);
    return value.map((item, at) => new TomlEntry(`item ${at + 1} of ${name}`, item, source, place));
  }

  /** A list of lists, each on a line of its own as a rule. */
  rows(form: string): TomlEntry[] {
    const { name, source, place } = this;
    return this.list(`a list of rows, each ${form}`).map(
      ({ value }, at) => new TomlEntry(`row ${at + 1} of ${name}`, value, source, () => lineOfRow(source, at, place())),
    );
  }

  number(domain: Domain = 'real'): number {
    return this.checked((value) => checkNumber(this.name, value, domain));
  }

  integer(least: number, most?: number): number {
    return this.checked((value) => checkInteger(this.name, value, least, most));
  }

  private checked(check: (value: number) => number): number {
    if (typeof this.value !== 'number') throw this.wrong('Give a number, without quotes.');
    try {
      return check(this.value);
    } catch (error) {
      throw (error as LamellaError).at(this.location);
    }
  }

  text(): string {
    if (typeof this.value === 'string') return this.value;
    throw this.wrong('Give a name, in quotes.');
  }

  flag(): boolean {
    if (typeof this.value === 'boolean') return this.value;
    throw this.wrong('Give true or false, without quotes.');
  }

  /** In any case. */
  choice<const T extends string>(options: readonly T[]): T {
    const found = options.find((option) => option.toLowerCase() === String(this.value).trim().toLowerCase());
    if (found) return found;
    throw this.wrong(`Use one of: ${options.map((option) => `"${option}"`).join(', ')}.`);
  }
}

function readLines(file: string): string[] {
  const lines: string[] = [];
  let characters = 0;
  for (const line of fileLines(file)) {
    characters += line.length + 1;
    if (characters > MAX_CHARACTERS)
      throw new LamellaError(
        `"${file}" has more than ${MAX_CHARACTERS} characters`,
        'Check that it is the right file.',
      );
    lines.push(line);
  }
  return lines;
}

function parsed({ file, lines }: Source): object {
  try {
    return parse(`${lines.join('\n')}\n`);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const [cause, line] = [error.message.split('\n')[0].replace(/^Invalid TOML document: /, ''), error.line];
    throw new LamellaError(
      `this is not valid TOML at column ${error.column}: ${cause}`,
      'Check the quotes, commas and brackets up to here. Numbers are written as 0.5, and switches as true or false.',
      { file, line: Math.min(line, lines.length), text: lines[Math.min(line, lines.length) - 1] },
    );
  }
}

/** The file as one table. */
export function readToml(file: string, warn: (message: string) => void): TomlEntry {
  const lines = readLines(file);
  const entryOf = (source: Source): TomlEntry => new TomlEntry(file, parsed(source), source, () => -1);
  try {
    return entryOf({ file, lines });
  } catch (error) {
    const plain = lines.map(withPlainPunctuation);
    if (plain.every((line, at) => line === lines[at])) throw error;
    const entry = entryOf({ file, lines: plain });
    warn(`${file}: ${PUNCTUATION_WARNING}`);
    return entry;
  }
}
