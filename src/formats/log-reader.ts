/** What Lamella and LAMMPS print, in a log or on the screen. It is read a line at a time, so a live run can feed it. */
import { LamellaError } from '../errors.js';
import { LoggedScript } from './log-commands.js';
import { ThermoTable, wordsOf } from './log-thermo.js';
import { realOrNaN } from './numbers.js';
import { fileLines, withPlainPunctuation } from './text.js';

export interface LoggedRun {
  readonly table: ThermoTable;
  minimisation: boolean;
  /** Missing if the run has not ended. */
  loop?: { readonly seconds: number; readonly procs: number; readonly steps: number; readonly atoms: number };
  /** In seconds, averaged over processes. */
  readonly sections: Map<string, number>;
}

/** The cells as they were printed, with the headings first. */
export type ReactionTable = string[][];

const PROGRAM = /^(LAMMPS|Lamella) \((.+)\)$/;
const BEFORE_TABLE = /^(Per MPI rank memory allocation|Memory usage per processor)/;
const LOOP = /^Loop time of (\S+) on (\d+) procs.* for (\d+) steps with (\d+) atoms/;
const SECTION = /^(\w+)\s*\|(.*)$/;
const OLD_SECTION = /^(\w+)\s+time \(%\) = (\S+)/;
const REACTION_HEADINGS = ['events', 'rate', 'measured k', '+-', 'well-mixed k'];
const MOST_WARNINGS = 200;
/** About 400 MB of numbers. */
const MOST_VALUES = 5e7;

/** Whether a line shows that its file is a log. */
export const marksLog = (line: string): boolean =>
  [PROGRAM, BEFORE_TABLE, LOOP, /^step\s+time\s+temp\s/].some((pattern) => pattern.test(line.trim()));

export class RunLog {
  program: { readonly name: string; readonly version: string } | undefined;
  /** What Lamella's heading says, such as the command line. */
  readonly facts = new Map<string, string>();
  readonly script = new LoggedScript();
  readonly runs: LoggedRun[] = [];
  /** Each with the number of times that it came. */
  readonly warnings = new Map<string, number>();
  warningsLeftOut = 0;
  readonly errors: string[] = [];
  /** The last of each fix, which counts from when that was defined. */
  readonly reactions = new Map<string, ReactionTable>();

  /** The table that rows go to. It becomes a run with its first row. */
  private table: ThermoTable | undefined;
  private headerDue = false;
  /** An error is followed by its command, and in Lamella by a remedy. */
  private errorLinesDue = 0;
  private minimising = false;
  private reaction: ReactionTable | undefined;
  private earlierValues = 0;

  add(line: string): void {
    const text = line.trim();
    if (this.table?.add(line)) this.countRow(this.table);
    else if (!(this.addMessage(text) || this.addSummary(text) || this.addHeading(text))) this.addOther(line, text);
  }

  private addOther(line: string, text: string): void {
    const isCommand = !this.headerDue && this.script.add(line);
    if (isCommand && /^(run|minimize|rerun)\s/.test(text)) {
      this.end();
      this.minimising = text.startsWith('minimize');
    } else if (!isCommand) this.startTable(line);
  }

  /** Call it after the last line. */
  end(): void {
    this.table?.finishRow();
    if (this.table) this.countRow(this.table);
    this.table = undefined;
  }

  private countRow(table: ThermoTable): void {
    if (table.rowCount > 0 && this.runs.at(-1)?.table !== table) {
      this.earlierValues += this.runs.at(-1)?.table.valueCount ?? 0;
      this.runs.push({ table, minimisation: this.minimising, sections: new Map() });
    }
    if (this.earlierValues + table.valueCount > MOST_VALUES)
      throw new LamellaError(`the log has over ${MOST_VALUES} thermo values`, 'Split it, or thin out its rows.');
  }

