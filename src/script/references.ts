/** Words such as c_stress[3], f_mean and v_force, and the values that they stand for. */
import { checkInteger, LamellaError } from '../errors.js';
import { type Frame, PARTICLE_ATTRIBUTES, particleAttribute } from '../library.js';
import type { Output, Outputs } from './outputs.js';
import type { Session } from './session.js';
import { byId, parseRange } from './words.js';

export interface Source<T> {
  readonly name: string;
  readonly extensive: boolean;
  readonly needsEnergies: boolean;
  /** See `Output`. */
  readonly interval?: number;
  /** Of a vector, if it cannot change. */
  readonly length?: number;
  value(frame: Frame): Promise<T>;
}

/** What a reference is read as. */
export type Shape = 'scalar' | 'vector' | 'perAtom';
/** Formulas have no local values. */
export type InputShape = Shape | 'local';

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
    // Older scripts write [0] for the whole value.
    indices: brackets && brackets !== '[0]' ? brackets.slice(1, -1).split('][') : [],
  };
}

function referenceOf(word: string): Reference {
  const reference = parseReference(word);
  if (reference) return reference;
  throw new LamellaError(`"${word}" names no value`, 'Write c_ID, f_ID or v_NAME.');
}

export function columnOf(table: Float64Array, columns: number, column: number): Float64Array {
  const values = new Float64Array(table.length / columns);
  for (let row = 0; row < values.length; row++) values[row] = table[columns * row + column];
  return values;
}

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
  expand(word: string, shape: InputShape): string[] {
    const reference = parseReference(word);
    if (reference?.indices.length !== 1 || !reference.indices[0].includes('*')) return [word];
    const count = this.countOf(reference, shape);
    if (!count) throw this.misfit(word, reference, shape);
    const stem = word.slice(0, word.indexOf('['));
    return parseRange(`the index of ${stem}`, reference.indices[0], count).map((index) => `${stem}[${index}]`);
  }

  /** The sources that words stand for. Those of computes and fixes must exist, and be of this shape. */
  sources<S extends InputShape>(words: readonly string[], shape: S): ReturnType<References[S]>[] {
    return words
      .flatMap((word) => this.expand(word, shape))
      .map((word) => {
        const source = this[shape](word);
        if (!word.startsWith('v_')) void source.extensive;
        return source as ReturnType<References[S]>;
      });
  }

  /**
   * A scalar, an entry of a vector, or an entry of an array. With `latest`, as in thermo output, a fix's result is read on
   * any step, and a row that does not exist at present is zero.
   */
  scalar(word: string, latest = false): Source<number> {
    const read = async <T>(output: Output<T>, frame: Frame): Promise<T> =>
      latest && output.interval ? output.value(frame) : this.valueOf(output, frame, word);
    return this.source<number>(word, 'scalar', ({ scalar, vector, array }, [row, column]) => {
      const entry = (values: Float64Array, columns: number, place: number): number =>
        // A fix may not know its length until it has a result.
        values.length === 0 || (latest && columns * row > values.length)
          ? 0
          : values[columns * (checkInteger(`the index of ${word}`, row, 1, values.length / columns) - 1) + place - 1];
      if (row === undefined) return scalar && [scalar, (frame) => read(scalar, frame)];
      if (column === undefined) {
        if (!vector || row > (vector.length ?? row)) return undefined;
        return [vector, async (frame) => entry(await read(vector, frame), 1, 1)];
      }
      if (!array || column > array.columns || row > (array.rows ?? row)) return undefined;
      return [array, async (frame) => entry(await read(array, frame), array.columns, column)];
    });
  }

  /** A vector, or a column of an array. */
  vector(word: string): Source<Float64Array> {
    const source = this.source<Float64Array>(word, 'vector', ({ vector, array }, [column, extra]) => {
      if (column === undefined) return vector && [vector, (frame) => this.valueOf(vector, frame, word)];
      if (!array || column > array.columns || extra) return undefined;
      return [array, async (frame) => columnOf(await this.valueOf(array, frame, word), array.columns, column - 1)];
    });
    const length = (): number | undefined => {
      const { vector, array } = this.outputsOf(referenceOf(word));
      return word.includes('[') ? array?.rows : vector?.length;
    };
    return Object.defineProperty(source, 'length', { get: length });
  }

  /** A number for each particle, in order of id. The word may also be an attribute, such as vx. */
  perAtom(word: string): Source<Float64Array> {
    if (PARTICLE_ATTRIBUTES.includes(word)) {
      const value = async (frame: Frame): Promise<Float64Array> =>
        particleAttribute(word, await frame.glance(), frame.system);
      return { name: word, extensive: false, needsEnergies: false, value };
    }
    return this.column(word, 'perAtom');
  }

  /** A number for each bonded term. */
  local(word: string): Source<Float64Array> {
    return this.column(word, 'local');
  }

  /** Whether a word names local values. A variable need not exist yet, and never has any. */
  isLocal(word: string): boolean {
    const reference = parseReference(word);
    return reference?.owner === 'compute' && this.outputsOf(reference).local !== undefined;
  }

  private column(word: string, shape: 'perAtom' | 'local'): Source<Float64Array> {
    return this.source<Float64Array>(word, shape, ({ [shape]: table }, [column, extra]) => {
      if (!table || extra || (column === undefined ? table.columns > 0 : column > table.columns)) return undefined;
      const all = (frame: Frame): Promise<Float64Array> => this.valueOf(table, frame, word);
      return [table, column ? async (frame) => columnOf(await all(frame), table.columns, column - 1) : all];
    });
  }

  async valueOf<T>(output: Output<T>, frame: Frame, name = 'the result of a fix'): Promise<T> {
    const { interval } = output;
    if (interval && this.session.running && frame.step % interval !== 0) {
      throw new LamellaError(
        `${name} is read on step ${frame.step}, but is worked out only every ${interval} steps`,
        `Read it on multiples of ${interval}.`,
      );
    }
    // A fix's result changes in the course of a frame, when its turn comes.
    if (interval) return output.value(frame);
    const known = this.known.get(frame) ?? new Map<Output<unknown>, Promise<unknown>>();
    const value = known.get(output) ?? Promise.resolve(output.value(frame));
    this.known.set(frame, known.set(output, value));
    return value as Promise<T>;
  }

  private source<T>(
    name: string,
    shape: InputShape,
    pick: (outputs: Outputs, indices: number[]) => [Output<unknown>, (frame: Frame) => Promise<T>] | undefined,
  ): Source<T> {
    const reference = referenceOf(name);
    const indices = reference.indices.map((index) => checkInteger(`the index of ${name}`, Number(index), 1));
    const find = (): NonNullable<ReturnType<typeof pick>> => {
      const found = pick(this.outputsOf(reference), indices);
      if (found) return found;
      throw this.misfit(name, reference, shape);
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
      get interval() {
        return find()[0].interval;
      },
      value: async (frame) => find()[1](frame),
    };
  }

  private misfit(word: string, reference: Reference, shape: InputShape): LamellaError {
    const { scalar, vector, array, perAtom, local } = this.outputsOf(reference);
    const offers = [
      scalar && 'a global scalar',
      vector && `a global vector${vector.length ? ` of ${vector.length}` : ''}`,
      array && `a global array of ${array.columns} columns`,
      perAtom && (perAtom.columns ? `${perAtom.columns} per-atom columns` : 'one per-atom value'),
      local && 'local values, which dump local, compute reduce and fix ave/histo read',
    ].filter(Boolean);
    const [owner, [index, second]] = [`the ${reference.owner} "${reference.id}"`, reference.indices];
    const [count, stem] = [this.countOf(reference, shape), word.replace(/\[.*/, '')];
    if (count && index === undefined) {
      return new LamellaError(`${owner} has ${count} values`, `Write ${stem}[1] to ${stem}[${count}], or ${stem}[*].`);
    }
    if (count && !second) return new LamellaError(`the index of ${stem} is ${index}`, `Give one from 1 to ${count}.`);
    if (perAtom && offers.length === 1 && (shape === 'scalar' || shape === 'vector')) {
      const problem = `${owner} is per-atom, and a global value is needed here`;
      return new LamellaError(problem, 'Dump it, or sum it with compute reduce.');
    }
    const wanted = {
      scalar: 'one number',
      vector: 'a global vector',
      perAtom: 'a number for each particle',
      local: 'a number for each bonded term',
    }[shape];
    return new LamellaError(
      `${word} is not ${wanted}`,
      `Note that ${owner} has ${offers.join(', and ') || 'no values'}.`,
    );
  }

  /** The highest single index that gives a value of this shape. */
  private countOf(reference: Reference, shape: InputShape): number | undefined {
    const { vector, array, perAtom, local } = this.outputsOf(reference);
    return { scalar: vector?.length, vector: array?.columns, perAtom: perAtom?.columns, local: local?.columns }[shape];
  }
}
