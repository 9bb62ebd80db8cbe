import { buffer } from 'node:stream/consumers';
import type { Command } from 'commander';
import { currentHost } from '../host/host.js';
import { checkScript, LamellaError, type ScriptOptions } from '../index.js';
import { scriptText } from '../script/source.js';
import { withExample } from './help.js';
import { isBuiltIn } from './shell.js';

type Variables = ScriptOptions['variables'];

export function addCheckCommand(program: Command, variables: Variables): void {
  withExample(program.command('check'), 'lamella check in.water -var edge 20')
    .description("find the faults of a LAMMPS script, or of HyMD's files, without running them")
    .argument('[script]', 'the script; without one, standard input is read')
    .option('--var <name value...>', 'set an index variable')
    .option('--allow-shell', 'assume that the script may run other programs')
    .action(async (path: string | undefined, { allowShell }: { readonly allowShell?: boolean }) => {
      if (await passesCheck(await readScript(path), path, variables, allowShell)) console.log('No error was found.');
    });
}

export async function readScript(path: string | undefined): Promise<string> {
  if (path !== undefined) return scriptText(currentHost().readBlocks(path), path);
  if (!process.stdin.isTTY) return scriptText([await buffer(process.stdin)], 'standard input');
  throw new LamellaError('no script was named', 'Write "lamella run SCRIPT", or see "lamella --help".');
}

/** Shows every fault. Only one that the script is sure to meet fails the check. */
export async function passesCheck(
  script: string,
  path: string | undefined,
  variables: Variables,
  allowShell = false,
): Promise<boolean> {
  const findings = await checkScript(script, {
    name: path ?? 'stdin',
    variables,
    allowsShell: (words) => allowShell || isBuiltIn(words),
  });
  for (const { certain, error } of findings) console.error(`${certain ? 'ERROR' : 'WARNING'}: ${error.message}`);
  const passes = !findings.some(({ certain }) => certain);
  if (!passes) process.exitCode = 1;
  return passes;
}
