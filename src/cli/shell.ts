import { spawnSync } from 'node:child_process';
import { mkdirSync, renameSync, rmdirSync, statSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { LamellaError } from '../errors.js';
import { shellRefusal } from '../script/commands/language.js';

/** Runs an operation, and warns if it fails. */
type Attempt = (operation: () => unknown, harmlessCode?: string) => void;

interface BuiltIn {
  readonly usage: string;
  /** If their number is fixed. */
  readonly operands?: number;
  run(operands: readonly string[], attempt: Attempt): void;
}

/** Names are taken as they are written: there are no wildcards, and nothing goes into a folder to empty it. */
const BUILT_IN: Readonly<Record<string, BuiltIn>> = {
  // A failure stops the script, which would otherwise write over the files of the folder that it is in.
  cd: { usage: 'FOLDER', operands: 1, run: ([folder]) => process.chdir(folder) },
  mkdir: {
    usage: 'FOLDER...',
    run(folders, attempt) {
      for (const folder of folders) if (folder !== '-p') attempt(() => mkdirSync(folder, { recursive: true }));
    },
  },
  mv: {
    usage: 'OLD NEW',
    operands: 2,
    run: ([from, to], attempt) =>
      attempt(() =>
        renameSync(from, statSync(to, { throwIfNoEntry: false })?.isDirectory() ? join(to, basename(from)) : to),
      ),
  },
  rm: {
    usage: '[-f] FILE...',
    run(files, attempt) {
      const force = files[0] === '-f';
      for (const file of files.slice(Number(force))) {
        attempt(() => unlinkSync(file), force && !/[*?]/.test(file) ? 'ENOENT' : undefined);
      }
    },
  },
  rmdir: {
    usage: 'FOLDER...',
    run(folders, attempt) {
      for (const folder of folders) attempt(() => rmdirSync(folder));
    },
  },
  putenv: {
    usage: 'NAME=VALUE...',
    run(settings) {
      for (const [name, value = ''] of settings.map((setting) => setting.split(/=(.*)/s))) process.env[name] = value;
    },
  },
};

/** With an operator, as in "rm a && cp b c", the line is meant for a shell, and b is not a file to remove. */
export const isBuiltIn = ([name, ...operands]: readonly string[]): boolean =>
  Object.hasOwn(BUILT_IN, name) && (name === 'putenv' || !operands.some((word) => /^\d?[&|<>]|;$|&&/.test(word)));

/** A word with spaces was in quotes in the script, and stays one word. */
const requoted = (word: string): string => (/\s/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : word);

function runInShell(name: string, operands: readonly string[]): void {
  const { status, signal, error } = spawnSync([name, ...operands.map(requoted)].join(' '), {
    shell: true,
    stdio: 'inherit',
  });
  if (status !== 0) throw error ?? new Error(signal ? `it was ended by ${signal}` : `it exited with ${status}`);
}

export function runShellCommand(words: readonly string[], warn: (message: string) => void, allowed = false): void {
  const [name, ...operands] = words;
  const builtIn = isBuiltIn(words) ? BUILT_IN[name] : undefined;
  if (!builtIn && !allowed) throw shellRefusal(name);
  if (builtIn && (operands.length === 0 || operands.length !== (builtIn.operands ?? operands.length))) {
    throw new LamellaError(`${name} has ${operands.length} arguments`, `Write: shell ${name} ${builtIn.usage}`);
  }
  const attempt: Attempt = (operation, harmlessCode) => {
    try {
      operation();
    } catch (error) {
      const { code, message } = error as NodeJS.ErrnoException;
      const hint = operands.some((word) => /[*?]/.test(word)) ? ' (wildcards are not expanded)' : '';
      if (code !== harmlessCode) warn(`shell ${name} failed: ${message}${hint}`);
    }
  };
  try {
    if (builtIn) builtIn.run(operands, attempt);
    else runInShell(name, operands);
  } catch (error) {
    throw new LamellaError(`the shell command failed: ${(error as Error).message}`, 'Correct it, or remove it.');
  }
}
