/** Runs Lamella or LAMMPS as a program, and reads what it prints. */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { LamellaError } from '../src/index.js';

/** A path in the repository, from this file's place under dist/. */
export const inRepository = (path: string): string => fileURLToPath(new URL(`../../${path}`, import.meta.url));

export const LAMELLA: readonly string[] = [process.execPath, inRepository('dist/cli/main.js')];

export function runProgram([program, ...words]: readonly string[], folder: string, input?: string): string {
  const { status, stdout, stderr, error } = spawnSync(program, words, {
    cwd: folder,
    input,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status === 0) return stdout;
  const reason = error?.message ?? `${stdout}${stderr}`.trim().split('\n').slice(-3).join('\n');
  throw new LamellaError(
    `${program} failed: ${reason}`,
    'Check the path, and that LAMMPS has the packages MOLECULE and DPD-BASIC.',
  );
}

export async function inScratchFolder<T>(work: (folder: string) => T | Promise<T>): Promise<T> {
  const folder = mkdtempSync(join(tmpdir(), 'lamella-'));
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export interface LoggedRun {
  /** The thermo table. */
  readonly headings: string[];
  readonly rows: number[][];
  readonly particleStepsPerSecond: number;
  readonly particles: number;
}

export function runsIn(log: string): LoggedRun[] {
  const runs = log.matchAll(
    /^ *(Step .*)\n([\s\S]*?)^Loop time of (\S+) on \d+ procs for (\d+) steps with (\d+) atoms/gm,
  );
  return [...runs].map(([, headings, table, seconds, steps, particles]) => ({
    headings: headings.trim().split(/\s+/),
    rows: table
      .trim()
      .split('\n')
      .filter((line) => !line.startsWith('WARNING'))
      .map((line) => line.trim().split(/\s+/).map(Number)),
    particleStepsPerSecond: (Number(steps) * Number(particles)) / Number(seconds),
    particles: Number(particles),
  }));
}

/** Runs a tool, and reports a user's mistake without a stack trace. */
export async function asTool(main: () => Promise<void>): Promise<void> {
  try {
    await main();
  } catch (error) {
    if (!(error instanceof LamellaError)) throw error;
    console.error(`ERROR: ${error.message}`);
    process.exitCode = 1;
  }
}

export function printTable(rows: readonly (readonly string[])[]): void {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  for (const row of rows)
    console.log(
      row
        .map((cell, column) => cell.padEnd(widths[column]))
        .join('  ')
        .trimEnd(),
    );
}

export const median = (values: readonly number[]): number => values.toSorted((a, b) => a - b)[values.length >> 1];
