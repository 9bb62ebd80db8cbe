import { checkInteger, checkNumber, type Domain, LamellaError } from '../errors.js';
import { parseInteger, parseReal } from '../formats/numbers.js';
import type { System, TypeKind } from '../library.js';
import { suggesting } from './nearest.js';
import { refusalOf, styleKindOf } from './unsupported.js';

/** The kinds of thing that a script gives names to. */
export type NameKind = 'group' | 'region' | 'molecule' | 'compute' | 'fix' | 'dump' | 'variable';

/** A number that is fixed, or the name of the variable that gives it. */
export type Varying = number | { readonly variable: string };

/** While a script is checked, this stands for a value that only running it would give. It is no character. */
export const UNKNOWN = '\uffff';

export interface Mention {
  readonly role: 'use' | 'define';
  readonly kind: NameKind;
  readonly name: string;
}

/** The arguments of a command, read from left to right. */
export class Words {
  /** The names that have been read. */
  readonly mentions: Mention[] = [];
  /** Whether an unknown value has been looked at, so that a fault may be of its making. */
  guessed = false;
  /** Whether a word was missing, left over, or not among the choices. */
  rejected = false;
  private at = 0;

  /** `usage` is the remedy for a wrong number of arguments. A command may narrow it once it knows its style. */
  constructor(
    private readonly words: readonly string[],
    public usage: string,
  ) {}

  get done(): boolean {
    return this.at === this.words.length;
  }

  peek(): string | undefined {
    this.guessed ||= this.atUnknown;
    return this.words[this.at];
  }

  private get atUnknown(): boolean {
    return !this.done && this.words[this.at].includes(UNKNOWN);
  }

  next(what: string): string {
    if (this.done) throw this.reject(new LamellaError(`${what} is missing`, `Write: ${this.usage}`));
    this.guessed ||= this.atUnknown;
    return this.words[this.at++];
  }

  /** Takes the next word if it is this one. */
  take(word: string): boolean {
    const found = this.peek() === word;
    if (found) this.at++;
    return found;
  }

  /** One or more words, up to the end. */
  list(what: string): string[] {
    return [this.next(what), ...this.rest()];
  }

  rest(): string[] {
    const rest = this.words.slice(this.at);
    this.guessed ||= rest.some((word) => word.includes(UNKNOWN));
    this.at = this.words.length;
    return rest;
  }

  number(what: string, domain?: Domain): number {
    if (this.takeUnknown()) return 1;
    return checkNumber(what, parseReal(what, this.next(what)), domain);
  }

  integer(what: string, least = 0, most?: number): number {
    if (this.takeUnknown()) return Math.min(Math.max(least, 1), most ?? Infinity);
    return checkInteger(what, parseInteger(what, this.next(what)), least, most);
  }

  choice<T extends string>(what: string, options: readonly T[], word = this.next(what)): T {
    const chosen = options.find((option) => option === word);
    if (chosen) return chosen;
    const refusal = refusalOf(styleKindOf(what), word);
    const remedy = suggesting(word, options, `Lamella knows: ${options.join(', ')}.`);
    throw this.reject(refusal ?? new LamellaError(`${what} is "${word}"`, remedy));
  }

  /** The name of a style. An accelerator's suffix is dropped, since Lamella has one fast path for everything. */
  style<T extends string>(what: string, options: readonly T[]): T {
    return this.choice(what, options, withoutSuffix(this.next(what)));
  }

  yesNo(what: string): boolean {
    return ['yes', 'on', 'true'].includes(this.choice(what, ['yes', 'no', 'on', 'off', 'true', 'false']));
  }

  /** The name of something that must exist by now. */
  use(kind: NameKind): string {
    return this.mention('use', kind, `the ${kind}`);
  }

  /** The name that this command gives to something. */
  define(kind: NameKind): string {
    return this.mention('define', kind, `the name of the ${kind}`);
  }

  /** A number, or v_NAME. */
  varying(what: string, domain?: Domain): Varying {
    return this.peek()?.startsWith('v_') ? { variable: this.next(what).slice(2) } : this.number(what, domain);
  }

  /** A type, its label, or a range of types. They can be told only once there is a system. */
  typeRange(what: string, kind: TypeKind = 'atom'): (system: System) => number[] {
    const word = this.next(what);
    const isNumeric = /^[\d*]/.test(word) && !word.includes(UNKNOWN);
    if (isNumeric) for (const end of word.split(/\*(.*)/, 2)) if (end) parseInteger(what, end);
    return (system) => typesNamed(what, word, kind, system);
  }

  /** One type, or its label. */
  type(what: string, kind: TypeKind = 'atom'): (system: System) => number {
    if (/^\d*\*/.test(this.peek() ?? '')) this.integer(what);
    const range = this.typeRange(what, kind);
    return (system) => range(system)[0];
  }

  /** A type, or a range of them: *, 2*, *3 or 2*3. */
  types(what: string, count: number): number[] {
    return parseRange(what, this.next(what), count);
  }

  /** Reads keywords up to the end. Each handler reads its keyword's values. */
  keywords(handlers: Readonly<Record<string, () => unknown>>): void {
    while (!this.done) handlers[this.choice('the keyword', Object.keys(handlers))]();
  }

  end(): void {
    if (this.done) return;
    throw this.reject(new LamellaError(`"${this.rest().join(' ')}" is left over`, `Write: ${this.usage}`));
  }

  private takeUnknown(): boolean {
    return this.atUnknown && this.take(this.words[this.at]);
  }

  private mention(role: Mention['role'], kind: NameKind, what: string): string {
    const name = this.next(what);
    this.mentions.push({ role, kind, name });
    return name;
  }

  private reject(error: LamellaError): LamellaError {
    this.rejected = true;
    return error;
  }
}

export const withoutSuffix = (style: string): string => style.replace(/\/(gpu|omp|opt|intel|kk(\/\w+)?)$/, '');

export const keysOf = <T extends object>(record: T): (keyof T & string)[] =>
  Object.keys(record) as (keyof T & string)[];

/** The numbers from 1 to `count` that one number stands for, or *, 2*, *3 or 2*3. */
export function parseRange(what: string, word: string, count: number): number[] {
  const bounds = word.split(/\*(.*)/, 2);
  const [first, last] = [bounds[0] || '1', bounds.at(-1) || String(count)].map((end) =>
    checkInteger(what, parseInteger(what, end), 1, count),
  );
  if (first > last) throw new LamellaError(`${what} runs from ${first} down to ${last}`, 'Give the lower one first.');
  return Array.from({ length: last - first + 1 }, (_, place) => first + place);
}

export function typesNamed(what: string, word: string, kind: TypeKind, system: System): number[] {
  const labelled = system.labels[kind].typeOf(word);
  if (labelled !== undefined) return [labelled];
  if (/^[\d*+-]/.test(word)) return parseRange(what, word, system.typeCountOf(kind));
  throw new LamellaError(
    `${what} is "${word}"`,
    `Give a number, or a label that labelmap has given to a ${kind} type.`,
  );
}

/** Looks up something that a script has named. */
export function byId<T>(kind: NameKind, defined: ReadonlyMap<string, T>, id: string): T {
  const found = defined.get(id);
  if (found) return found;
  throw undefinedName(kind, id, [...defined.keys()]);
}

export function undefinedName(kind: NameKind, id: string, defined: readonly string[]): LamellaError {
  const others = defined.length > 0 ? `, or use one of: ${defined.join(', ')}` : '';
  return new LamellaError(`there is no ${kind} "${id}"`, suggesting(id, defined, `Define it first${others}.`));
}
