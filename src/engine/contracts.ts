/** The three ways to take part in a simulation: as a force, as a stage of the integrator, or as an observer. */
import type { Arena } from '../kernel/arena.js';
import type { Expr } from '../kernel/expr.js';
import type { Triple, Vector } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import type { PairLoop, Space } from '../pairs/pair-loop.js';
import type { Handles } from '../pairs/store.js';
import type { Alarms } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Box } from '../system/box.js';
import type { Distribution } from '../system/noise.js';
import type { ParticleArrays } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { TermKind, Thermo } from './thermo.js';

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
  pairLoop(): PairLoop;
}

/** How kernels get at the values that change from step to step. */
export interface StepValueSource {
  /** The symbols that `uniform` has handed out, with the code that reads each. */
  readonly uniforms: ReadonlyMap<Expr, () => Real>;
  /** Opens a stream of noise that nothing else uses, and returns the address of its key for the step. */
  noiseStream(seed: number): number;
}

/** A part of the energy and pressure that is reported apart. */
export interface Term {
  readonly name: string;
  readonly kind: TermKind;
}

export interface ForceProvider {
  readonly terms: readonly Term[];
  /** How many tiles its work is cut into, at most. */
  readonly tiles: number;
  /** Writes kernels that add its forces. They must give the same bits with and without a tally. */
  compile(program: Program, tally?: Tally): Phase[];
}

/**
 * Where a force says what energy it holds and where its stress lies. Each call writes kernel code for four
 * interactions, and idle lanes must be zero. Virials and local stress both follow from the central forces.
 */
export interface TallySink {
  energy(term: Term, sharedBy: readonly Handles[], energy: Real): void;
  /** `first` is pushed by `forceOverDistance x separation`, and `second` the other way. */
  centralForce(term: Term, first: Handles, second: Handles, separation: Triple<Real>, forceOverDistance: Real): void;
  close(): void;
}

/** A sink is opened once in a kernel function, for the tile that the function works on. */
export type Tally = (tile: Int) => TallySink;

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
  readonly run: RunSpan;
  thermo(): Promise<Thermo>;
  snapshot(): Promise<Snapshot>;
}

export interface RunSpan {
  readonly firstStep: number;
  readonly lastStep: number;
}

/** Looks, and changes nothing: a trajectory is the same whoever observes it. */
export interface Observer {
  /** The first step, from `step` on, that it wants to see. */
  nextStep(step: number, run: RunSpan): number;
  observe(frame: Frame): void | Promise<void>;
}
