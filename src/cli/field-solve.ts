import { isDeepStrictEqual } from 'node:util';
import type { Command } from 'commander';
import { checkNumber } from '../errors.js';
import { monomersIn } from '../formats/field-model.js';
import { currentHost } from '../host/host.js';
import {
  type FieldFile,
  type FieldOptions,
  type FieldSnapshot,
  type FieldTheoryModel,
  LamellaError,
  readFieldFile,
  type SweepPoint,
  solveFields,
  writeFieldFile,
} from '../index.js';
import { csvLines } from '../report/columns.js';
import { fieldText, nodeColumns, statusOf, sweepColumns } from '../report/field-text.js';
import { integerArgument, realArgument } from './arguments.js';
import { makeFolderFor } from './build-output.js';
import { iterationLine, loadModel, loadStart, namedAfter, protect } from './field-files.js';
import { withExample } from './help.js';
import { checkOutputFlags, handOver, type OutputFlags } from './profile-output.js';
import { stopOnSignals } from './run.js';

interface SolveFlags extends OutputFlags {
  readonly output?: string;
  readonly start?: string;
  readonly resume?: boolean;
  readonly checkpoint: number;
  readonly keepPoints?: boolean;
  readonly threads?: number;
}

export function addSolveCommand(field: Command): void {
  withExample(
    field.command('solve', { isDefault: true }),
    'lamella field gyroid.toml --json',
    'lamella field sweep.toml --resume --csv sweep.csv',
  )
    .description('solve a model (the default, so the word may be left out)')
    .argument('<model>', 'the TOML file')
    .option('--output <file.h5>', "where the fields go, or none (default: the model's name)")
    .option('--start <file>', 'start from these fields: ours, or a grid file of PSCF')
    .option('--resume', 'go on from what the output holds')
    .option('--checkpoint <seconds>', 'between saves of the fields', realArgument, 60)
    .option('--keep-points', 'keep the fields of every point of a sweep, in numbered files')
    .option('--threads <n>', 'the most threads to use (default: one for each core)', integerArgument)
    .option('--json', 'print everything as JSON')
    .option('--csv [file]', 'the sweep, or else every node, as CSV, in a file or in place of the text')
    .option('--plot <file.svg>', 'draw the sweep, the bands, or else the densities along the first edge')
    .action(solve);
}

/** The points of the sweep that are done. The settings of the solver may have changed, as they often must. */
function finishedIn(
  { model: earlier, result }: FieldFile,
  model: FieldTheoryModel,
  output: string,
): SweepPoint[] | undefined {
  const physics = (whole: unknown): unknown =>
    JSON.parse(JSON.stringify({ ...(whole as object), solver: undefined, response: undefined }));
  if (isDeepStrictEqual(physics(earlier), physics(model))) return result?.sweep as SweepPoint[] | undefined;
  throw new LamellaError(
    `"${output}" holds the fields of another model`,
    `To start from them, use --start ${output} and another --output.`,
  );
}

async function solve(path: string, flags: SolveFlags): Promise<void> {
  const { output = namedAfter(path, '.h5'), resume, threads } = flags;
  const saves = output !== 'none';
  checkOutputFlags(flags, path, output, ...(flags.start ? [flags.start] : []));
  checkNumber('--checkpoint', flags.checkpoint, 'nonNegative');
  if (resume && flags.start) throw new LamellaError('--resume and --start both give fields to start from', 'Use one.');
  if (!saves && (resume || flags.keepPoints))
    throw new LamellaError('--resume and --keep-points need an output', 'Leave out "--output none".');
  if (saves) protect(output, path, flags.start);
  const earlier = resume ? await readFieldFile(output) : undefined;
  const start = flags.start ? await loadStart(flags.start, () => monomersIn(path)) : earlier;
  const model = loadModel(path, start);
  const finished = earlier && finishedIn(earlier, model, output);
  if (saves) {
    await makeFolderFor(output);
    // A run must not find out at its end that it cannot write.
    currentHost().createFile(output, 'replace').discard();
  }
  const save = async (snapshot: FieldSnapshot, result: object, name = output): Promise<void> => {
    if (saves) await writeFieldFile(name, { ...snapshot, model, result: { ...result } });
  };
  let savedAt = performance.now();
  const options: FieldOptions = {
    ...{ start, finished, threads, signal: stopOnSignals(), onProgress: iterationLine.show },
    checkpoint: { seconds: flags.checkpoint, save: (snapshot) => save(snapshot, { converged: false }) },
    async onPoint(sweep, snapshot) {
      if (flags.keepPoints)
        await save(snapshot, sweep[sweep.length - 1], output.replace(/(\.h5)?$/i, `.${sweep.length}.h5`));
      if (performance.now() - savedAt < 1000 * flags.checkpoint) return;
      await save(snapshot, { converged: false, sweep });
      savedAt = performance.now();
    },
  };
  const whole = await solveFields(model, options).finally(iterationLine.clear);
  const { snapshot, ...result } = whole;
  await save(snapshot, result);
  await handOver(flags, {
    ...{
      result,
      warnings: result.warnings,
      headline: result.converged && result.ordered ? undefined : statusOf(whole),
    },
    text: () => fieldText(whole),
    csv: () => csvLines(result.sweep ? sweepColumns(result.sweep) : nodeColumns(snapshot)),
    figure: async () => (await import('../report/field-figures.js')).fieldFigure(whole),
  });
  const again =
    result.converged || model.bilayer || !Number.isFinite(result.error) ? '' : ' Add --resume to go on from them.';
  if (options.signal?.aborted) console.error(`Stopped by ${options.signal.reason}.`);
  if (saves) (flags.json || flags.csv === true ? console.error : console.log)(`Wrote the fields to ${output}.${again}`);
  if (!result.converged) process.exitCode ??= 1;
}
