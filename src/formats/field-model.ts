/** Models of field theory in TOML. The file has the very keys of `FieldTheoryModel`. */
import { parse } from 'smol-toml';
import { LamellaError, type SourceLocation, warnOnConsole } from '../errors.js';
import type { FieldTheoryModel } from '../fields/model/description.js';
import { modelKeys } from '../fields/model/plan.js';
import { readMixture } from '../fields/model/read-mixture.js';
import { isTable, ModelFault, type Path } from '../fields/model/setting.js';
import type { FieldSnapshot } from '../fields/snapshot.js';
import { checkFieldModel } from '../fields/solve.js';
import { currentHost } from '../host/host.js';
import { fileLines, withPlainPunctuation } from './text.js';
import { readToml } from './toml.js';

const MAX_BYTES = 1_000_000;

function depthIn(value: unknown, [key, ...rest]: Path): number {
  const holds = key !== undefined && typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return holds ? 1 + depthIn((value as Record<string | number, unknown>)[key], rest) : 0;
}

/** The parser keeps no places, so this finds the shortest start of the file that holds the value, or else its table. */
function locationOf(file: string, path: Path): SourceLocation {
  const lines = [...fileLines(file)].map(withPlainPunctuation);
  const depthWithin = (count: number): number => {
    for (const closing of ['', ']', ']]', '}', '}]']) {
      try {
        return depthIn(parse(`${lines.slice(0, count).join('\n')}\n${closing}`), path);
      } catch {
        // The start ends within a list or a string.
      }
    }
    return count < lines.length ? depthWithin(count + 1) : 0;
  };
  const depth = depthWithin(lines.length);
  let [short, long] = [0, lines.length];
  while (long - short > 1) {
    const middle = (short + long) >> 1;
    if (depthWithin(middle) >= depth) long = middle;
    else short = middle;
  }
  return { file, line: Math.max(1, long), text: depth > 0 ? lines[long - 1] : undefined };
}

type Suggest = (typed: string, known: readonly string[], remedy: string) => string;

export interface ReadModelOptions {
  /** The fields that it will start from, which may stand in for parts of its cell. */
  readonly start?: FieldSnapshot;
  warn?(message: string): void;
  /** @internal Puts a guess at a mistyped word before the remedy. */
  readonly suggest?: Suggest;
}

/** Gives a fault of a model the line that it has in a file. */
export function placed(error: unknown, file: string, suggest?: Suggest): unknown {
  if (!(error instanceof ModelFault)) return error;
  const { problem, remedy, slip, path } = error;
  return new LamellaError(
    problem,
    (slip && suggest?.(slip.typed, slip.known, remedy)) ?? remedy,
    locationOf(file, path),
  );
}

/** Reads and checks it. */
export function readFieldModel(file: string, options: ReadModelOptions = {}): FieldTheoryModel {
  const { start, warn = warnOnConsole, suggest } = options;
  if ((currentHost().fileSize(file) ?? 0) > MAX_BYTES)
    throw new LamellaError(`"${file}" has more than ${MAX_BYTES} bytes`, 'Check that it is a model in TOML.');
  const { value } = readToml(file, warn);
  try {
    checkFieldModel(value, start);
    return value;
  } catch (error) {
    throw placed(error, file, suggest);
  }
}

/** In the order in which they first appear. The cell is not looked at. */
export function monomersIn(file: string): readonly string[] {
  try {
    const keys = modelKeys(readToml(file, () => undefined).value);
    return readMixture(keys, Boolean(keys.bilayer.given)).types;
  } catch (error) {
    throw placed(error, file);
  }
}

const keyText = (key: string): string => (/^[\w-]+$/.test(key) ? key : JSON.stringify(key));

const assignments = (entries: readonly [string, unknown][]): string[] =>
  entries.flatMap(([key, value]) => (value === undefined ? [] : `${keyText(key)} = ${valueText(value)}`));

function valueText(value: unknown): string {
  if (isTable(value)) return `{ ${assignments(Object.entries(value)).join(', ')} }`;
  if (typeof value === 'number') return value === Infinity ? 'inf' : String(value);
  if (!Array.isArray(value)) return JSON.stringify(value);
  return value.some(isTable)
    ? `[\n${value.map((item) => `  ${valueText(item)},\n`).join('')}]`
    : `[${value.map(valueText).join(', ')}]`;
}

/** As a person would write it, with each block on a line. */
export function* fieldModelLines(model: FieldTheoryModel): Generator<string> {
  const entries: [string, unknown][] = Object.entries(model);
  yield* assignments(entries.filter(([, value]) => typeof value !== 'object'));
  for (const [key, value] of entries) {
    for (const table of [value].flat().filter(isTable))
      yield* ['', Array.isArray(value) ? `[[${key}]]` : `[${key}]`, ...assignments(Object.entries(table))];
  }
}
