/** The ways to take part in a simulation: as a force, as a stage of the integrator, or as an observer. */
import type { Arena } from '../kernel/arena.js';
import type { Expr } from '../kernel/expr.js';
import type { Triple, Vector } from '../kernel/vector.js';
import type { Real } from '../kernel/wasm/lanes.js';
import type { PairLoop, Space } from '../pairs/pair-loop.js';
import type { Alarms } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Box } from '../system/box.js';
import type { StepDraws } from '../system/noise.js';
import type { ParticleArrays } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { Progress } from './continuation.js';
import type { PairLayer } from './forces/pair-layer.js';
import type { Tally, Term } from './interactions.js';
import type { MeshTerm } from './mesh-terms.js';
import type { Register, StageContext, StagePlan } from './operations.js';
import type { Transmutations } from './population.js';
import type { Saved } from './saved.js';
import type { Readings, TermTotals, Thermo } from './thermo.js';

export interface Clock {
  readonly step: number;
  readonly time: number;
  readonly run: RunSpan;
  /** From 0 to 1 over the steps that ramps span. */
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

/** @internal */
export interface EquivalentPairs {
  readonly layer: PairLayer;
  /** The energy that a particle of each type has by itself. */
  ownEnergy(type: number): number;
}

export interface Force {
  readonly name: string;
  /** @internal The groups whose members it is set up for. */
  readonly groups?: readonly string[];
  /** @internal The range of its pair search, or zero if it has none. */
  cutoffIn(system: System): number;
  /** @internal Present if it sums the Coulomb force over modes, perhaps with the images in two plates. */
  readonly reciprocal?: { readonly mirrored: boolean };
  /** @internal For a force on a mesh: the same as a sum over all pairs, if it is one. */
  asPairs?(system: System): EquivalentPairs | undefined;
  /** @internal */
  prepare(context: ForceContext): ForceProvider[];
}

export interface ForceContext extends SetUp {
  readonly arena: Arena;
  readonly space: Space;
  readonly alarms: Alarms;
  readonly stepValues: StepValueSource;
  readonly threads: number;
  readonly forces: readonly Force[];
  /** For each type, counted from 0: whether its number can change in a run, and the types that it is linked to by changes. */
  readonly reacts: readonly boolean[];
  readonly kin: readonly (readonly number[])[];
  pairLoop(): PairLoop;
  /** Makes what several forces share for the first that asks. */
  once<T>(key: object, make: () => T): T;
  /** Tells the user of a choice that was made. */
  note(message: string): void;
  /** Leaves pair friction and noise out of the forces: for good, or to `compileThermostat`. */
  readonly thermostats?: 'off' | 'split';
  /** Rows of uniforms. Friction then sees peculiar velocities, and adds this times the separation. */
  readonly velocityGradient?: Triple<Vector>;
}

/** How kernels get at the values that change from step to step. */
export interface StepValueSource {
  /** The symbols that `uniform` has handed out, with the code that reads each. */
  readonly uniforms: ReadonlyMap<Expr, () => Real>;
  register(): Register;
  /** Has `update` called before each evaluation of the forces. */
  beforeForces(update: () => void): void;
  /** Opens a stream of numbers for the system as a whole. */
  draws(seed: number): () => StepDraws;
  /** Opens a stream of noise that nothing else uses, and returns the address of its key for the step. */
  noiseStream(seed: number): number;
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
  /** @internal Terms that are summed over modes. A pass with a tally sums them, and a replay leaves them out. */
  readonly meshTerms?: readonly MeshTerm[];
  /** @internal For many-body terms, whose members are not few or fixed. */
  readonly clusters?: ClusterGauge;
  /** @internal What it adds to the thermodynamic state, beside terms. */
  readings?(): Readings;
  /** How far its own search reaches, if it has one. */
  readonly reach?: number;
  /** The choices that suit the state before a run. `earlier` holds those of a run that this one carries on. */
  tuningFor?(box: Box, earlier: readonly Saved[]): Saved;
  /** Takes them up, before its kernels are first generated. */
  tune?(tuning: Saved, box: Box): void;
  readonly tuning?: Saved;
  /** Returns whether the kernels must be generated again. */
  followBox?(box: Box): boolean;
}

export interface ClusterGauge extends Instrument {
  /** Visits each term of the step just taken: the slots of its members, where they are, and its energy at other places. */
  forEach(
    visit: (slots: Int32Array, points: Float64Array, energyAt: (points: Float64Array) => number) => void,
  ): Promise<void>;
}

export interface Pass {
  readonly tally?: Tally;
  /** Goes over the interactions of the step just taken once more, for the tally alone, and adds no forces. */
  readonly replay?: boolean;
}

/** What is looked at in the middle of a step. */
export interface Reads {
  readonly particles?: boolean;
  /** Energies and virials, which are then summed on every step. */
  readonly energies?: boolean;
}

/** @internal */
export interface Sampling {
  readonly thermostat?: boolean;
  readonly barostat?: boolean;
  /** Present if its fluctuations are not those of the ensemble: what to do about it. */
  readonly remedy?: string;
}

export interface IntegratorStage {
  readonly name: string;
  /** The particles that it acts on. */
  readonly group: string;
  /** @internal */
  prepare(context: StageContext): StagePlan;
  /** @internal Present if it changes the types of particles, or their number. */
  transmutations?(system: System): Transmutations;
  /** @internal Whether it also acts while the energy is minimised. */
  readonly shapesLandscape?: boolean;
  /** @internal What it does to the ensemble, if it is a thermostat or a barostat. */
  readonly sampling?: Sampling;
  /** @internal What it found on the last measured step. */
  readonly report?: { scalar?: number; vector?: readonly number[] };
  /** @internal What it carries from step to step, such as the momenta of a thermostat. */
  save?(): Saved;
  /** @internal */
  restore?(saved: Saved): void;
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
  /** @internal The same, at the cost of only what is read. It must be neither changed nor kept. */
  glance(): Promise<Snapshot>;
  /** @internal Its particle arrays are not up to date during a run. */
  readonly system: System;
  /** @internal */
  readonly forces: readonly Force[];
  /** @internal */
  readonly stages: readonly IntegratorStage[];
  /** @internal What a checkpoint needs to carry on from here. */
  checkpoint(): Progress;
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
