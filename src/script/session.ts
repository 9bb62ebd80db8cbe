import { LamellaError } from '../errors.js';
import {
  type AtomStyle,
  type BoxOptions,
  type ColumnFormats,
  type IntegratorStage,
  type Lattice,
  type Point,
  type Precision,
  type Region,
  Simulation,
  type StressRecorder,
  type System,
  type Thermo,
  type Trajectory,
  UNITS,
  type Units,
} from '../library.js';
import type { BondedKind, BondedStyle } from './bonded-style.js';
import { Computes } from './computes.js';
import { type Echo, Log } from './log.js';
import type { PairStyle } from './pair-style.js';
import { thermoKeywords, thermoValue } from './thermo-keywords.js';
import { ThermoTable } from './thermo-table.js';
import { Variables } from './variables.js';

export interface ScriptOptions {
  /** Index variables, which override those that the script defines. */
  readonly variables?: Readonly<Record<string, string | number>>;
  readonly threads?: number;
  readonly precision?: Precision;
  /** Receives what would be shown on the screen. Without it, nothing is shown. */
  screen?(text: string): void;
  readonly logFile?: string;
  readonly echo?: Echo;
  /** Carries out a shell command. Without it, they are refused. */
  shell?(words: readonly string[]): void;
  /** Ends the current run on a whole step, and skips the rest of the script. */
  readonly signal?: AbortSignal;
  onProgress?(stepsDone: number, steps: number, seconds: number): void;
}

/** @internal */
export interface ScriptRegion {
  readonly region: Region;
  /** Its shape, if a box can be made from it. */
  readonly shape?: Pick<BoxOptions, 'lo' | 'hi' | 'tilt'>;
}

/** @internal */
export interface ScriptFix {
  readonly style: string;
  readonly stage?: IntegratorStage;
  readonly recorder?: StressRecorder;
  /** Those that a thermostat was given. */
  readonly temperatures?: readonly number[];
}

/** @internal */
export interface ScriptDump {
  readonly style: 'atom' | 'custom' | 'xyz';
  readonly trajectory: Trajectory;
  formats: ColumnFormats;
  scaled: boolean;
  images: boolean;
}

/** @internal All that the commands of a script have set. */
export class Session {
  readonly log: Log;
  readonly variables: Variables = new Variables((name) => thermoValue(thermoKeywords(name, this)[0], this, 'formula'));

  units: Units = UNITS.lj;
  timestep = this.units.defaultTimestep;
  dimension: 2 | 3 = 3;
  boundaries: BoxOptions['boundaries'];
  atomStyle: AtomStyle = 'atomic';
  lattice: Lattice | undefined;
  spacings: Point = [1, 1, 1];
  readonly regions = new Map<string, ScriptRegion>();

  pairStyle: PairStyle | undefined;
  /** Null is the style "none", which is a choice; undefined is an oversight. */
  readonly bondedStyles: Partial<Record<BondedKind, BondedStyle | null>> = {};
  specialWeights: Point = [0, 0, 0];
  readonly fixes = new Map<string, ScriptFix>();
  readonly computes = new Computes();

  readonly dumps = new Map<string, ScriptDump>();
  thermoTable = new ThermoTable();
  thermoInterval = 0;
  running = false;
  runStart = { step: 0, milliseconds: 0 };

  created: Simulation | undefined;
  measured: Thermo | undefined;

  constructor(
    readonly scriptName: string,
    readonly options: ScriptOptions,
  ) {
    this.log = new Log(options.screen ?? (() => undefined), options.echo ?? 'log');
  }

  get simulation(): Simulation {
    if (this.created) return this.created;
    throw new LamellaError('there is no box yet', 'Put read_data or create_box before this line.');
  }

  get system(): System {
    return this.simulation.system;
  }

  /** The current step's during a run, and afterwards those of its last step. */
  get lastThermo(): Thermo {
    if (this.measured) return this.measured;
    throw new LamellaError('energies, temperature and pressure are not known before a run', 'Put "run 0" first.');
  }

  set lastThermo(thermo: Thermo) {
    this.measured = thermo;
  }

  checkNoBox(): void {
    if (this.created) throw new LamellaError('the box exists already', 'Put this line before read_data or create_box.');
  }

  adopt(system: System): void {
    const { threads, precision } = this.options;
    const { box, particles } = system;
    system.box = particles.count > 0 ? box.wrappedAround(particles.positions, 3, particles.count) : box.padded();
    this.created = new Simulation(system, { threads, precision, onWarning: (message) => this.log.warn(message) });
  }

  warnIfUnused({ recorder }: ScriptFix): void {
    if (recorder?.blocksWritten !== 0) return;
    this.log.warn(`no block of stress was finished for "${recorder.path}": run for longer, or lower Nfreq`);
  }

  close(): void {
    for (const { trajectory } of this.dumps.values()) trajectory.close();
    this.created?.close();
    this.log.close();
  }
}

/** @internal Looks up a region, fix or dump. */
export function byId<T>(kind: string, defined: ReadonlyMap<string, T>, id: string): T {
  const found = defined.get(id);
  if (found) return found;
  const others = defined.size > 0 ? `, or use one of: ${[...defined.keys()].join(', ')}` : '';
  throw new LamellaError(`there is no ${kind} "${id}"`, `Define it first${others}.`);
}
