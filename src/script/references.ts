/** Words such as c_stress[3], f_mean and v_force, and the values that they stand for. */
import { checkInteger, LamellaError } from '../errors.js';
import type { Frame } from '../library.js';
import type { Output, Outputs } from './outputs.js';
import type { Session } from './session.js';
import { byId, parseRange } from './words.js';

export interface Source<T> {
  readonly name: string;
  readonly extensive: boolean;
  readonly needsEnergies: boolean;
  value(frame: Frame): Promise<T>;
}

/** What a reference is read as. */
export type Shape = 'scalar' | 'vector' | 'perAtom';

const REFERENCE = /^([cfv])_(\w+)((?:\[[^\]]*\]){0,2})$/;
const OWNERS = { c: 'compute', f: 'fix', v: 'variable' } as const;

export interface Reference {
  readonly owner: (typeof OWNERS)[keyof typeof OWNERS];
  readonly id: string;
  readonly indices: readonly string[];
}

export function parseReference(word: string): Reference | undefined {
  const [, prefix, id, brackets] = REFERENCE.exec(word) ?? [];
  if (id === undefined) return undefined;
  return {
    owner: OWNERS[prefix as keyof typeof OWNERS],
    id,
    indices: brackets ? brackets.slice(1, -1).split('][') : [],
  };
}

const columnOf = (table: Float64Array, columns: number, column: number): Float64Array =>
  new Float64Array(table.length / columns).map((_, row) => table[columns * row + column]);

/** An owner is looked up anew for each value, since a script may replace it. Each is worked out once for a frame. */
export class References {
  private readonly known = new WeakMap<Frame, Map<Output<unknown>, Promise<unknown>>>();

  constructor(private readonly session: Session) {}

  outputsOf({ owner, id }: Pick<Reference, 'owner' | 'id'>): Outputs {
    const { computes, fixes, variables } = this.session;
    if (owner === 'variable') return variables.outputsOf(id);
    return owner === 'compute' ? computes.get(id) : byId('fix', fixes, id);
  }

  /** Spells out c_ID[*] and c_ID[2*4]. Any other word stands for itself. */
  expand(word: string, shape: Shape): string[] {
    const reference = parseReference(word);
    if (reference?.indices.length !== 1 || !reference.indices[0].includes('*')) return [word];
    const { vector, array, perAtom } = this.outputsOf(reference);
    const count = { scalar: vector?.length, vector: array?.columns, perAtom: perAtom?.columns }[shape];
    if (!count) throw this.misfit(word, reference);
    const stem = word.slice(0, word.indexOf('['));
    return parseRange(`the index of ${stem}`, reference.indices[0], count).map((index) => `${stem}[${index}]`);
  }

  /** A scalar, an entry of a vector, or an entry of an array. */
  scalar(word: string): Source<number> {
    return this.source<number>(word, ({ scalar, vector, array }, [row, column]) => {
      const entry = (values: Float64Array, columns: number, place: number): number =>
        values[columns * (checkInteger(`the index of ${word}`, row, 1, values.length / columns) - 1) + place - 1];
      if (row === undefined) return scalar && [scalar, (frame) => this.valueOf(scalar, frame)];
      if (column === undefined) {
        if (!vector || row > (vector.length ?? row)) return undefined;
        return [vector, async (frame) => entry(await this.valueOf(vector, frame), 1, 1)];
      }
      if (!array || column > array.columns) return undefined;
      return [array, async (frame) => entry(await this.valueOf(array, frame), array.columns, column)];
    });
  }

  /** A vector, or a column of an array. */
  vector(word: string): Source<Float64Array> {
    return this.source<Float64Array>(word, ({ vector, array }, [column, extra]) => {
      if (column === undefined) return vector && [vector, (frame) => this.valueOf(vector, frame)];
      if (!array || column > array.columns || extra) return undefined;
      return [array, async (frame) => columnOf(await this.valueOf(array, frame), array.columns, column - 1)];
    });
  }

  /** A number for each particle, in order of id. */
  perAtom(word: string): Source<Float64Array> {
    return this.source<Float64Array>(word, ({ perAtom }, [column, extra]) => {
      if (!perAtom || extra || (column === undefined ? perAtom.columns > 0 : column > perAtom.columns))
        return undefined;
      const all = (frame: Frame): Promise<Float64Array> => this.valueOf(perAtom, frame);
      return [perAtom, column ? async (frame) => columnOf(await all(frame), perAtom.columns, column - 1) : all];
    });
  }

  valueOf<T>(output: Output<T>, frame: Frame): Promise<T> {
    const known = this.known.get(frame) ?? new Map<Output<unknown>, Promise<unknown>>();
    const value = known.get(output) ?? Promise.resolve(output.value(frame));
    this.known.set(frame, known.set(output, value));
    return value as Promise<T>;
  }

  private source<T>(
    name: string,
    pick: (outputs: Outputs, indices: number[]) => [Output<unknown>, (frame: Frame) => Promise<T>] | undefined,
  ): Source<T> {
    const reference = parseReference(name);
    if (!reference) throw new LamellaError(`"${name}" names no value`, 'Write c_ID, f_ID or v_NAME.');
    const indices = reference.indices.map((index) => checkInteger(`the index of ${name}`, Number(index), 1));
    const find = (): NonNullable<ReturnType<typeof pick>> => {
      const found = pick(this.outputsOf(reference), indices);
      if (found) return found;
      throw this.misfit(name, reference);
    };
    return {
      name,
      get extensive() {
        const [{ extensive = false }] = find();
        return typeof extensive === 'boolean' ? extensive : extensive[(indices[0] ?? 1) - 1];
      },
      get needsEnergies() {
        return find()[0].needsEnergies ?? false;
      },
      value: async (frame) => find()[1](frame),
    };
  }

  private misfit(word: string, reference: Reference): LamellaError {
    const { scalar, vector, array, perAtom } = this.outputsOf(reference);
    const offers = [
      scalar && 'a global scalar',
      vector && `a global vector${vector.length ? ` of ${vector.length}` : ''}`,
      array && `a global array of ${array.columns} columns`,
      perAtom && (perAtom.columns ? `${perAtom.columns} per-atom columns` : 'one per-atom value'),
    ].filter(Boolean);
    return new LamellaError(
      `${word} is not the kind of value that is needed here`,
      `The ${reference.owner} "${reference.id}" has ${offers.join(', and ') || 'no values'}.`,
    );
  }
}
