import { checkInteger, checkNumber, type Domain, LamellaError } from '../errors.js';
import { parseInteger, parseReal } from '../formats/numbers.js';
import type { System, TypeKind } from '../library.js';

/** The kinds of thing that a script gives names to. */
export type NameKind = 'group' | 'region' | 'molecule' | 'compute' | 'fix' | 'dump' | 'variable';

/** A number that is fixed, or the name of the variable that gives it. */
export type Varying = number | { readonly variable: string };

/** The arguments of a command, read from left to right. */
export class Words {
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
    return this.words[this.at];
  }

  next(what: string): string {
    if (this.done) throw new LamellaError(`${what} is missing`, `Write: ${this.usage}`);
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
    this.at = this.words.length;
    return rest;
  }

  number(what: string, domain?: Domain): number {
    return checkNumber(what, parseReal(what, this.next(what)), domain);
  }

  integer(what: string, least = 0, most?: number): number {
    return checkInteger(what, parseInteger(what, this.next(what)), least, most);
  }

  choice<T extends string>(what: string, options: readonly T[], word = this.next(what)): T {
    const chosen = options.find((option) => option === word);
    if (chosen) return chosen;
    throw new LamellaError(`${what} is "${word}"`, `Lamella knows: ${options.join(', ')}.`);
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
    return this.next(`the ${kind}`);
  }

  /** The name that this command gives to something. */
  define(kind: NameKind): string {
    return this.next(`the name of the ${kind}`);
  }

  /** A number, or v_NAME. */
  varying(what: string, domain?: Domain): Varying {
    return this.peek()?.startsWith('v_') ? { variable: this.next(what).slice(2) } : this.number(what, domain);
  }

  /** A type, its label, or a range of types. They can be told only once there is a system. */
  typeRange(what: string, kind: TypeKind = 'atom'): (system: System) => number[] {
    const word = this.next(what);
    if (/^[\d*]/.test(word)) for (const end of word.split(/\*(.*)/, 2)) if (end) parseInteger(what, end);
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
    if (!this.done) throw new LamellaError(`"${this.rest().join(' ')}" is left over`, `Write: ${this.usage}`);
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
  const others = defined.size > 0 ? `, or use one of: ${[...defined.keys()].join(', ')}` : '';
  throw new LamellaError(`there is no ${kind} "${id}"`, `Define it first${others}.`);
}
