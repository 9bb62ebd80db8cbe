/**
 * Finds the faults of a script without running it.
 *
 * Lines are followed as the script would follow them, for as long as that can be known. A line that may or may not be
 * reached is in doubt: its faults are warnings, and what it would change becomes unknown. A loop is gone through once
 * as it starts, and then in doubt until nothing more becomes unknown.
 */
import { LamellaError } from '../../errors.js';
import { withPlainPunctuation } from '../../formats/text.js';
import { readBranches, readJump } from '../commands/flow.js';
import { holds } from '../formulas/condition.js';
import { checkCommandDepth } from '../interpreter.js';
import { splitWords, withoutComment } from '../lexer.js';
import type { ScriptOptions } from '../session.js';
import { checkIncludeDepth, Script } from '../source.js';
import { givenVariables } from '../variable-styles.js';
import { UNKNOWN, Words } from '../words.js';
import type { Finding } from './findings.js';
import { LineChecker, type Place } from './line-checker.js';

export interface CheckOptions extends Pick<ScriptOptions, 'variables'> {
  /** Stands for the script in messages. */
  readonly name?: string;
  /** Whether a shell command will be carried out. By default none is. */
  allowsShell?(words: readonly string[]): boolean;
}

/** Finds all the faults that show without running a script, and in the files that it includes. It changes nothing. */
export async function checkScript(script: string, options: CheckOptions = {}): Promise<Finding[]> {
  const lines = new LineChecker(options.allowsShell ?? (() => false));
  for (const [name, definition] of givenVariables(options.variables)) {
    lines.variables.define(name, definition, true);
  }
  await new Walk(lines).through(new Script(options.name ?? 'script', script), true);
  lines.finish();
  return lines.findings.all;
}

/** The check comes before every run, so it gives up on a script that would keep it long. */
const MAX_COMMANDS = 50_000;

interface Cursor {
  readonly script: Script;
  /** The next line. */
  place: number;
  /** Lines before this one may be jumped over. */
  doubtUntil: number;
  /** The loops that are being gone over again, by the place after their jump. */
  readonly looping: Set<number>;
}

/** What a command means for those after it on its line. */
type Outcome = 'goesOn' | 'mayLeave' | 'leaves';

class Walk {
  private readonly open: Cursor[] = [];
  /** Whether the script may have ended by now, or surely has. */
  private ended: 'no' | 'maybe' | 'yes' = 'no';
  private skipsJump: boolean | 'maybe' = false;
  private commands = 0;
  private includeDepth = 0;

  constructor(private readonly lines: LineChecker) {}

  async through(script: Script, certain: boolean, place = 0): Promise<void> {
    const cursor = { script, place, doubtUntil: 0, looping: new Set<number>() };
    this.open.push(cursor);
    await this.upTo(script.lines.length, cursor, certain);
    this.open.pop();
  }

  private async upTo(end: number, cursor: Cursor, certain: boolean): Promise<void> {
    while (cursor.place < end && this.ended !== 'yes') {
      const reached = certain && this.ended === 'no' && cursor.place >= cursor.doubtUntil;
      const location = cursor.script.lines[cursor.place++];
      await this.command(location.text, { location, certain: reached }, cursor, 1);
    }
  }

  private async command(text: string, place: Place, cursor: Cursor, depth: number): Promise<Outcome> {
    const { lines } = this;
    const code = await lines.attempt(place, () => {
      checkCommandDepth(depth);
      return withoutComment(withPlainPunctuation(text));
    });
    if (!code?.trim() || !this.affords(place)) return 'goesOn';
    const expanded = await lines.expand(code, place, false);
    const line = await lines.attempt(place, () => splitWords(expanded ?? ''));
    if (!line?.length) return 'goesOn';
    const [name, ...rest] = line;
    if (name.includes(UNKNOWN)) return this.loseTrack();
    const understood = await lines.read(line, place);
    const words = new Words(rest, '');
    if (!understood) {
      // The unknown value may be what makes it a sound command, and one that leads elsewhere.
      const mayLead = /^(if|jump|include|next|quit)$/.test(name) && expanded?.includes(UNKNOWN);
      return mayLead ? this.loseTrack() : 'goesOn';
    }
    if (name === 'if') return this.branch(words, place, cursor, depth);
    if (name === 'jump') return this.jump(...readJump(words), place, cursor);
    if (name === 'next') await this.next(rest, place);
    if (name === 'include') await this.include((await lines.expand(rest[0], place, true)) ?? UNKNOWN, place);
    if (name === 'quit') this.ended = place.certain ? 'yes' : 'maybe';
    // Its quoted commands may run any number of times.
    if (name === 'run' && rest.includes('every')) {
      const held = rest.slice(rest.indexOf('every') + 2).filter((command) => command !== 'NULL');
      await this.untilSettled(() => this.sequence(held, { ...place, certain: false }, cursor, depth));
    }
    return 'goesOn';
  }

  private affords({ location }: Place): boolean {
    if (++this.commands <= MAX_COMMANDS) return true;
    const notice = new LamellaError(
      `checking stopped here, after ${MAX_COMMANDS} commands`,
      'The rest is checked as it runs.',
    );
    this.lines.findings.add(notice, location, false);
    this.lines.loseAll();
    this.ended = 'yes';
    return false;
  }

