import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { LamellaError } from '../errors.js';

/** As in LAMMPS, cd moves this process, and mkdir accepts a folder that exists. */
const BUILT_IN = new Map<string, (operands: readonly string[]) => void>([
  ['cd', ([folder]) => process.chdir(folder)],
  [
    'mkdir',
    (folders) => {
      for (const folder of folders) if (folder !== '-p') mkdirSync(folder, { recursive: true });
    },
  ],
]);

/** A word with spaces was in quotes in the script, and stays one word. */
const requoted = (word: string): string => (/\s/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : word);

function runInShell(name: string, operands: readonly string[]): void {
  const { status, signal, error } = spawnSync([name, ...operands.map(requoted)].join(' '), {
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) throw error ?? new Error(signal ? `it was ended by ${signal}` : `it exited with ${status}`);
}

export function runShellCommand([name, ...operands]: readonly string[]): void {
  try {
    const builtIn = BUILT_IN.get(name);
    if (builtIn) builtIn(operands);
    else runInShell(name, operands);
  } catch (error) {
    throw new LamellaError(`the shell command failed: ${(error as Error).message}`, 'Correct it, or remove it.');
  }
}
