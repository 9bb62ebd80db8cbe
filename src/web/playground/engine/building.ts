/** Starting states come from the command line's own `build`, so the page has the same options and the same files. */
import { Command, CommanderError } from 'commander';
import { addBuildCommand } from '../../../cli/build.js';
import { LamellaError } from '../../../errors.js';
import { commandWords, openingComment } from '../../../formats/opening-comment.js';

async function build(words: readonly string[], print: (text: string) => void): Promise<void> {
  const program = new Command('lamella').exitOverride().configureOutput({
    ...{ writeOut: print, writeErr: print, outputError: () => undefined },
    ...{
      getOutHelpWidth: () => 100,
      getErrHelpWidth: () => 100,
      getOutHasColors: () => false,
      getErrHasColors: () => false,
    },
  });
  addBuildCommand(program);
  const { log } = console;
  console.log = (line: string) => print(`${line}\n`);
  try {
    await program.parseAsync(words, { from: 'user' });
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return;
    const problem = error.code === 'commander.help' ? 'the line does not say what to build' : error.message;
    throw new LamellaError(problem.replace(/^error: /, ''), 'With --help on the line, the output lists the options.');
  } finally {
    console.log = log;
  }
}

/** Carries out the lines of a script's opening comment that start with `lamella build`. */
export async function buildFor(script: string, file: string, print: (text: string) => void): Promise<void> {
  const lines = script.split('\n');
  let line = 0;
  for (const text of openingComment(script).commands.filter((command) => /^lamella +build\b/.test(command))) {
    line = 1 + lines.findIndex((each, row) => row >= line && /^#\s{2,}lamella +build\b/.test(each));
    print(`$ ${text}\n`);
    await build(commandWords(text).slice(1), print).catch((error: unknown) => {
      throw error instanceof LamellaError ? error.at({ file, line, text }) : error;
    });
  }
}
