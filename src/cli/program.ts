import { Command } from 'commander';
import { addAnalyzeCommand } from './analyze.js';
import { translateArguments } from './arguments.js';
import { addBuildCommand } from './build.js';
import { addCheckCommand } from './check.js';
import { addExamplesCommand } from './examples.js';
import { addFieldCommand } from './field.js';
import { withExample } from './help.js';
import { addHymdCommands, namesHymdFiles } from './hymd.js';
import { MANIFEST } from './package-files.js';
import { addPlaygroundCommand } from './playground.js';
import { addReportCommand } from './report.js';
import { addRunCommand } from './run.js';
import { addStressCommand } from './stress.js';
import { addViewCommand } from './view.js';

/** The commands that suit a command line, and its words as they are to be parsed. */
export function programFor(given: readonly string[]): { program: Command; words: readonly string[] } {
  const program = new Command('lamella').description(MANIFEST.description).version(MANIFEST.version);
  program.showHelpAfterError('See "lamella --help", or "lamella COMMAND --help".');
  withExample(
    program,
    'lamella examples bilayer && cd bilayer',
    'lamella build bilayer',
    'lamella run in.bilayer',
    'lamella stress bilayer-stress.h5 --plot bilayer-stress.svg',
    'lamella report .',
  );
  if (namesHymdFiles(given)) {
    addHymdCommands(program);
    return { program, words: given };
  }
  const { words, variables } = translateArguments(given);
  addRunCommand(program, variables);
  addCheckCommand(program, variables);
  addBuildCommand(program);
  addStressCommand(program);
  addAnalyzeCommand(program);
  addFieldCommand(program, variables);
  addReportCommand(program);
  addViewCommand(program);
  addExamplesCommand(program);
  addPlaygroundCommand(program);
  return { program, words };
}
