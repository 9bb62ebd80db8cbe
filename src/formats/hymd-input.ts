/** HyMD's input: an HDF5 file with one dataset for each property of the beads. */
import type { Dataset, File } from 'h5wasm';
import { LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import { MAX_ID, MAX_PARTICLES } from '../system/particles.js';
import { datasetIn, numbersOf, readingHdf5 } from './hdf5.js';

export interface HymdInput {
  readonly path: string;
  /** Of each type. */
  readonly names: readonly string[];
  /** Of each bead, from 0. */
  readonly types: Int32Array;
  readonly positions: Float64Array;
  readonly velocities?: Float64Array;
  readonly charges?: Float64Array;
  readonly molecules?: Int32Array;
  /** `width` indices for each bead, filled up with -1. */
  readonly partners?: { readonly width: number; readonly indices: Int32Array };
  /** An attribute overrides the configuration, and a dataset must agree with it. */
  readonly box?: { readonly lengths: Point; readonly overrides: boolean };
}

const READ = ['coordinates', 'velocities', 'indices', 'names', 'types', 'molecules', 'bonds', 'charge', 'box'];
const HARMLESS = ['resnames'];
const MAX_PARTNER_ENTRIES = 200_000_000;
/** HDF5's classes of data. */
const [INTEGER, FLOAT, STRING] = [0, 1, 3];

class InputReader {
  private readonly count: number;

  constructor(
    private readonly file: File,
    private readonly path: string,
  ) {
    if (!datasetIn(file, 'coordinates') && file.get('h5md')) {
      throw new LamellaError(
        `"${path}" is a trajectory, and not an input file`,
        `Name the input file that its run began with, and add --resume "${path}".`,
      );
    }
    const coordinates = this.required('coordinates');
    this.count = coordinates.shape?.at(-2) ?? 0;
    if (this.count > MAX_PARTICLES)
      throw this.fault('coordinates', `has ${this.count} beads`, `The limit is ${MAX_PARTICLES}.`);
  }

  private fault(name: string, problem: string, remedy: string): LamellaError {
    return new LamellaError(`"${name}" in "${this.path}" ${problem}`, remedy);
  }

  private required(name: string): Dataset {
    const dataset = datasetIn(this.file, name);
    if (dataset) return dataset;
    throw new LamellaError(
      `"${this.path}" has no dataset "${name}"`,
      `HyMD's input needs one. This file has: ${this.file.keys().slice(0, 20).join(', ') || 'nothing'}.`,
    );
  }

  private misshapen(name: string, wanted: string): LamellaError {
    return this.fault(name, `has the shape [${this.required(name).shape?.join(', ')}]`, `It must be [${wanted}].`);
  }

  /** `read` gives a part of the dataset, with `width` numbers for each bead. */
  private numbers(name: string, width: number, read = (dataset: Dataset): unknown => dataset.value): Float64Array {
    const dataset = this.required(name);
    const { type, size, littleEndian } = dataset.metadata;
    if (type !== INTEGER && !(type === FLOAT && (size === 4 || size === 8)))
      throw this.fault(name, 'does not hold plain numbers', 'Store them as integers, or floats of 32 or 64 bits.');
    if (!littleEndian && size > 1)
      throw this.fault(name, 'is big-endian', 'Store it little-endian, as h5py does by default.');
    const values = numbersOf(read(dataset));
    const at = values.findIndex((value) => !Number.isFinite(value));
    if (at < 0) return values;
    throw this.fault(name, `is ${values[at]} for the bead of index ${Math.floor(at / width)}`, 'Give finite numbers.');
  }

  private checkColumn(name: string): void {
    const shape = this.required(name).shape ?? [];
    if (shape[0] !== this.count || shape.slice(1).some((size) => size !== 1))
      throw this.misshapen(name, `${this.count}`);
  }

  private column(name: string): Float64Array {
    this.checkColumn(name);
    return this.numbers(name, 1);
  }

  private whole(name: string, values: Float64Array, least: number, most: number): Int32Array {
    const at = values.findIndex((value) => !Number.isInteger(value) || value < least || value > most);
    if (at < 0) return Int32Array.from(values);
    const problem = `is ${values[at]} for the bead of index ${Math.floor((at * this.count) / values.length)}`;
    throw this.fault(name, problem, `Give whole numbers from ${least} to ${most}.`);
  }

  /** The last frame. */
  private vectors(name: string): Float64Array {
    const shape = this.required(name).shape ?? [];
    if (shape.at(-1) !== 3 || shape.at(-2) !== this.count || shape.length > 3 || shape.includes(0))
      throw this.misshapen(name, `frames, ${name === 'coordinates' ? 'beads' : this.count}, 3`);
    return this.numbers(name, 3, (dataset) => dataset.slice(shape.length === 3 ? [[shape[0] - 1]] : []));
  }

  private optional<T>(name: string, read: (name: string) => T): T | undefined {
    return datasetIn(this.file, name) && read(name);
  }

  private checkIndices(): void {
    const indices = this.optional('indices', (name) => this.column(name)) ?? [];
    const at = indices.findIndex((index, place) => index !== place);
    if (at >= 0) throw this.fault('indices', `has ${indices[at]} in place ${at}`, 'Count the beads from 0, in order.');
  }

  /** Types are numbered in the order of the file's own numbers, or else of their first beads. */
  private typesAndNames(): Pick<HymdInput, 'types' | 'names'> {
    this.checkColumn('names');
    const dataset = this.required('names');
    if (dataset.metadata.type !== STRING) throw this.fault('names', 'does not hold text', 'Store them as strings.');
    const ofBeads = (dataset.value as string[]).map((name) => name.trim());
    const given = this.optional('types', (name) => this.whole(name, this.column(name), 0, MAX_ID));
    const [numberOf, nameOf] = [new Map<string, number>(), new Map<number, string>()];
    for (const [index, name] of ofBeads.entries()) {
      const number = given?.[index] ?? numberOf.get(name) ?? numberOf.size;
      const [earlierNumber = number, earlierName = name] = [numberOf.get(name), nameOf.get(number)];
      if (earlierNumber !== number || earlierName !== name) {
        const earlier = earlierName === name ? `"${name}" has ${earlierNumber}` : `"${earlierName}" has that too`;
        const problem = `gives ${number} to "${name}" at index ${index}, and an earlier ${earlier}`;
        throw this.fault('types', problem, 'Give each name one type of its own.');
      }
      numberOf.set(name, number);
      nameOf.set(number, name);
    }
    const names = [...nameOf].sort(([a], [b]) => a - b).map(([, name]) => name);
    const places = new Map(names.map((name, type) => [name, type]));
    return { names, types: Int32Array.from(ofBeads, (name) => places.get(name) ?? 0) };
  }

  private partners(): HymdInput['partners'] {
    const [beads, width = 1, ...more] = this.required('bonds').shape ?? [];
    if (beads !== this.count || more.length > 0) throw this.misshapen('bonds', `${this.count}, partners`);
    if (beads * width > MAX_PARTNER_ENTRIES)
      throw this.fault('bonds', `has ${beads * width} entries`, `The limit is ${MAX_PARTNER_ENTRIES}.`);
    if (width === 0) return undefined;
    return { width, indices: this.whole('bonds', this.numbers('bonds', width), -1, this.count - 1) };
  }

  private box(): HymdInput['box'] {
    const [attribute, dataset] = [this.file.attrs.box, datasetIn(this.file, 'box')];
    if (!attribute && !dataset) return undefined;
    if ((dataset?.metadata.total_size ?? 0) > 9) throw this.misshapen('box', '3');
    const values = attribute ? numbersOf(attribute.value) : this.numbers('box', 1);
    if (values.every((value) => value === 0)) return undefined;
    const lengths = triple((axis) => values[axis]);
    if (lengths.every((length) => length > 0 && length < Infinity)) return { lengths, overrides: Boolean(attribute) };
    throw this.fault('box', `is [${values.slice(0, 9).join(', ')}]`, 'Start it with the three lengths of the box.');
  }

  read(warn: (message: string) => void): HymdInput {
    const positions = this.vectors('coordinates');
    this.checkIndices();
    const unread = this.file.keys().filter((name) => ![...READ, ...HARMLESS].includes(name));
    if (unread.length > 0) warn(`"${this.path}" holds data that HyMD's format has no use for: ${unread.join(', ')}`);
    return {
      ...{ path: this.path, positions, ...this.typesAndNames(), box: this.box() },
      velocities: this.optional('velocities', (name) => this.vectors(name)),
      charges: this.optional('charge', (name) => this.column(name)),
      molecules: this.optional('molecules', (name) => this.whole(name, this.column(name), 0, MAX_ID - 1)),
      partners: this.optional('bonds', () => this.partners()),
    };
  }
}

export const readHymdInput = (path: string, warn: (message: string) => void): Promise<HymdInput> =>
  readingHdf5(path, (file) => new InputReader(file, path).read(warn));