  private async sequence(commands: readonly string[], place: Place, cursor: Cursor, depth: number): Promise<Outcome> {
    // A jump without a label waits for the commands that follow it on its line.
    if (commands.slice(0, -1).some((text) => /\bjump\s+[^\s'"]+\s*(['"]|$)/.test(text))) this.loseTrack();
    let outcome: Outcome = 'goesOn';
    for (const text of commands) {
      if (this.ended === 'yes') break;
      const certain: boolean = place.certain && outcome === 'goesOn' && this.ended === 'no';
      const own = await this.command(text, { ...place, certain }, cursor, depth + 1);
      if (own === 'leaves') return own;
      if (own === 'mayLeave') outcome = own;
    }
    return outcome;
  }

  private async branch(words: Words, place: Place, cursor: Cursor, depth: number): Promise<Outcome> {
    let [outcome, here]: [Outcome, Place] = ['goesOn', place];
    for (const { condition = '1', commands } of readBranches(words)) {
      const text = await this.lines.expand(condition, here, true);
      const taken = !text || text.includes(UNKNOWN) ? undefined : await this.lines.attempt(here, () => holds(text));
      if (taken === false) continue;
      if (taken === undefined) here = { ...place, certain: false };
      const own = await this.sequence(commands, here, cursor, depth);
      if (own !== 'goesOn') outcome = own;
      if (taken) break;
    }
    return outcome;
  }

  private async next(names: readonly string[], place: Place): Promise<void> {
    for (const name of names) {
      const ranOut = await this.lines.attempt(place, () => this.lines.variables.advance(name, place.certain));
      if (this.skipsJump !== true && ranOut !== false) this.skipsJump = ranOut ?? 'maybe';
    }
  }

  private async include(path: string, place: Place): Promise<void> {
    this.includeDepth++;
    const script = await this.load(path, place, place.certain);
    if (script) await this.through(script, place.certain);
    this.includeDepth--;
  }

  private async load(path: string, place: Place, evenIfOpen: boolean): Promise<Script | undefined> {
    const read = (): Script => {
      checkIncludeDepth(this.includeDepth);
      return Script.read(path);
    };
    const circles = !evenIfOpen && this.open.some(({ script }) => script.isNamed(path));
    const script = !circles && this.lines.files.canBeRead(path) ? await this.lines.attempt(place, read) : undefined;
    if (!script) this.loseTrack();
    return script;
  }

  private async jump(path: string, label: string | undefined, place: Place, cursor: Cursor): Promise<Outcome> {
    const skips = this.skipsJump;
    this.skipsJump = place.certain || skips === false ? false : 'maybe';
    if (skips === true && place.certain) return 'goesOn';
    if (`${path}${label}`.includes(UNKNOWN)) return this.loseTrack();
    const here = { ...place, certain: place.certain && skips === false };
    if (!cursor.script.isNamed(path)) return this.leaveFile(path, label, here, cursor);
    const target = await this.lines.attempt(here, () => cursor.script.placeOf(label));
    if (target === undefined) return this.loseTrack();
    if (target < cursor.place) return this.loop(target, here, cursor, place.certain);
    if (here.certain) cursor.place = target;
    else cursor.doubtUntil = Math.max(cursor.doubtUntil, target);
    return here.certain ? 'leaves' : 'mayLeave';
  }

  /** `reached` is whether the jump's line is sure to be reached, even if the jump may be skipped. */
  private async loop(start: number, { certain }: Place, cursor: Cursor, reached: boolean): Promise<Outcome> {
    const end = cursor.place;
    if (cursor.looping.has(end)) return 'mayLeave';
    cursor.looping.add(end);
    await this.untilSettled(() => {
      cursor.place = start;
      return this.upTo(end, cursor, false);
    });
    cursor.looping.delete(end);
    const isBare = /^\s*jump\s/.test(cursor.script.lines[end - 1].text);
    // With nothing to end it but a jump out, a quit or a signal, the lines below are reached only through a label.
    if (certain && isBare && this.skipsJump === false && cursor.doubtUntil < end) this.mayEnd();
    if (reached && isBare) this.skipsJump = false;
    return 'mayLeave';
  }

  private async leaveFile(path: string, label: string | undefined, place: Place, cursor: Cursor): Promise<Outcome> {
    const script = await this.load(path, place, false);
    const target = script && (await this.lines.attempt(place, () => script.placeOf(label)));
    if (!script || target === undefined) return this.loseTrack();
    await this.through(script, place.certain, target);
    if (place.certain) cursor.place = cursor.script.lines.length;
    else cursor.doubtUntil = Infinity;
    return 'mayLeave';
  }

  private async untilSettled(pass: () => Promise<unknown>): Promise<void> {
    const { variables } = this.lines;
    for (let losses = -1; losses !== variables.losses && this.ended !== 'yes'; await pass()) losses = variables.losses;
  }

  /** Anything may have happened from here on. */
  private loseTrack(): Outcome {
    this.lines.loseAll();
    this.mayEnd();
    return 'mayLeave';
  }

  private mayEnd(): void {
    if (this.ended === 'no') this.ended = 'maybe';
  }
}
