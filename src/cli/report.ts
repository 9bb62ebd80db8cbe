import type { Command } from 'commander';
import { atomStyleOption, integerArgument, realArgument } from './arguments.js';
import { withExample } from './help.js';
import type { ReportFlags } from './write-report.js';

export function addReportCommand(program: Command): void {
  const command = program
    .command('report')
    .description('write one HTML file, which works offline, from the logs and results in a folder')
    .argument('[folder]', 'the folder of a run, or one file of it, such as a LAMMPS log', '.')
    .option('--output <file.html>', 'the report (default: report.html in that folder)')
    .option('--title <text>', "its heading (default: the folder's name)")
    .option('--frame <file>', 'the trajectory or data file for the last frame (default: the newest)')
    .option('--data <file>', 'the data file of the run, for bonds and for what a trajectory lacks')
    .addOption(atomStyleOption())
    .option('--skip <blocks>', 'leave out the first blocks of stress', integerArgument)
    .option('--merge <blocks>', 'join neighbouring blocks of stress', integerArgument)
    .option('--middle <position>', "of the membrane (default: the centred group's)", realArgument)
    .action(async (path: string, flags: ReportFlags) => (await import('./write-report.js')).writeReport(path, flags));
  withExample(command, 'lamella report .', 'lamella report log.lammps --output thermo.html');
}
