import { LamellaError } from '../errors.js';
import { PUNCTUATION_WARNING, withPlainPunctuation } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import type { System, Thermo } from '../library.js';
import { findCommand } from './commands/table.js';
import { logicalLines, type ScriptLine, splitWords, substitute, withoutComment } from './lexer.js';
import { type ScriptOptions, Session } from './session.js';
import { scriptText } from './source.js';
import { Words } from './words.js';

export interface ScriptResult {
  readonly system: System | undefined;
  /** Of the last step of the last run. */
  readonly thermo: Thermo | undefined;
}

/** Runs a LAMMPS script from a file. Paths in it start from the working folder. */
export async function runScriptFile(path: string, options: ScriptOptions = {}): Promise<ScriptResult> {
  return runScript(scriptText(currentHost().readBlocks(path), path), { ...options, name: path });
}

/** Runs the text of a LAMMPS script. `name` stands for it in messages. */
export async function runScript(
  script: string,
  { name = 'script', ...options }: ScriptOptions & { readonly name?: string } = {},
): Promise<ScriptResult> {
  const session = new Session(name, options);
  try {
    for (const [variable, value] of Object.entries(options.variables ?? {})) {
      session.variables.define(variable, 'index', String(value));
    }
    if (options.logFile !== undefined) session.log.open(options.logFile, false);
    for (const line of logicalLines(script, name)) {
      if (options.signal?.aborted) break;
      await execute(line, session).catch((error: unknown) => {
        throw error instanceof LamellaError ? error.at(line) : error;
      });
    }
    return { system: session.created?.system, thermo: session.measured };
  } catch (error) {
    if (error instanceof LamellaError) session.log.print(`ERROR: ${error.message}`, 'log');
    throw error;
  } finally {
    session.close();
  }
}

async function execute({ file, line, text }: ScriptLine, session: Session): Promise<void> {
  const { log } = session;
  log.print(text, log.echo);
  const code = withoutComment(withPlainPunctuation(text));
  if (!text.startsWith(code)) log.warn(`${file}:${line}: ${PUNCTUATION_WARNING}`);
  const expanded = substitute(code, session.variables);
  if (expanded !== code) log.print(expanded, log.echo);
  const [name, ...rest] = splitWords(expanded);
  if (name === undefined) return;
  const command = findCommand(name);
  const words = new Words(rest, `${name} ${command.usage}`);
  const action = command.read(words, session.stylesInForce);
  words.end();
  await action(session);
}
