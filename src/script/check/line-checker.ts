/** Checks single commands against what is known so far. */
import { LamellaError, type SourceLocation } from '../../errors.js';
import { readVariable, shellRefusal } from '../commands/language.js';
import { findCommand } from '../commands/table.js';
import type { Formula } from '../formulas/syntax.js';
import { type Expansions, substitute } from '../lexer.js';
import { parseReference } from '../references.js';
import type { StylesInForce } from '../styles-in-force.js';
import { hasFormula } from '../variable-styles.js';
import { type NameKind, UNKNOWN, undefinedName, Words } from '../words.js';
import { Findings } from './findings.js';
import { KnownFiles } from './known-files.js';
import { KnownNames } from './known-names.js';
import { checkedFormula, KnownVariables } from './known-variables.js';

/** Where a command stands. */
export interface Place {
  readonly location: SourceLocation;
  /** Whether the script is sure to come here, with the values that are known. */
  readonly certain: boolean;
}

/** Commands whose words may be c_ID, f_ID and v_NAME. */
const READERS = /^(thermo|thermo_style|fix|compute|dump|set|velocity|region|displace_atoms)$/;

/** Takes the place of an unknown value in a formula. */
const STAND_IN = '1.0';

export class LineChecker {
  readonly findings = new Findings();
  readonly variables = new KnownVariables();
  readonly files = new KnownFiles();
  private readonly names = new KnownNames();
  private styles: StylesInForce = {};
  /** Names that need not exist until a run. */
  private readonly wanted: { kind: NameKind; name: string; location: SourceLocation }[] = [];

  constructor(private readonly allowsShell: (words: readonly string[]) => boolean) {}

  /** For when lines that cannot be seen may have run. */
  loseAll(): void {
    this.variables.loseAll();
    this.names.lose('all');
    this.files.loseAll();
    this.styles = {};
  }

  /** Runs a check, and notes the fault that it finds. */
  async attempt<T>({ location, certain }: Place, check: () => T | Promise<T>): Promise<T | undefined> {
    try {
      return await check();
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      this.findings.add(error, location, certain);
      return undefined;
    }
  }

  /** A value that is at fault becomes unknown, so that the rest of the line is still checked. */
  expand(text: string, place: Place, insideQuotes: boolean): Promise<string | undefined> {
    const lenient: Expansions = {
      variable: async (name) => (await this.attempt(place, () => this.variables.variable(name))) ?? UNKNOWN,
      immediate: async (formula) => {
        const value = await this.attempt(place, () => this.variables.immediate(formula));
        if (value === UNKNOWN) await this.checkFormula(formula, place);
        return value ?? UNKNOWN;
      },
    };
    return this.attempt(place, () => substitute(text, lenient, { insideQuotes }));
  }

  /** Whether its words could be read. */
  async read(line: readonly string[], place: Place): Promise<boolean> {
    const [name, ...rest] = line;
    const command = await this.attempt(place, () => findCommand(name));
    const words = new Words(rest, `${name} ${command?.usage}`);
    let understood = command !== undefined;
    try {
      command?.read(words, this.styles);
      if (command) words.end();
    } catch (error) {
      if (!(error instanceof LamellaError)) throw error;
      understood = false;
      if (!words.guessed || words.rejected) this.findings.add(error, place.location, place.certain && !words.guessed);
    }
    this.noteNames(words, understood, place);
    const styleIsSure = understood && place.certain && !words.guessed;
    if (/^(clear|read_restart)$/.test(name) || (/^(?!thermo|min|run)\w+_style$/.test(name) && !styleIsSure))
      this.styles = {};
    if (name === 'read_restart') this.names.lose('group');
    if (understood) await this.checkEffects(line, place);
    else if (name === 'variable' && rest.length > 0) this.variables.lose(rest[0]);
    this.files.note(line);
    return understood;
  }

