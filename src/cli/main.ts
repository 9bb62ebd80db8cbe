#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { LamellaError } from '../index.js';
import { addAnalyzeCommand } from './analyze.js';
import { translateArguments } from './arguments.js';
import { addBuildCommand } from './build.js';
import { addCheckCommand } from './check.js';
import { addExamplesCommand } from './examples.js';
import { addFieldCommand } from './field.js';
import { addHymdCommands, namesHymdFiles } from './hymd.js';
import { addReportCommand } from './report.js';
import { addRunCommand } from './run.js';
import { addStressCommand } from './stress.js';
import { addViewCommand } from './view.js';

const { version, description } = createRequire(import.meta.url)('../../../package.json') as Record<string, string>;

// A reader that leaves, as `head` does, must not end a run that is also writing files.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

/** Returns the words for the program to parse. */
function addCommands(program: Command, given: readonly string[]): readonly string[] {
  if (namesHymdFiles(given)) {
    addHymdCommands(program);
    return given;
  }
  const { words, variables } = translateArguments(given);
  addRunCommand(program, variables);
  addCheckCommand(program, variables);
  addBuildCommand(program);
  addStressCommand(program);
  addAnalyzeCommand(program);
  addFieldCommand(program);
  addReportCommand(program);
  addViewCommand(program);
  addExamplesCommand(program);
  return words;
}

try {
  const program = new Command('lamella').description(description).version(version);
  program.showHelpAfterError('See "lamella --help", or "lamella COMMAND --help".');
  await program.parseAsync(addCommands(program, process.argv.slice(2)), { from: 'user' });
} catch (error) {
  if (!(error instanceof LamellaError)) throw error;
  console.error(`ERROR: ${error.message}`);
  process.exitCode = 1;
}
