/** The values of computes, and references to them such as c_stress[3]. */
import { checkInteger, LamellaError } from '../errors.js';
import type { Frame, Observer, Thermometer } from '../library.js';
import type { Stateful } from './fix.js';
import type { Outputs } from './outputs.js';
import type { Session } from './session.js';
import { Words } from './words.js';

export interface Compute extends Outputs, Stateful {
  /** Of a temperature compute. */
  readonly thermometer?: Thermometer;
  /** A per-atom compute has `width` numbers for each particle, and a global one has `width` in all. */
  readonly scope: 'per-atom' | 'global';
  /** One number is named c_ID, and one of several c_ID[i]. */
  readonly width: number;
  /** Whether normalised thermo output divides it by the number of particles. */
  readonly extensive?: boolean;
  evaluate(frame: Frame): Promise<Float64Array>;
}

export interface Reference {
  readonly name: string;
  readonly id: string;
  readonly column: number;
}

const REFERENCE = /^c_(\w+)(?:\[([^\]]*)\])?$/;

export class Computes {
  private readonly defined = new Map<string, Compute>();
  private readonly known = new WeakMap<Frame, Map<Compute, Promise<Float64Array>>>();
  private readonly lastGlobals = new Map<Compute, Float64Array>();

  constructor(readonly session: Session) {}

  observers(): Observer[] {
    return [];
  }

  /** That of a temperature compute. */
  thermometer(id: string): Thermometer {
    const thermometer = id === 'thermo_temp' ? { group: 'all' } : this.get(id).thermometer;
    if (thermometer) return thermometer;
    throw new LamellaError(`the compute "${id}" is not a temperature`, 'Name one with the style temp or temp/....');
  }

  define(id: string, compute: Compute): void {
    if (!/^\w+$/.test(id))
      throw new LamellaError(`"${id}" cannot name a compute`, 'Use letters, digits and underscores.');
    if (this.defined.has(id))
      throw new LamellaError(`the compute "${id}" exists already`, `Put "uncompute ${id}" first.`);
    this.defined.set(id, compute);
  }

  remove(id: string): void {
    this.lastGlobals.delete(this.get(id));
    this.defined.delete(id);
  }

  get(id: string): Compute {
    const compute = this.defined.get(id);
    if (compute) return compute;
    throw new LamellaError(`there is no compute "${id}"`, 'Define it first.');
  }

  /** The columns that a word names, or nothing if it does not name a compute. c_ID[*] and c_ID[2*4] name several. */
  resolve(word: string, scope: Compute['scope']): Reference[] | undefined {
    const [, id, index] = REFERENCE.exec(word) ?? [];
    if (id === undefined) return undefined;
    const { width, scope: own } = this.get(id);
    if (own !== scope) {
      const remedy =
        own === 'global' ? 'Print it with thermo_style custom.' : 'Dump it, or sum it with compute reduce.';
      throw new LamellaError(`the compute "${id}" is ${own}, and a ${scope} value is needed here`, remedy);
    }
    if ((index === undefined) !== (width === 1)) {
      throw new LamellaError(
        `the compute "${id}" has ${width} value${width > 1 ? 's' : ''}`,
        `Write c_${id}${width > 1 ? `[1] to c_${id}[${width}]` : ''}.`,
      );
    }
    if (index === undefined) return [{ name: word, id, column: 0 }];
    return new Words([index], word)
      .types(`the index of c_${id}`, width)
      .map((place) => ({ name: `c_${id}[${place}]`, id, column: place - 1 }));
  }

  private valuesOf(compute: Compute, frame: Frame): Promise<Float64Array> {
    const known = this.known.get(frame) ?? new Map<Compute, Promise<Float64Array>>();
    const values = known.get(compute) ?? compute.evaluate(frame);
    this.known.set(frame, known.set(compute, values));
    return values;
  }

  /** A number for each particle, in order of id. */
  async column({ id, column }: Reference, frame: Frame): Promise<Float64Array> {
    const compute = this.get(id);
    const [{ width }, values] = [compute, await this.valuesOf(compute, frame)];
    checkInteger(`the index of c_${id}`, column + 1, 1, width);
    return new Float64Array(values.length / width).map((_, index) => values[width * index + column]);
  }

  /** Formulas cannot wait for a measurement, so global values are worked out on each thermo step beforehand. */
  async updateGlobals(frame: Frame): Promise<void> {
    for (const compute of this.defined.values()) {
      if (compute.scope === 'global') this.lastGlobals.set(compute, await this.valuesOf(compute, frame));
    }
  }

  global({ id, column }: Reference): number {
    const value = this.lastGlobals.get(this.get(id))?.[column];
    if (value !== undefined) return value;
    throw new LamellaError(`the compute "${id}" has no such value yet`, 'Put "run 0" after its definition.');
  }
}