  /** Warns of names that formulas and outputs use, and that no line defines. */
  finish(): void {
    for (const { kind, name, location } of this.wanted) {
      if (this.names.mayExist(kind, name) || (kind === 'variable' && this.variables.mayExist(name))) continue;
      this.findings.add(undefinedName(kind, name, this.names.of(kind)), location, false);
    }
  }

  private noteNames({ mentions, guessed }: Words, understood: boolean, { location, certain }: Place): void {
    for (const { role, kind, name } of mentions) {
      if (role === 'define') this.names.define(kind, name);
      else if (kind === 'variable') this.wanted.push({ kind, name, location });
      else if (!this.names.mayExist(kind, name)) {
        this.findings.add(
          undefinedName(kind, name, this.names.of(kind)),
          location,
          certain && (understood || !guessed),
        );
      }
    }
    // An unknown value may have hidden the name that the line defines.
    if (guessed && !understood && !mentions.some(({ role }) => role === 'define')) this.names.lose('all');
  }

  private async checkEffects(line: readonly string[], place: Place): Promise<void> {
    const [name, ...rest] = line;
    const isRedefinition = name === 'variable' && this.variables.mayExist(rest[0]);
    if (!isRedefinition) await this.attempt(place, () => this.files.checkInputOf(line));
    if (name === 'variable') await this.defineVariable(new Words(rest, ''), place);
    if (name === 'print') await this.expand(rest[0], place, true);
    if (name === 'shell' && !rest[0].includes(UNKNOWN) && !this.allowsShell(rest)) {
      this.findings.add(shellRefusal(rest[0]), place.location, place.certain);
    }
    if (!READERS.test(name)) return;
    for (const [at, word] of rest.entries()) {
      const isOwnName = (at === 0 && /^(fix|compute|dump|region)$/.test(name)) || (name === 'dump' && at === 4);
      const reference = isOwnName || /^(file|append)$/.test(rest[at - 1]) ? undefined : parseReference(word);
      if (reference) this.wanted.push({ kind: reference.owner, name: reference.id, location: place.location });
    }
  }

  private async defineVariable(words: Words, place: Place): Promise<void> {
    const [name, given] = readVariable(words);
    if (!given) return this.variables.delete(name, place.certain);
    const text = given.style === 'string' ? ((await this.expand(given.text, place, true)) ?? UNKNOWN) : undefined;
    const certain = place.certain && !words.guessed && !text?.includes(UNKNOWN);
    await this.attempt(place, () =>
      this.variables.define(name, text === undefined ? given : { style: 'string', text }, certain),
    );
    // A formula may never be used, and then does no harm.
    if (hasFormula(given)) await this.checkFormula(given.text, { ...place, certain: false });
  }

  private async checkFormula(text: string, place: Place): Promise<void> {
    // An unknown value that stands alone is taken for a number. As part of a name, it could be anything.
    if (new RegExp(`[\\w.]${UNKNOWN}|${UNKNOWN}[\\w.(]`).test(text)) return;
    const guessed = text.includes(UNKNOWN);
    const inputs = (
      await this.attempt({ ...place, certain: place.certain && !guessed }, () =>
        checkedFormula(text.replaceAll(UNKNOWN, STAND_IN)),
      )
    )?.inputs;
    for (const [kind, name] of namesIn(inputs ?? [])) {
      if (name !== undefined && name !== STAND_IN) this.wanted.push({ kind, name, location: place.location });
    }
    // next() changes its variable whenever the formula is worked out.
    for (const input of inputs ?? []) if (input.kind === 'next') this.variables.lose(input.variable);
  }
}

function* namesIn(inputs: Formula['inputs']): Generator<[NameKind, string | undefined]> {
  for (const input of inputs) {
    if (input.kind === 'reference') yield [input.owner, input.id];
    if (input.kind !== 'group' && input.kind !== 'mask') continue;
    yield ['group', input.group];
    yield ['region', input.region];
  }
}
