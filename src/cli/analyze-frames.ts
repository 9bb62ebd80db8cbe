/** What the kinds of `lamella analyze` share: the trajectory, the choice of beads, and the output. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import { checkInteger } from '../errors.js';
import { type BeadFrame, type Face, openBeadFrames, readDataFile } from '../index.js';
import { type Triple, triple } from '../kernel/vector.js';
import type { Report } from '../report/analysis-text.js';
import { csvLines } from '../report/columns.js';
import { tableLines } from '../report/table.js';
import { integerArgument, listOf } from './arguments.js';
import { checkOutputFlags, handOver, type OutputFlags, withOutputOptions } from './profile-output.js';

interface FrameFlags extends OutputFlags {
  readonly data?: string;
  readonly boundary?: Triple<Face>;
  readonly dimension?: '2' | '3';
  readonly skip: number;
  readonly unwrapped?: boolean;
  /** False after --no-bonds. */
  readonly bonds?: boolean;
}

export interface Analysis<Options, Result> {
  measure(frames: Iterable<BeadFrame>, options: Options): Result | Promise<Result>;
  report(result: Result): Report;
  figure(
    figures: typeof import('../report/analysis-figures.js'),
    result: Result,
    options: Options,
  ): string | Promise<string>;
}

export function* after<T>(skipped: number, items: Iterable<T>): Generator<T> {
  let seen = 0;
  for (const item of items) if (seen++ >= skipped) yield item;
}

function boundaryArgument(word: string): Triple<Face> {
  const letters = word.replace(/[\s,]/g, '');
  if (/^[pfsm]{3}$/.test(letters)) return triple((axis) => (letters[axis] === 'p' ? 'periodic' : 'fixed'));
  throw new InvalidArgumentError('Write a letter for each axis, such as ppf.');
}

export const frameCommand = (analyze: Command, name: string, description: string, types: string): Command =>
  analyze
    .command(name)
    .description(description)
    .argument('<trajectory>', 'a dump, XYZ, DCD or H5MD file')
    .option('--types <list>', `${types}, such as 1,2 (default: all)`, listOf(integerArgument));

/** Adds the shared options to a command that has its own, which are those of the analysis. */
export function runsAnalysis<Options, Result extends object>(
  command: Command,
  analysis: Analysis<Options, Result>,
): void {
  command
    .option('--data <file>', 'the data file of the run, for bonds and for what the trajectory lacks')
    .option('--skip <frames>', 'leave out the first frames', integerArgument, 0)
    .option('--boundary <letters>', 'such as ppf (default: as the trajectory says, or ppp)', boundaryArgument)
    .addOption(new Option('--dimension <n>', 'of the run (default: 3)').choices(['2', '3']));
  withOutputOptions(command, 'draw the result').action(async (path: string, flags: FrameFlags & Options) => {
    const { data, boundary: boundaries, unwrapped } = flags;
    checkOutputFlags(flags, path, ...(data ? [data] : []));
    const warnings: string[] = [];
    const reading = {
      boundaries,
      dimension: flags.dimension && (Number(flags.dimension) as 2 | 3),
      onWarning: (message: string): void => void warnings.push(message),
    };
    const system = data ? await readDataFile(data, reading) : undefined;
    const frames = await openBeadFrames(path, { ...reading, system, unwrapped });
    const options = { ...flags, bonds: flags.bonds === false ? undefined : system?.bonds.members };
    const result = await analysis.measure(after(checkInteger('--skip', flags.skip, 0), frames), options);
    if ('warnings' in result) warnings.push(...(result.warnings as string[]));
    const { columns, shown = columns, summary } = analysis.report(result);
    await handOver(flags, {
      // Those of the reader belong in the JSON too, where it has a place for them.
      result: 'warnings' in result ? { ...result, warnings } : result,
      warnings,
      text: () => [...(shown.length > 0 ? [...tableLines(shown), ''] : []), ...summary],
      csv: () => csvLines(columns),
      figure: async () => analysis.figure(await import('../report/analysis-figures.js'), result, options),
    });
  });
}
