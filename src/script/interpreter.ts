import { LamellaError, type SourceLocation } from '../errors.js';
import { PUNCTUATION_WARNING, withPlainPunctuation } from '../formats/text.js';
import { currentHost } from '../host/host.js';
import type { System, Thermo } from '../library.js';
import { findCommand } from './commands/table.js';
import { splitWords, substitute, withoutComment } from './lexer.js';
import { Log } from './log.js';
import { type ScriptOptions, Session } from './session.js';
import { checkIncludeDepth, Script, scriptText } from './source.js';
import { givenVariables } from './variable-styles.js';
import { Variables } from './variables.js';
import { UNKNOWN, Words } from './words.js';

export interface ScriptResult {
  readonly system: System | undefined;
  /** Of the last step of the last run. */
  readonly thermo: Thermo | undefined;
  /** What `quit` was given, or zero. */
  readonly status: number;
  /** If it was aborted and wrote a checkpoint: how to go on from there. */
  readonly resumption?: string;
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
  const interpreter = new Interpreter(name, options);
  const { log, variables } = interpreter;
  try {
    for (const [variable, definition] of givenVariables(options.variables)) variables.define(variable, definition);
    if (options.logFile !== undefined) log.open(options.logFile, false);
    await interpreter.include(new Script(name, script));
    const { session, status = 0 } = interpreter;
    const resumption = options.signal?.aborted ? await session.checkpoints.afterAbort() : undefined;
    if (resumption) log.print(resumption, 'log');
    return { system: session.created?.system, thermo: session.measured, status, resumption };
  } catch (error) {
    if (error instanceof LamellaError) log.print(`ERROR: ${error.message}`, 'log');
    throw error;
  } finally {
    try {
      interpreter.session.close();
    } finally {
      log.close();
    }
  }
}

/** The log names every seed, so that a run can be repeated even if its commands were not echoed. */
class SeedNotingWords extends Words {
  readonly seeds: number[] = [];

  override integer(what: string, least?: number, most?: number): number {
    const value = super.integer(what, least, most);
    if (what === 'the seed') this.seeds.push(value);
    return value;
  }
}

const MILLISECONDS_BETWEEN_TURNS = 50;
const MAX_COMMAND_DEPTH = 100;

/** @internal Goes through the lines of scripts, and holds what outlives `clear`. */
export class Interpreter {
  readonly log: Log;
  readonly variables: Variables = new Variables(this);
  session: Session;
  /** Set by `quit`. */
  status: number | undefined;
  /** Set by `next` when a variable has run out. */
  skipsJump = false;
  /** The files that are being read, the innermost last. */
  private readonly open: { script: Script; place: number }[] = [];
  /** Of the line that is being carried out. */
  location: SourceLocation;
  /** Whether the current line has jumped to a label, which skips any further commands that it holds. */
  private jumped = false;
  private depth = 0;
  private lastTurn = performance.now();

  constructor(
    readonly scriptName: string,
    readonly options: ScriptOptions,
  ) {
    this.log = new Log(options.screen ?? (() => undefined), options.echo ?? 'log', options.heading);
    this.location = { file: scriptName, line: 1 };
    this.session = new Session(this);
  }

  get stopped(): boolean {
    return this.status !== undefined || this.options.signal?.aborted === true;
  }

  /** Whether a file is one of the scripts that are being read. */
  isReading(path: string): boolean {
    return this.open.some(({ script }) => currentHost().isSameFile(path, script.name));
  }

  async include(script: Script): Promise<void> {
    checkIncludeDepth(this.open.length);
    const [cursor, outer] = [{ script, place: 0 }, this.location];
    this.open.push(cursor);
    while (cursor.place < cursor.script.lines.length && !this.stopped) {
      const line = cursor.script.lines[cursor.place++];
      this.location = line;
      this.log.print(line.text, this.log.echo);
      await this.execute(line.text).catch((error: unknown) => {
        throw error instanceof LamellaError ? error.at(line) : error;
      });
      this.jumped = false;
      if (performance.now() - this.lastTurn < MILLISECONDS_BETWEEN_TURNS) continue;
      await currentHost().nextTurn();
      this.lastTurn = performance.now();
    }
    this.open.pop();
    if (!this.stopped) this.location = outer;
  }

  jump(path: string, label: string | undefined): void {
    const [cursor, skips] = [this.open[this.open.length - 1], this.skipsJump];
    this.skipsJump = false;
    if (skips) return;
    if (!cursor.script.isNamed(path)) cursor.script = Script.read(path);
    cursor.place = cursor.script.placeOf(label);
    this.jumped = label !== undefined;
  }

  clear(): void {
    const old = this.session;
    this.session = new Session(this);
    old.close();
  }

  /** Carries out one line, or a command that another holds in quotes. */
  async execute(text: string): Promise<void> {
    if (this.stopped || this.jumped) return;
    const { log, session, location } = this;
    const code = withoutComment(withPlainPunctuation(text));
    if (!text.startsWith(code)) log.warn(`${location.file}:${location.line}: ${PUNCTUATION_WARNING}`);
    const expanded = await substitute(code, this.variables.expansions());
    if (expanded !== code) log.print(expanded, log.echo);
    if (expanded.includes(UNKNOWN))
      throw new LamellaError('the line holds U+FFFF, which is not text', 'Type it again.');
    const [name, ...rest] = splitWords(expanded);
    if (name === undefined) return;
    const command = findCommand(name);
    const words = new SeedNotingWords(rest, `${name} ${command.usage}`);
    const action = command.read(words, session.stylesInForce);
    words.end();
    for (const seed of words.seeds)
      log.print(`Random seed ${seed} in: ${[name, ...rest].join(' ').replaceAll('\n', ' ')}`, 'log');
    checkCommandDepth(++this.depth);
    await action(session);
    this.depth--;
  }
}

/** @internal */
export function checkCommandDepth(depth: number): void {
  if (depth <= MAX_COMMAND_DEPTH) return;
  throw new LamellaError(
    `commands hold each other over ${MAX_COMMAND_DEPTH} deep`,
    'Check for a variable that names itself.',
  );
}
