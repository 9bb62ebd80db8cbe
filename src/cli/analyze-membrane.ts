/** `lamella analyze membrane` and `stretch`. */
import type { Command } from 'commander';
import { analyseMembrane, analyseStretching, openTensionFiles, type StretchOptions } from '../index.js';
import { csvLines } from '../report/columns.js';
import { membraneReport, stretchReport } from '../report/membrane-text.js';
import { tableLines } from '../report/table.js';
import { frameCommand, runsAnalysis } from './analyze-frames.js';
import { integerArgument, listOf, realArgument } from './arguments.js';
import { checkOutputFlags, handOver, type OutputFlags, withOutputOptions } from './profile-output.js';

function addMembrane(analyze: Command): void {
  const description = 'area, thickness, order and flip-flop of a bilayer or vesicle, and the moduli of a flat one';
  const command = frameCommand(analyze, 'membrane', description, 'to look among')
    .option('--heads <list>', 'the types of head beads (default: guessed)', listOf(integerArgument))
    .option('--tails <list>', 'the types of tail beads (default: guessed)', listOf(integerArgument))
    .option('--sheet', 'the membrane is one bead thick, and has no molecules')
    .option('--beads-per-lipid <n>', 'in order of id, if there are no molecule ids or bonds', integerArgument)
    .option('--tension <value>', 'in kT/length^2, such as 0 (default: fitted to the spectrum)', realArgument)
    .option('--q-max <number>', 'the greatest wave number to fit (default: pi / thickness)', realArgument)
    .option('--timestep <time>', 'as in the script, for the rate of flip-flop (default: count steps)', realArgument);
  runsAnalysis(command, {
    measure: analyseMembrane,
    report: membraneReport,
    figure: async (_, result) => (await import('../report/membrane-figures.js')).membraneFigure(result),
  });
}

function addStretch(analyze: Command): void {
  const command = analyze
    .command('stretch')
    .description('the area modulus of a membrane, from its tension at several fixed areas')
    .argument('<files...>', 'of fix stress/grid, or tables of area and tension from fix ave/time')
    .option('--columns <area,tension>', 'of a table, by name or number (default: those so named)', (list) =>
      list.split(','),
    )
    .option('--skip <values>', 'leave out the first rows or blocks at each area', integerArgument, 0)
    .option('--lipids <n>', 'in both leaflets together, to give the area per lipid', integerArgument);
  withOutputOptions(command, 'draw the tension and its fit').action(
    async (paths: string[], flags: StretchOptions & OutputFlags & { columns?: string[] }) => {
      checkOutputFlags(flags, ...paths);
      const warnings: string[] = [];
      const { samples, unit } = await openTensionFiles(paths, {
        ...flags,
        onWarning: (message) => void warnings.push(message),
      });
      const result = analyseStretching(samples, { ...flags, unit });
      const { columns, summary } = stretchReport(result);
      warnings.push(...result.warnings);
      await handOver(flags, {
        ...{ result: { ...result, warnings }, warnings },
        text: () => [...tableLines(columns), '', ...summary],
        csv: () => csvLines(columns),
        figure: async () => (await import('../report/membrane-figures.js')).stretchFigure(result),
      });
    },
  );
}

export function addMembraneCommands(analyze: Command): void {
  addMembrane(analyze);
  addStretch(analyze);
}
