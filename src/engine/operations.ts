/** How a stage of the integrator says what it does: as formulas, sums and actions, which the engine fuses into sweeps. */
import type { Expr } from '../kernel/expr.js';
import type { Vector } from '../kernel/vector.js';
import type { Alarm } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { Box, Matrix, Point } from '../system/box.js';
import type { Distribution, StepDraws } from '../system/noise.js';
import type { Frame, Reads, SetUp, Snapshot } from './contracts.js';
import type { Population } from './population.js';
import type { TermTotals } from './thermo.js';

export interface ParticleState {
  readonly velocity: Vector;
  readonly force: Vector;
}

export interface ParticleUpdate extends Partial<ParticleState> {
  /** Only before the forces. */
  readonly displacement?: Vector;
  /** A displacement that is not motion, and may be of any length. */
  readonly shift?: Vector;
  /** Added to the velocity that pair friction sees during this step. */
  readonly prediction?: Vector;
  readonly write?: readonly [Scratch, Vector];
  /** Raised if the formula is positive for any particle. */
  readonly alarm?: readonly [Alarm, Expr];
}

export interface Update {
  update(particle: ParticleState): ParticleUpdate;
  /** The stage's own, by default. */
  readonly group?: string;
}

/** Adds to the force. It is not worked out where no member is near, which pays if the group keeps together. */
export interface Push {
  readonly push: Vector;
  readonly group?: string;
}

export interface Sum {
  sum(particle: ParticleState): readonly Expr[];
  /** The array is written again on the next step. */
  use(totals: number[]): void;
  readonly group?: string;
  /** Whether it only serves output, and is left out of steps that nobody measures. */
  readonly forOutput?: boolean;
}

/** Lists the members of a group for which a formula is positive, for an action that reads particles. */
export interface Selection {
  readonly select: Expr;
  readonly into: ParticleList;
  readonly group?: string;
}

/** Particles in their order of storage, which does not depend on the threads. It holds until they next move. */
export interface ParticleList {
  readonly count: number;
  readonly indices: Int32Array;
  /** Unwrapped, with three numbers for each. */
  readonly positions: Float64Array;
  addForces(vectors: Float64Array, factor: number): void;
}

export interface Act {
  act(): void | Promise<void>;
  /** If it reads nothing, it may run ahead of the formulas before it. */
  readonly reads?: Reads;
  /** The row of the time breakdown, if not that of the moves. */
  readonly section?: string;
}

/** Operations for some steps only. `when` is a function of the clock. */
export interface Sometimes {
  when(): boolean;
  readonly operations: readonly Operation[];
}

export interface OwnKernels {
  compile(program: Program): Phase[];
}

export type Operation = Update | Push | Sum | Selection | Act | Sometimes | OwnKernels;

/** The moments of a step, in order. A set-up has `beforeForces`, `innerForce` and `addForce`. */
export interface StagePlan {
  /** Called before each set-up. It may return the box with a rate of deformation. */
  beginRun?(box: Box): Box | undefined;
  readonly afterSetUp?: readonly Operation[];
  /** On whole-step velocities, before any stage has kicked them. */
  readonly beforeStart?: readonly Operation[];
  readonly start?: readonly Operation[];
  /** The move over a time, which is less than the time step if that is subdivided. */
  drift?(particle: ParticleState, time: number): Pick<ParticleUpdate, 'displacement' | 'prediction'>;
  readonly afterMove?: readonly Operation[];
  readonly beforeForces?: readonly Operation[];
  /** Acts on the forces of the inner levels of a subdivided step. */
  readonly innerForce?: readonly Operation[];
  readonly addForce?: readonly Operation[];
  readonly finish?: readonly Operation[];
  readonly end?: readonly Operation[];

  /** Whether this step's virial will be asked for. */
  measures?(): boolean;
  /** @internal What it adds to the energy and the virial. */
  terms?(): TermTotals[];
  /** The energy that it has taken out of the system. */
  coupling?(): number;
}

/** A number that an action sets and formulas read. */
export interface Register {
  readonly value: Expr;
  set(value: number): void;
}

/** The same, with a number for each particle, in order of id. */
export interface ParticleRegister {
  readonly value: Expr;
  set(values: ArrayLike<number>, stride?: number, first?: number): void;
}

/** A vector for each particle that one formula writes and others read, until the particles next move. */
export interface Scratch {
  readonly value: Vector;
}

/** A position less an origin. The difference is taken in double precision. */
export interface Offset {
  readonly value: Vector;
  setOrigin(origin: Point): void;
}

export type OffsetKind = 'wrapped' | 'unwrapped' | 'nearestImage';

/** What a stage's formulas can be made of. */
export interface StageSymbols {
  /** In units of force x time / velocity. */
  readonly mass: Expr;
  byType(values: readonly number[]): Expr;
  /** Three independent numbers for each particle and step, with mean 0 and variance 1. */
  noise(seed: number, distribution: Distribution): Vector;
  draws(seed: number): () => StepDraws;
  register(): Register;
  particleRegister(): ParticleRegister;
  scratch(): Scratch;
  particleList(): ParticleList;
  offset(kind: OffsetKind): Offset;
}

/** How a stage changes the box. Particles that are carried keep their fractional coordinates. */
export interface BoxControl {
  readonly current: Box;
  /** Refuses a second stage that would change the same lengths or tilts: x, y, z, xy, xz, yz. */
  claim(parts: readonly string[], by: string): void;
  /** Returns what changes the box at the start of a step. */
  mover(carried?: string): (next: Box) => void;
  /** Returns what changes it at the end of a step. That step's forces and virial stay those of the old shape. */
  lateMover(carried?: string): (next: Box) => void;
  /** Makes images of the box move with its rate, as in the boundary condition of Lees and Edwards (1972). */
  dragImages(): void;
  /** For a change to other edges of the same lattice: `renumbering` takes the old image flags to the new. */
  renumberImages(renumbering: Matrix): void;
}

/** What a stage's actions can reach in the middle of a step. */
export interface StepAccess {
  /** Whether the forces are being set up, and if so whether they carry on from a step. */
  settingUp(): 'afresh' | 'resuming' | undefined;
  snapshot(): Snapshot;
  withFrame(look: (frame: Frame) => Promise<void>): Promise<void>;
  /** Of all that the printed pressure counts, but the motion: xx, yy, zz, xy, xz, yz, in energy units. */
  virial(): number[];
  setVelocities(velocities: Float64Array): void;
  /** Shows the kernels a change to the system's groups. */
  refreshGroups(): void;
  alarm(handle: () => void): Alarm;
  /** Takes friction and noise out of the pair forces, and returns them as an operation on the velocities. */
  splitPairThermostat(): Operation;
  /** @internal For a stage that declares transmutations, in an action before the forces. */
  readonly population: Population;
}

export interface StageContext extends SetUp, StageSymbols, StepAccess {
  readonly box: BoxControl;
}
