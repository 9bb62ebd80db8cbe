/** Reads a model value by value, so that a fault names its place, whether it came from a file or from a program. */
import { checkInteger, checkNumber, type Domain, LamellaError } from '../../errors.js';

export type Path = readonly (string | number)[];

/** Items of lists are counted from 1. */
export const nameOf = (path: Path): string =>
  path.map((key) => (typeof key === 'number' ? key + 1 : key)).join('.') || 'the model';

export class ModelFault extends LamellaError {
  constructor(
    problem: string,
    remedy: string,
    readonly path: Path,
    /** A word that is not known, and those that are. */
    readonly slip?: { readonly typed: string; readonly known: readonly string[] },
  ) {
    super(problem, remedy);
  }
}

export const isTable = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Date);

/** One value, which may be missing. Each way to read it refuses any other kind. */
export class Setting {
  constructor(
    readonly value: unknown,
    readonly path: Path = [],
  ) {}

  get name(): string {
    return nameOf(this.path);
  }

  /** Itself, unless it is missing. */
  get given(): Setting | undefined {
    return this.value === undefined ? undefined : this;
  }

  fault(problem: string, remedy: string): ModelFault {
    return new ModelFault(problem, remedy, this.path);
  }

  wrong(remedy: string): ModelFault {
    return this.fault(`${this.name} is ${this.given ? JSON.stringify(this.value) : 'missing'}`, remedy);
  }

  /** Refuses it if it is there. */
  forbid(reason: string, remedy = 'Leave it out.'): void {
    if (this.given) throw this.fault(`${this.name} ${reason}`, remedy);
  }

  unknown(problem: string, typed: string, known: readonly string[], what: string): ModelFault {
    return new ModelFault(problem, `The ${what} are: ${known.join(', ')}.`, this.path, { typed, known });
  }

  /** Of a table with keys of the author's choice. A missing table is empty. */
  entries(): [string, Setting][] {
    if (!this.given) return [];
    if (!isTable(this.value)) throw this.wrong(`Make it a table, such as [${this.name}].`);
    return Object.entries(this.value).map(([key, value]) => [key, new Setting(value, [...this.path, key])]);
  }

  table<const Key extends string>(keys: readonly Key[]): Record<Key, Setting> {
    const entries = new Map(this.entries());
    for (const [key, entry] of entries) {
      if (!keys.includes(key as Key)) throw entry.unknown(`${this.name} has no key "${key}"`, key, keys, 'keys');
    }
    const all = keys.map((key) => [key, entries.get(key) ?? new Setting(undefined, [...this.path, key])]);
    return Object.fromEntries(all);
  }

  /** `form` shows how it is written. */
  list(form: string, least = 1, most = 1000): Setting[] {
    const { value } = this;
    if (!Array.isArray(value) || value.length < least) throw this.wrong(`Write it as ${form}.`);
    if (value.length > most) throw this.fault(`${this.name} has ${value.length} items`, `Give at most ${most}.`);
    return value.map((item, place) => new Setting(item, [...this.path, place]));
  }

  /** One value stands for a list of one. */
  oneOrMore(form: string, most: number): Setting[] {
    return Array.isArray(this.value) ? this.list(form, 1, most) : [this];
  }

  number(domain: Domain = 'real'): number {
    return this.checked((value) => checkNumber(this.name, value, domain));
  }

  between(least: number, most: number): number {
    const value = this.number();
    if (value >= least && value <= most) return value;
    throw this.wrong(`Give a number from ${least} to ${most}.`);
  }

  integer(least: number, most?: number): number {
    return this.checked((value) => checkInteger(this.name, value, least, most));
  }

  private checked(check: (value: number) => number): number {
    if (typeof this.value !== 'number') throw this.wrong(`Give a number${this.given ? ', without quotes' : ''}.`);
    try {
      return check(this.value);
    } catch (error) {
      throw error instanceof LamellaError ? this.fault(error.problem, error.remedy) : error;
    }
  }

  text(): string {
    if (typeof this.value === 'string') return this.value.trim();
    throw this.wrong('Give a name, in quotes.');
  }

  flag(): boolean {
    if (typeof this.value === 'boolean') return this.value;
    throw this.wrong('Give true or false, without quotes.');
  }

  /** In any case. */
  choice<const Option extends string>(options: readonly Option[]): Option {
    if (!this.given) throw this.wrong(`Give one of: ${options.map((option) => `"${option}"`).join(', ')}.`);
    const typed = this.text();
    const found = options.find((option) => option === typed.toLowerCase());
    if (found) return found;
    throw this.unknown(`${this.name} is "${typed}"`, typed, options, 'choices');
  }
}
