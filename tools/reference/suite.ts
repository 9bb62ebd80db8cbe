/** Whole scripts whose printed numbers and written files are compared with those that LAMMPS gave. */
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface ScriptCase {
  readonly name: string;
  /** It runs in a folder of its own, with the stored data files. Thermo rows count, and lines that start with "=". */
  readonly script: string;
  /** Further files that it reads. */
  readonly inputs?: Readonly<Record<string, string>>;
  /** Files that it writes, which count too. */
  readonly outputs?: readonly string[];
  /** How many digits agree, if LAMMPS prints fewer than 9 or the case loses some. */
  readonly digits?: number;
}

export type Word = number | string;

/** The rows of each thing that was printed or written. */
export type Transcript = Record<string, Word[][]>;

/** LAMMPS then misses no pair, and wraps the particles on every step. */
const PREAMBLE = 'neigh_modify every 1 delay 0 check no\ncomm_modify vel yes\n';

const wordsOf = (line: string): Word[] =>
  line
    .trim()
    .split(/\s+/)
    .map((word) => (word && Number.isFinite(Number(word)) ? Number(Number(word).toPrecision(12)) : word));

/** `execute` runs a script in `folder`, and returns what it printed. */
export async function transcriptOf(
  { script, inputs = {}, outputs = [] }: ScriptCase,
  { data, folder }: { readonly data: string; readonly folder: string },
  execute: (script: string) => string | Promise<string>,
): Promise<Transcript> {
  for (const name of readdirSync(data)) if (name.endsWith('.data')) copyFileSync(join(data, name), join(folder, name));
  for (const [name, text] of Object.entries(inputs)) writeFileSync(join(folder, name), text);
  const screen = await execute(`${PREAMBLE}${script}\n`);
  const tables = [...screen.matchAll(/^Per MPI rank.*\n.*\n([\s\S]*?)^Loop time/gm)].map(([, rows]) =>
    rows.split('\n'),
  );
  const transcript: Record<string, string[]> = {
    ...Object.fromEntries(tables.map((rows, run) => [`run ${run + 1}`, rows.filter((row) => /^\s*-?\d/.test(row))])),
    printed: screen.split('\n').filter((line) => line.startsWith('=')),
    ...Object.fromEntries(outputs.map((name) => [name, readFileSync(join(folder, name), 'utf8').trim().split('\n')])),
  };
  return Object.fromEntries(Object.entries(transcript).map(([name, lines]) => [name, lines.map(wordsOf)]));
}

/** The first disagreement, if any. A number is measured against the largest in its column, and at least 1e-3. */
export function disagreement(measured: Transcript, expected: Transcript, digits = 9): string | undefined {
  if (Object.keys(measured).join() !== Object.keys(expected).join()) return `the parts are ${Object.keys(measured)}`;
  for (const [part, rows] of Object.entries(expected)) {
    if (measured[part].length !== rows.length) return `${part} has ${measured[part].length} rows, not ${rows.length}`;
    const sizeOf = (word: Word | undefined): number => (typeof word === 'number' ? Math.abs(word) : 0);
    for (const [line, row] of rows.entries()) {
      const own = measured[part][line];
      const peers = part === 'printed' ? [row] : rows.filter((other) => other.length === row.length);
      const agrees = (word: Word, place: number): boolean => {
        if (typeof word === 'string') return word === own[place];
        const scale = Math.max(1e-3, ...peers.map((other) => sizeOf(other[place])));
        return Math.abs(Number(own[place]) - word) <= 10 ** -digits * scale;
      };
      if (own.length !== row.length || !row.every(agrees))
        return `${part}, row ${line + 1}: "${own.join(' ')}" should be "${row.join(' ')}"`;
    }
  }
  return undefined;
}