  private startTable(line: string): void {
    if (BEFORE_TABLE.test(line.trim())) {
      this.end();
      this.headerDue = true;
      return;
    }
    // "run pre no" repeats the header without the line before it, and HyMD repeats it for each row.
    const repeated = wordsOf(line).join() === this.runs.at(-1)?.table.names.join();
    const table = ThermoTable.startedBy(line, this.headerDue || repeated);
    // Any other text among the rows was printed by a fix.
    if (!table || this.table?.rowCount) return;
    [this.table, this.headerDue] = [table, false];
  }

  private addMessage(text: string): boolean {
    const [, kind, message] = /^(WARNING|ERROR)(?: on proc \d+)?: (.*)/.exec(text) ?? [];
    const continues = this.errorLinesDue-- > 0 && text !== '' && !marksLog(text);
    if (kind === 'ERROR') {
      this.errors.push(message);
      this.errorLinesDue = 2;
    } else if (kind === 'WARNING') this.addWarning(message);
    else if (continues) this.errors[this.errors.length - 1] += `\n${text}`;
    return kind !== undefined || continues;
  }

  private addWarning(message: string): void {
    if (this.warnings.has(message) || this.warnings.size < MOST_WARNINGS)
      this.warnings.set(message, 1 + (this.warnings.get(message) ?? 0));
    else this.warningsLeftOut++;
  }

  private addHeading(text: string): boolean {
    const [program, fact, seed] = [
      PROGRAM,
      /^(Started as|Precision|Platform): (.*)/,
      /^Random seed (\d+) in: (.*)/,
    ].map((pattern) => pattern.exec(text));
    if (program) this.program ??= { name: program[1], version: program[2] };
    else if (fact && this.script.lines.length === 0) this.facts.set(fact[1], fact[2]);
    else if (seed) this.script.addSeed(seed[1], seed[2]);
    else return false;
    return true;
  }

  private addSummary(text: string): boolean {
    const [, seconds, procs, steps, atoms] = LOOP.exec(text)?.map(realOrNaN) ?? [];
    if (procs !== undefined) this.end();
    const run = this.runs.at(-1);
    if (!run || this.table) return false;
    if (procs !== undefined) run.loop ??= { seconds, procs, steps, atoms };
    else if (text === 'Minimization stats:') run.minimisation = true;
    else return this.addReaction(text) || addSection(run, text);
    return true;
  }

  private addReaction(text: string): boolean {
    const id = /^Reactions of (\S+)\s+events\s/.exec(text)?.[1];
    const [words, width] = [wordsOf(text), REACTION_HEADINGS.length];
    if (id !== undefined) {
      this.reaction = [['reaction', ...REACTION_HEADINGS]];
      this.reactions.set(id, this.reaction);
    } else if (this.reaction && words.length > width && /^\d+$/.test(words[words.length - width]))
      this.reaction.push([words.slice(0, -width).join(' '), ...words.slice(-width)]);
    else this.reaction = undefined;
    return this.reaction !== undefined;
  }
}

/** Lamella's rows have seconds and a share. LAMMPS's have the least, mean and most seconds, and two shares. */
function addSection({ sections }: LoggedRun, text: string): boolean {
  const [, name, rest] = SECTION.exec(text) ?? OLD_SECTION.exec(text) ?? [];
  const cells = rest?.split('|') ?? [];
  const seconds = realOrNaN(cells[cells.length > 2 ? 1 : 0]?.trim() ?? '');
  if (!Number.isNaN(seconds)) sections.set(name, seconds);
  return !Number.isNaN(seconds);
}

export function readLog(path: string): RunLog {
  const [log, lines] = [new RunLog(), fileLines(path)];
  let [held, next]: [string | undefined, IteratorResult<string, boolean>] = [undefined, lines.next()];
  for (; !next.done; next = lines.next()) {
    if (held !== undefined) log.add(held);
    held = withPlainPunctuation(next.value);
  }
  // A last line without its end may have lost digits.
  if (held !== undefined && (next.value || !/^[\s\d.eE+-]*$|=[\s\d.+-]*$/.test(held))) log.add(held);
  log.end();
  return log;
}
