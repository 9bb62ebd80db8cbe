import { LamellaError } from '../errors.js';
import {
  type AtomStyle,
  type BoxOptions,
  type Frame,
  type Observer,
  type Precision,
  type RunSpan,
  Simulation,
  type Substeps,
  type System,
  type Thermo,
  UNITS,
  type Units,
} from '../library.js';
import { Adjustments } from './adjustments.js';
import { Checkpoints } from './checkpoints.js';
import type { Minimisation } from './commands/minimise.js';
import { Computes } from './computes.js';
import { Dumps } from './dumps.js';
import type { Fix, Identity } from './fix.js';
import { ForceField } from './force-field.js';
import { Inheritance } from './inheritance.js';
import type { Interpreter } from './interpreter.js';
import { Layout } from './layout.js';
import type { Echo, Log } from './log.js';
import { References } from './references.js';
import { restFrame } from './rest-frame.js';
import type { Sights } from './sights.js';
import type { StylesInForce } from './styles-in-force.js';
import { ThermoOutput } from './thermo-output.js';
import type { Variables } from './variables.js';

export interface ScriptOptions {
  /** Index variables, which override those that the script defines. */
  readonly variables?: Readonly<Record<string, string | number | readonly (string | number)[]>>;
  readonly threads?: number;
  readonly precision?: Precision;
  /** Receives what would be shown on the screen. Without it, nothing is shown. */
  screen?(text: string): void;
  readonly logFile?: string;
  readonly echo?: Echo;
  /** Carries out a shell command. Without it, they are refused. */
  shell?(words: readonly string[], warn: (message: string) => void): void;
  /** Ends the current run on a whole step, and skips the rest of the script. */
  readonly signal?: AbortSignal;
  /** Where a checkpoint then goes. A * stands for the step. Without it, none is written. */
  readonly checkpointOnAbort?: string;
  onProgress?(stepsDone: number, steps: number, seconds: number): void;
  /** @internal Lines that head every log file, such as the version. */
  readonly heading?: readonly string[];
  /** @internal Makes an observer for each run, from outside the script. */
  onlooker?(sights: Sights): Observer;
}

/** @internal All that the commands of a script have set. */
export class Session {
  readonly log: Log;
  readonly variables: Variables;
  readonly scriptName: string;
  readonly options: ScriptOptions;
  readonly references: References = new References(this);

  units: Units = UNITS.lj;
  timestep = this.units.defaultTimestep;
  dimension: 2 | 3 = 3;
  boundaries: BoxOptions['boundaries'];
  atomStyle: AtomStyle = 'atomic';
  readonly layout = new Layout();

  readonly stylesInForce: StylesInForce = {};
  readonly forceField = new ForceField();
  readonly fixes = new Map<string, Fix & Identity & { readonly style: string }>();
  readonly computes: Computes = new Computes(this);
  readonly dumps = new Dumps();
  readonly thermo: ThermoOutput = new ThermoOutput(this);

  substeps: Substeps | undefined;
  minimisation: Minimisation = { style: 'cg', tuning: {} };
  readonly adjustments: Adjustments = new Adjustments(this);
  readonly checkpoints: Checkpoints = new Checkpoints(this);
  inheritance = new Inheritance();

  running = false;
  /** Set by fix halt: all later runs are skipped. */
  halted = false;
  runStart = { step: 0, milliseconds: 0 };

  created: Simulation | undefined;
  /** Of the last step of the last run. */
  measured: Thermo | undefined;
  lastRun: RunSpan | undefined;

  constructor(readonly interpreter: Interpreter) {
    this.log = interpreter.log;
    this.variables = interpreter.variables;
    this.scriptName = interpreter.scriptName;
    this.options = interpreter.options;
  }

  /** Carries out a command that another holds in quotes. */
  execute(text: string): Promise<void> {
    return this.interpreter.execute(text);
  }

  get simulation(): Simulation {
    if (this.created) return this.created;
    throw new LamellaError('there is no box yet', 'Put read_data or create_box before this line.');
  }

  get system(): System {
    return this.simulation.system;
  }

  /** The temperature of the script's thermostats, if they have just one. */
  get statedTemperature(): number | undefined {
    const ofFixes = [...this.fixes.values()].flatMap((fix) => fix.temperatures ?? []);
    const stated = new Set([...this.forceField.temperatures, ...ofFixes]);
    return stated.size === 1 ? [...stated][0] : undefined;
  }

  checkNoBox(): void {
    if (this.created) throw new LamellaError('the box exists already', 'Put this line before read_data or create_box.');
  }

  adopt(system: System): void {
    const { box, particles } = system;
    system.box = particles.count > 0 ? box.wrappedAround(particles.positions, 3, particles.count) : box.padded();
    this.simulate(system);
  }

  /** Takes a system as it is. */
  simulate(system: System): Simulation {
    const { threads, precision } = this.options;
    const { log } = this;
    this.created = new Simulation(system, {
      threads,
      precision,
      onWarning: (message) => log.warn(message),
      onNote: (message) => log.print(message),
    });
    return this.created;
  }

  /** The state between runs. */
  now(): Frame {
    return restFrame(this);
  }

  close(): void {
    for (const fix of this.fixes.values()) fix.close?.();
    this.dumps.close();
    this.created?.close();
  }
}
