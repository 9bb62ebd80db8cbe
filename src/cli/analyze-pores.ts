import { type Command, Option } from 'commander';
import { EDGE_DEFAULTS } from '../analysis/pores/edge-tension.js';
import { WHAM_DEFAULTS } from '../analysis/pores/wham.js';
import { checkAlike } from '../formats/umbrella-file.js';
import {
  type EdgeTensionOptions,
  edgeTension,
  LamellaError,
  openBeadFrames,
  readDataFile,
  readTensionFile,
  readUmbrellaFiles,
  type TensionRun,
  UNITS,
  type WhamOptions,
  wham,
} from '../index.js';
import { csvLines } from '../report/columns.js';
import { edgeColumns, edgeText, freeEnergyColumns, freeEnergyText } from '../report/pore-text.js';
import { integerArgument, listOf, realArgument } from './arguments.js';
import { withExample } from './help.js';
import { checkOutputFlags, handOver, type OutputFlags, withOutputOptions } from './profile-output.js';

interface WhamFlags extends Omit<WhamOptions, 'kT' | 'against'>, OutputFlags {
  readonly against?: string[];
}

interface EdgeFlags extends EdgeTensionOptions, OutputFlags {
  readonly tension: string[];
  readonly column?: number;
  readonly data?: string;
  readonly units: keyof typeof UNITS;
}

async function reportWham(paths: string[], flags: WhamFlags): Promise<void> {
  checkOutputFlags(flags, ...paths, ...(flags.against ?? []));
  const warnings: string[] = [];
  const reading = { onWarning: (message: string): void => void warnings.push(message) };
  const [first, second] = [
    readUmbrellaFiles(paths, reading),
    flags.against && readUmbrellaFiles(flags.against, reading),
  ];
  if (second) checkAlike(first, second);
  const profile = wham(first.windows, { ...flags, kT: first.kT, against: second?.windows });
  warnings.push(...profile.warnings);
  const sets = [first.windows, ...(second ? [second.windows] : [])];
  const label = first.variable.replace(/^pore .*/, 'Pore coordinate');
  await handOver(flags, {
    result: { ...profile, warnings, variable: first.variable, kT: first.kT },
    warnings,
    text: () => [`Variable: ${first.variable}, at kT ${first.kT}`, '', ...freeEnergyText(profile)],
    csv: () => csvLines(freeEnergyColumns(profile)),
    figure: async () => (await import('../report/pore-figures.js')).freeEnergyFigure(profile, sets, label),
  });
}

async function reportEdge(paths: string[], flags: EdgeFlags): Promise<void> {
  const { tension: tables, column, data, units } = flags;
  checkOutputFlags(flags, ...paths, ...tables, ...(data ? [data] : []));
  if (tables.length !== paths.length) {
    throw new LamellaError(
      `there are ${paths.length} trajectories and ${tables.length} files of tensions`,
      'Give one of each for every run, in the same order.',
    );
  }
  const warnings: string[] = [];
  const onWarning = (message: string): void => void warnings.push(message);
  const system = data ? await readDataFile(data, { onWarning }) : undefined;
  const runs: TensionRun[] = [];
  for (const [run, path] of paths.entries()) {
    const { steps, values } = readTensionFile(tables[run], { column, onWarning });
    const tension = { steps, values: Array.from(values, (value) => value / UNITS[units].pressurePerEnergyDensity) };
    runs.push({ tension, frames: await openBeadFrames(path, { system, onWarning }) });
  }
  const result = edgeTension(runs, flags);
  warnings.push(...result.warnings);
  await handOver(flags, {
    result: { ...result, warnings },
    warnings,
    text: () => edgeText(result),
    csv: () => csvLines(edgeColumns(result)),
    figure: async () => (await import('../report/pore-figures.js')).edgeFigure(result),
  });
}

function addWham(analyze: Command): void {
  const command = analyze
    .command('wham')
    .description('the free energy along a collective variable, from umbrella windows')
    .argument('<samples...>', 'files that fix umbrella wrote')
    .option('--against <samples...>', 'a second set of windows to compare with, such as those of the way back')
    .option('--bins <n>', 'of the profile', integerArgument, WHAM_DEFAULTS.bins)
    .option('--range <from,to>', 'of the profile (default: what the windows cover)', listOf(realArgument))
    .option('--discard <share>', 'of each window, at its start', realArgument, WHAM_DEFAULTS.discard)
    .option('--radial <n>', 'take out the entropy of a distance in 2 or 3 dimensions', integerArgument)
    .option('--resamples <n>', 'for the errors', integerArgument, WHAM_DEFAULTS.resamples)
    .option('--seed <n>', 'of the resampling', integerArgument, WHAM_DEFAULTS.seed);
  withOutputOptions(command, 'draw the free energy and the windows').action(reportWham);
  withExample(command, 'lamella analyze wham opening.dat --against closing.dat --plot pore.svg');
}

function addEdge(analyze: Command): void {
  const command = analyze
    .command('edge')
    .description('the edge tension of a membrane, from pores at several fixed areas')
    .argument('<trajectory...>', 'dump, DCD or H5MD files with at least the tails')
    .requiredOption('--tension <file...>', 'for each trajectory, rows of the step and lz*(pzz-(pxx+pyy)/2)')
    .requiredOption('--tails <types>', 'such as 2 or 2,4', listOf(integerArgument))
    .option('--column <n>', 'of the tension, if there are more than two; the step is 1', integerArgument)
    .option('--discard <share>', 'of the frames at each area, at their start', realArgument, EDGE_DEFAULTS.discard)
    .option('--smoothing <length>', 'of the density of the tails (default: twice their lateral spacing)', realArgument)
    .option('--data <file>', 'the data file of the run, for what the trajectory lacks')
    .addOption(new Option('--units <style>', 'as in the script').choices(Object.keys(UNITS)).default('lj'));
  withOutputOptions(command, 'draw tension and free energy').action(reportEdge);
  withExample(command, 'lamella analyze edge tails.lammpstrj --tension tension.dat --tails 2 --plot edge.svg');
}

export function addPoreCommands(analyze: Command): void {
  addWham(analyze);
  addEdge(analyze);
}
