#!/usr/bin/env node
import { LamellaError } from '../index.js';
import { programFor } from './program.js';

// A reader that leaves, as `head` does, must not end a run that is also writing files.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  const { program, words } = programFor(process.argv.slice(2));
  await program.parseAsync(words, { from: 'user' });
} catch (error) {
  if (!(error instanceof LamellaError)) throw error;
  console.error(`ERROR: ${error.message}`);
  process.exitCode = 1;
}
