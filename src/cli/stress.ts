import { resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { analyseStress } from '../analysis/stress-analysis.js';
import { MAP_QUANTITIES, type StressMapOptions, stressMap } from '../analysis/stress-map.js';
import { withStressFile } from '../formats/stress-reader.js';
import { saveLines, writeLines } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import { LamellaError } from '../index.js';
import { balanceLine, stressCsv, stressText } from '../report/stress-text.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import { integerArgument, realArgument } from './arguments.js';

interface StressFlags extends Partial<StressMapOptions> {
  readonly json?: boolean;
  readonly csv?: boolean | string;
  readonly plot?: string;
}

export function addStressCommand(program: Command): void {
  program
    .command('stress')
    .description('profiles, tensions and moments from a file that "fix stress/grid" wrote')
    .argument('<file>', 'the HDF5 file')
    .option('--json', 'print everything as JSON')
    .addOption(new Option('--csv [file]', 'the profiles as CSV, in a file or in place of the table'))
    .option('--plot <file.svg>', 'draw the profiles, or a heat map for a two-dimensional grid')
    .addOption(
      new Option('--axis <axis>', 'of the profile (default: the last that the grid resolves)').choices(['x', 'y', 'z']),
    )
    .option('--skip <blocks>', 'leave out the first blocks', integerArgument)
    .option('--merge <blocks>', 'join neighbouring blocks', integerArgument)
    .option('--terms <names>', 'count only these, such as kinetic,pair', (list) => list.split(','))
    .option('--middle <position>', "of the membrane (default: the centred group's)", realArgument)
    .option('--range <length>', 'of its stress, to either side', realArgument)
    .option('--pivot <length>', 'from the midplane to the pivotal plane of a leaflet', realArgument)
    .option('--plane <axes>', 'plot a heat map in this plane, such as xz')
    .addOption(new Option('--quantity <name>', 'of a heat map (default: difference)').choices(MAP_QUANTITIES))
    .action(report);
}

function checkFlags(path: string, { json, csv, plot, plane, quantity }: StressFlags): void {
  if (plot && !/\.svg$/i.test(plot))
    throw new LamellaError(`"${plot}" would hold SVG`, 'Use a name that ends in .svg.');
  if ((plane || quantity) && !plot)
    throw new LamellaError('--plane and --quantity choose what is plotted', 'Add --plot FILE.svg.');
  if (json && csv === true) throw new LamellaError('JSON and CSV cannot both be printed', 'Give --csv a file name.');
  if (typeof csv === 'string' && currentHost().isSameFile(csv, path))
    throw new LamellaError(`the CSV would overwrite "${path}"`, 'Give it another name.');
}

async function report(path: string, flags: StressFlags): Promise<void> {
  const { json, csv, plot, quantity = 'difference' } = flags;
  checkFlags(path, flags);
  const [analysis, map] = await withStressFile(path, (field) => {
    const { shape } = field.description;
    const flatGrid = shape.kind === 'box' && resolvedAxes(shape).length === 2 && !flags.axis;
    return [
      analyseStress(field, flags),
      plot && (flags.plane || flags.quantity || flatGrid) ? stressMap(field, { ...flags, quantity }) : undefined,
    ] as const;
  });
  // Standard output may be going to another program, and the balance check is still shown.
  const forProgram = json || csv === true;
  const tell = forProgram ? console.error : console.log;
  writeLines(process.stdout, json ? [JSON.stringify(analysis)] : (csv === true ? stressCsv : stressText)(analysis));
  if (forProgram) tell(`Balance: ${balanceLine(analysis)}`);
  for (const warning of analysis.warnings) tell(`WARNING: ${warning}`);
  if (typeof csv === 'string') {
    saveLines(csv, 'replace', stressCsv(analysis));
    tell(`Wrote the profiles to ${resolve(csv)}`);
  }
  if (!plot) return;
  const { mapFigure, profileFigure } = await import('../report/stress-figures.js');
  saveLines(plot, 'replace', [map ? mapFigure(map, quantity, analysis) : profileFigure(analysis)]);
  tell(`Wrote the plot to ${resolve(plot)}`);
}
