import { type Command, Option } from 'commander';
import { analyseStress } from '../analysis/stress-analysis.js';
import { MAP_QUANTITIES, type StressMapOptions, stressMap } from '../analysis/stress-map.js';
import { withStressFile } from '../formats/stress-reader.js';
import { LamellaError } from '../index.js';
import { balanceLine, stressCsv, stressText } from '../report/stress-text.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import { integerArgument, realArgument } from './arguments.js';
import { withExample } from './help.js';
import { checkOutputFlags, handOver, type OutputFlags, withOutputOptions } from './profile-output.js';

type StressFlags = Partial<StressMapOptions> & OutputFlags;

export function addStressCommand(program: Command): void {
  const command = program
    .command('stress')
    .description('profiles, tensions and moments from a file that "fix stress/grid" wrote')
    .argument('<file>', 'the HDF5 file');
  withExample(
    command,
    'lamella stress bilayer-stress.h5 --plot bilayer-stress.svg',
    'lamella stress hole.h5 --quantity eyy --plot strain.svg',
  );
  withOutputOptions(command, 'draw the profiles, or a heat map for a two-dimensional grid')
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

async function report(path: string, flags: StressFlags): Promise<void> {
  const { plot, quantity = 'difference' } = flags;
  checkOutputFlags(flags, path);
  if ((flags.plane || flags.quantity) && !plot)
    throw new LamellaError('--plane and --quantity choose what is plotted', 'Add --plot FILE.svg.');
  const [analysis, map] = await withStressFile(path, (field) => {
    const { shape } = field.description;
    const flatGrid = shape.kind === 'box' && resolvedAxes(shape).length === 2 && !flags.axis;
    return [
      analyseStress(field, flags),
      plot && (flags.plane || flags.quantity || flatGrid) ? stressMap(field, { ...flags, quantity }) : undefined,
    ] as const;
  });
  await handOver(flags, {
    ...{ result: analysis, warnings: analysis.warnings, headline: `Balance: ${balanceLine(analysis)}` },
    text: () => stressText(analysis),
    csv: () => stressCsv(analysis),
    async figure() {
      const { mapFigure, profileFigure } = await import('../report/stress-figures.js');
      return map ? mapFigure(map, quantity, analysis) : profileFigure(analysis);
    },
  });
}
