/** The ways to take part in a simulation: as a force, as a stage of the integrator, or as an observer. */
import type { Arena } from '../kernel/arena.js';
import type { Expr } from '../kernel/expr.js';
import type { Triple, Vector } from '../kernel/vector.js';
import type { Real } from '../kernel/wasm/lanes.js';
import type { PairLoop, Space } from '../pairs/pair-loop.js';
import type { Alarms } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Box } from '../system/box.js';
import type { Distribution } from '../system/noise.js';
import type { ParticleArrays } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { Tally, Term } from './interactions.js';
import type { TermTotals, Thermo } from './thermo.js';

export interface Clock {
  readonly step: number;
  readonly time: number;
  /** From 0 at the start of the run to 1 at its end. */
  readonly progress: number;
  /** Counts every step ever taken and is never reset, so noise is never repeated. */
  readonly noiseCounter: number;
}

/** What forces and stages are given when a simulation is set up. */
export interface SetUp {
  readonly system: System;
  readonly timestep: number;
  /** Kept up to date by the engine. */
  readonly clock: Clock;
  /** A number that is worked out anew before each evaluation of the forces. */
  uniform(value: () => number): Expr;
  warn(message: string): void;
}

export interface Force {
  readonly name: string;
  /** @internal The groups whose members it is set up for. */
  readonly groups?: readonly string[];
  /** @internal The range of its pair search, or zero if it has none. */
  cutoffIn(system: System): number;
  /** @internal */
  prepare(context: ForceContext): ForceProvider;
}

export interface ForceContext extends SetUp {
  readonly arena: Arena;
  readonly space: Space;
  readonly alarms: Alarms;
  readonly stepValues: StepValueSource;
  /** Leaves pair friction and noise out of the forces: for good, or to `compileThermostat`. */
  readonly thermostats?: 'off' | 'split';
  /** Rows of uniforms. Friction then sees peculiar velocities, and adds this times the separation. */
  readonly velocityGradient?: Triple<Vector>;
  pairLoop(): PairLoop;
}

/** How kernels get at the values that change from step to step. */
export interface StepValueSource {
  /** The symbols that `uniform` has handed out, with the code that reads each. */
  readonly uniforms: ReadonlyMap<Expr, () => Real>;
  /** Opens a stream of noise that nothing else uses, and returns the address of its key for the step. */
  noiseStream(seed: number): number;
  /** Has `update` called before each evaluation of the forces. */
  beforeForces(update: () => void): void;
}

export interface ForceProvider {
  readonly terms: readonly Term[];
  /** How many tiles its work is cut into, at most. */
  readonly tiles: number;
  /** Writes its kernels. Forces must have the same bits in every kind of pass. */
  compile(program: Program, pass: Pass): Phase[];
  /** With `thermostats: 'split'`: one time step of friction and noise, on the sorted velocities. */
  compileThermostat?(program: Program): Phase[];
  /** @internal Terms that follow from the volume, and lie in no one place. */
  volumeTerms?(): TermTotals[];
}

export interface Pass {
  readonly tally?: Tally;
  /** Goes over the interactions of the step just taken once more, for the tally alone, and adds no forces. */
  readonly replay?: boolean;
}

export interface IntegratorStage {
  readonly name: string;
  /** The particles that it acts on. */
  readonly group: string;
  /** @internal */
  prepare(context: StageContext): StagePlan;
}

export interface StageContext extends SetUp {
  /** In units of force x time / velocity. */
  readonly mass: Expr;
  /** Three independent numbers for each particle and step, with mean 0 and variance 1. */
  noise(seed: number, distribution: Distribution): Vector;
}

export interface ParticleState {
  readonly velocity: Vector;
  readonly force: Vector;
}

export interface ParticleUpdate extends Partial<ParticleState> {
  readonly displacement?: Vector;
  /** Added to the velocity that pair friction sees during this step. */
  readonly prediction?: Vector;
}

/** A step is: `moveBox`, `start`, the forces, `addForce`, `finish`. Updates are formulas, fused into one sweep. */
export interface StagePlan {
  /** The box for this step. Particles keep their fractional coordinates. */
  moveBox?(box: Box): Box;
  start?(particle: ParticleState): ParticleUpdate;
  addForce?(particle: ParticleState): Pick<ParticleUpdate, 'force'>;
  finish?(particle: ParticleState): Pick<ParticleUpdate, 'velocity'>;
}

/** A copy of the particles, in order of id. */
export interface Snapshot extends ParticleArrays {
  readonly step: number;
  readonly time: number;
  readonly box: Box;
  readonly forces: Float64Array;
}

/** The state at the end of a step. It can be read until the observer returns. */
export interface Frame {
  readonly step: number;
  readonly time: number;
  readonly box: Box;
  /** @internal From 0 to 1 over the steps that ramps span. */
  readonly progress: number;
  readonly run: RunSpan;
  thermo(): Promise<Thermo>;
  snapshot(): Promise<Snapshot>;
  /** @internal Its particle arrays are not up to date during a run. */
  readonly system: System;
  /** @internal Frames serve one caller at a time. */
  use<I extends Instrument, R>(probe: Probe<I>, work: (instrument: I) => R | Promise<R>): Promise<R>;
}

/** A measurement that needs kernels of its own. It is set up when a frame is first asked for it. */
export interface Probe<I extends Instrument> {
  /** Probes with the same key share one instrument. */
  readonly key: string;
  prepare(context: ProbeContext): I;
}

export interface Instrument {
  /** Called again whenever the engine generates new kernels. */
  compile(program: Program): void;
}

export interface ProbeContext extends ForceContext {
  readonly providers: readonly ForceProvider[];
  readonly threads: number;
  /** The longest range of the pair forces. */
  readonly cutoff: number;
  run(phases: readonly Phase[]): Promise<void>;
}

export interface RunSpan {
  readonly firstStep: number;
  /** Infinite while stored frames are gone over, until the last of them. */
  readonly lastStep: number;
  /** @internal The steps that ramps span, if not the first and the last. */
  readonly ramp?: readonly [start: number, stop: number];
  /** @internal Present for stored frames. It has a temperature if they have no velocities. */
  readonly stored?: { readonly temperature?: number };
}

/** Looks, and changes nothing: a trajectory is the same whoever observes it. */
export interface Observer {
  /** The first step, from `step` on, that it wants to see. */
  nextStep(step: number, run: RunSpan): number;
  observe(frame: Frame): void | Promise<void>;
}
