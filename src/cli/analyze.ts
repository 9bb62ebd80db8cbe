import { type Command, Option } from 'commander';
import { SHAPE_DEFAULTS } from '../analysis/shape/cluster-shape.js';
import { densityProfile, diffusion, pairCorrelation, shapeHistory, structureFactor } from '../index.js';
import { densityReport, msdReport, rdfReport, shapeReport, structureReport } from '../report/analysis-text.js';
import { addChargeCommand } from './analyze-charge.js';
import { frameCommand, runsAnalysis } from './analyze-frames.js';
import { addMembraneCommands } from './analyze-membrane.js';
import { addPoreCommands } from './analyze-pores.js';
import { integerArgument, listOf, realArgument } from './arguments.js';
import { withExamplesOf } from './subcommand-examples.js';

const withClusterOptions = (command: Command): Command =>
  command
    .option('--cutoff <length>', 'beads closer than this are in one cluster', realArgument, SHAPE_DEFAULTS.cutoff)
    .option('--no-bonds', 'do not join clusters through the bonds of the data file');

function addShape(analyze: Command): void {
  const command = withClusterOptions(
    frameCommand(analyze, 'shape', 'clusters, and the size and shape of the largest', 'that make up clusters'),
  )
    .addOption(
      new Option('--view <axis>', 'the line of sight for aspect ratio and outline')
        .choices(['x', 'y', 'z'])
        .default(SHAPE_DEFAULTS.view),
    )
    .option('--spacing <length>', 'of the grid for volumes and outline (default: half the cutoff)', realArgument)
    .option('--harmonics <n>', 'that the outline keeps', integerArgument, SHAPE_DEFAULTS.harmonics);
  runsAnalysis(command, {
    measure: shapeHistory,
    report: shapeReport,
    figure: ({ shapeFigure }, result, options) => shapeFigure(result, options?.view ?? SHAPE_DEFAULTS.view),
  });
}

function addRdf(analyze: Command): void {
  const command = frameCommand(analyze, 'rdf', 'the radial distribution function', 'at the centre')
    .option('--others <list>', 'the types around it (default: the same)', listOf(integerArgument))
    .option('--cutoff <length>', 'the greatest distance (default: 5 mean spacings)', realArgument)
    .option('--bins <n>', 'up to there (default: 100)', integerArgument);
  runsAnalysis(command, {
    measure: pairCorrelation,
    report: rdfReport,
    figure: ({ rdfFigure }, result) => rdfFigure(result),
  });
}

function addMsd(analyze: Command): void {
  const command = frameCommand(analyze, 'msd', 'the mean square displacement, and the diffusivity', 'to follow')
    .requiredOption('--timestep <time>', 'as in the script', realArgument)
    .option('--fit <from,to>', 'the lag times that the slope is taken between', listOf(realArgument))
    .option('--remove-drift', 'take out the mean displacement of the beads')
    .option('--unwrapped', 'the positions of this DCD or XYZ file were never wrapped');
  runsAnalysis(command, {
    measure: diffusion,
    report: msdReport,
    figure: ({ msdFigure }, result) => msdFigure(result),
  });
}

function addDensity(analyze: Command): void {
  const command = frameCommand(analyze, 'density', 'number densities along an edge, or about a cluster', 'to count')
    .addOption(
      new Option('--axis <axis>', 'an edge (default: the last), or r from the centre').choices(['x', 'y', 'z', 'r']),
    )
    .option('--center <types>', 'keep these in the middle; with r, their largest cluster', listOf(integerArgument))
    .option('--range <length>', 'the greatest r (default: nearly half the box)', realArgument)
    .option('--bins <n>', 'of the profile (default: 100)', integerArgument);
  runsAnalysis(withClusterOptions(command), {
    measure: densityProfile,
    report: densityReport,
    figure: ({ densityFigure }, result) => densityFigure(result),
  });
}

function addStructure(analyze: Command): void {
  const command = frameCommand(analyze, 'structure', 'the static structure factor', 'that scatter')
    .option('--k-max <number>', 'the greatest wave number (default: 40 times the least)', realArgument)
    .option('--bins <n>', 'up to there (default: two for each multiple of the least)', integerArgument);
  runsAnalysis(command, {
    measure: structureFactor,
    report: structureReport,
    figure: ({ structureFigure }, result) => structureFigure(result),
  });
}

/** By the name of the kind. */
const EXAMPLES: Readonly<Record<string, readonly string[]>> = {
  membrane: [
    'bilayer.lammpstrj --plot membrane.svg',
    'run.dcd --data bilayer.data --heads 1 --tails 2 --tension 0 --json',
    'sheet.lammpstrj --sheet --skip 100',
  ],
  stretch: ['stress-1.24.h5 stress-1.28.h5 stress-1.32.h5 --lipids 98', 'tension.txt --skip 2 --plot stretch.svg'],
  shape: ['run.lammpstrj --types 2 --data polymersome.data --plot shape.svg'],
  rdf: ['run.lammpstrj --types 1 --others 3 --cutoff 3 --csv rdf.csv'],
  msd: ['run.lammpstrj --types 3 --timestep 0.05'],
  density: ['bilayer.lammpstrj --center 2 --plot density.svg', 'vesicle.lammpstrj --axis r --center 2'],
  structure: ['melt.lammpstrj --types 1 --k-max 4 --plot structure.svg'],
  charge: ['run.lammpstrj --data solution.data --boundary slab --plot charge.svg'],
};

export function addAnalyzeCommand(program: Command): void {
  const analyze = program.command('analyze').description('measurements on a finished trajectory');
  for (const add of [
    addShape,
    addRdf,
    addMsd,
    addDensity,
    addStructure,
    addChargeCommand,
    addMembraneCommands,
    addPoreCommands,
  ])
    add(analyze);
  withExamplesOf(analyze, EXAMPLES);
}
