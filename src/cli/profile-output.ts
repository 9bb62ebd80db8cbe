/** The ways in which a command hands over a profile. */
import { resolve } from 'node:path';
import type { Command } from 'commander';
import { saveLines, writeLines } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { LamellaError } from '../index.js';

export interface OutputFlags {
  readonly json?: boolean;
  readonly csv?: boolean | string;
  readonly plot?: string;
}

export const withOutputOptions = (command: Command, plot: string): Command =>
  command
    .option('--json', 'print everything as JSON')
    .option('--csv [file]', 'the profiles as CSV, in a file or in place of the table')
    .option('--plot <file.svg>', plot);

export function checkOutputFlags({ json, csv, plot }: OutputFlags, ...inputs: string[]): void {
  if (plot && !/\.svg$/i.test(plot))
    throw new LamellaError(`"${plot}" would hold SVG`, 'Use a name that ends in .svg.');
  if (json && csv === true) throw new LamellaError('JSON and CSV cannot both be printed', 'Give --csv a file name.');
  const overwritten = inputs.find((path) => typeof csv === 'string' && currentHost().isSameFile(csv, path));
  if (overwritten) throw new LamellaError(`the CSV would overwrite "${overwritten}"`, 'Give it another name.');
}

export interface ProfileOutput {
  readonly result: unknown;
  text(): Iterable<string>;
  csv(): Iterable<string>;
  figure(): Promise<string>;
  /** What the text says, and is still shown if standard output is going to another program. */
  readonly headline?: string;
  readonly warnings?: readonly string[];
}

export async function handOver({ json, csv, plot }: OutputFlags, output: ProfileOutput): Promise<void> {
  const forProgram = json || csv === true;
  const tell = forProgram ? console.error : console.log;
  writeLines(process.stdout, json ? [JSON.stringify(output.result)] : csv === true ? output.csv() : output.text());
  if (forProgram && output.headline) tell(output.headline);
  for (const warning of output.warnings ?? []) tell(`WARNING: ${warning}`);
  if (typeof csv === 'string') {
    saveLines(csv, 'replace', output.csv());
    tell(`Wrote the profiles to ${resolve(csv)}`);
  }
  if (!plot) return;
  saveLines(plot, 'replace', [await output.figure()]);
  tell(`Wrote the plot to ${resolve(plot)}`);
}
