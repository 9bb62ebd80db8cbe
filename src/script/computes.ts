import { LamellaError } from '../errors.js';
import type { Frame, Heat, Observer, Thermometer } from '../library.js';
import type { Action, Documented } from './commands/command.js';
import type { Identity, Stateful } from './fix.js';
import type { Chunker } from './measuring/chunker.js';
import { energyCompute, pressureCompute } from './measuring/energies.js';
import { temperatureCompute } from './measuring/temperatures.js';
import type { Output, Outputs } from './outputs.js';
import type { Session } from './session.js';
import { byId, type Words } from './words.js';

export interface Compute extends Outputs, Stateful {
  /** Of a temperature compute. `compute_modify` changes the thermometer in place. */
  readonly thermometer?: Thermometer;
  readonly heat?: Output<Heat>;
  /** Of a pressure compute: takes its kinetic part from another temperature compute. */
  useTemperature?(id: string): void;
  /** Of a pressure compute with every term: the temperature compute that it uses. */
  readonly wholePressureWith?: string;
  /** Of chunk/atom. */
  readonly chunker?: Chunker;
  /** Called on the first step of each run. */
  start?(frame: Frame): void | Promise<void>;
}

export interface ComputeStyle extends Documented {
  read(words: Words, identity: Identity): Action<Compute>;
}

export type ComputeStyles = Readonly<Record<string, ComputeStyle>>;

/** The computes of a script, by id. */
export class Computes {
  readonly defined = new Map<string, Compute & { readonly style: string }>();

  constructor(private readonly session: Session) {
    this.define('thermo_temp', 'temp', temperatureCompute(session, { group: 'all' }));
    this.define('thermo_press', 'pressure', pressureCompute(session, 'thermo_temp'));
    this.define('thermo_pe', 'pe', energyCompute());
  }

  observers(): Observer[] {
    const observe = async (frame: Frame): Promise<void> => {
      for (const compute of this.defined.values()) await compute.start?.(frame);
    };
    return [{ nextStep: (step, { firstStep }) => (step === firstStep ? step : Infinity), observe }];
  }

  define(id: string, style: string, compute: Compute): void {
    if (this.defined.has(id)) {
      throw new LamellaError(`the compute "${id}" exists already`, `Put "uncompute ${id}" first.`);
    }
    this.defined.set(id, Object.assign(compute, { style }));
  }

  /**
   * Defines a fix's own ID_temp and, if asked, ID_press, in place of any earlier ones. What is returned removes them,
   * unless they have been replaced since.
   */
  defineForFix(
    fixId: string,
    thermometer: Thermometer,
    { pressure }: { pressure?: boolean | 'virial' } = {},
  ): () => void {
    const temperature = `${fixId}_temp`;
    const own: [string, string, Compute][] = [[temperature, 'temp', temperatureCompute(this.session, thermometer)]];
    if (pressure)
      own.push([
        `${fixId}_press`,
        'pressure',
        pressureCompute(this.session, pressure === true ? temperature : undefined),
      ]);
    for (const [id, style, compute] of own) this.defined.set(id, Object.assign(compute, { style }));
    return () => {
      for (const [id, , compute] of own) if (this.defined.get(id) === compute) this.defined.delete(id);
    };
  }

  remove(id: string): void {
    this.get(id);
    this.defined.delete(id);
  }

  get(id: string): Compute {
    return byId('compute', this.defined, id);
  }

  thermometer(id: string): Thermometer {
    return this.part(id, 'thermometer', 'temp or temp/...');
  }

  chunker(id: string): Chunker {
    return this.part(id, 'chunker', 'chunk/atom');
  }

  /** What only computes of some styles have. */
  part<K extends keyof Compute>(id: string, key: K, styles: string): NonNullable<Compute[K]> {
    const { style, [key]: part } = byId('compute', this.defined, id);
    if (part) return part;
    throw new LamellaError(`the compute "${id}" has the style ${style}`, `Name one with the style ${styles}.`);
  }

  heat(id: string, frame: Frame): Promise<Heat> {
    return this.session.references.valueOf(this.part(id, 'heat', 'temp or temp/...'), frame);
  }
}
