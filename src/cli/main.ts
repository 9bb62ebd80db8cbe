#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command } from 'commander';
import { LamellaError } from '../index.js';
import { addAnalyzeCommand } from './analyze.js';
import { translateArguments } from './arguments.js';
import { addBuildCommand } from './build.js';
import { addCheckCommand } from './check.js';
import { addRunCommand } from './run.js';
import { addStressCommand } from './stress.js';

const { version, description } = createRequire(import.meta.url)('../../../package.json') as Record<string, string>;

// A reader that leaves, as `head` does, must not end a run that is also writing files.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  const { words, variables } = translateArguments(process.argv.slice(2));
  const program = new Command('lamella').description(description).version(version);
  program.showHelpAfterError('See "lamella --help", or "lamella COMMAND --help".');
  addRunCommand(program, variables);
  addCheckCommand(program, variables);
  addBuildCommand(program);
  addStressCommand(program);
  addAnalyzeCommand(program);
  await program.parseAsync(words, { from: 'user' });
} catch (error) {
  if (!(error instanceof LamellaError)) throw error;
  console.error(`ERROR: ${error.message}`);
  process.exitCode = 1;
}
