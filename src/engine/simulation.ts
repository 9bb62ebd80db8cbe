import { checkInteger, checkNumber, LamellaError } from '../errors.js';
import { currentHost } from '../host/host.js';
import { Arena } from '../kernel/arena.js';
import { double, type Lanes, single } from '../kernel/wasm/lanes.js';
import { Team } from '../parallel/team.js';
import type { System } from '../system/system.js';
import type { Force, Frame, IntegratorStage, Observer, RunSpan, Snapshot } from './contracts.js';
import { Engine } from './engine.js';
import { fingerprint } from './fingerprint.js';
import { Stopwatch } from './stopwatch.js';
import type { Thermo } from './thermo.js';

/** `mixed` has positions and sums in double precision, and velocities and forces in single. */
export type Precision = 'mixed' | 'double';

export interface SimulationOptions {
  readonly forces?: readonly Force[];
  /** The integrator and thermostats, in the order in which they act. */
  readonly stages?: readonly IntegratorStage[];
  readonly observers?: readonly Observer[];
  readonly timestep?: number;
  readonly precision?: Precision;
  /** The most threads to use; by default, one for each core. The trajectory does not depend on it. */
  readonly threads?: number;
  onWarning?(message: string): void;
}

export interface RunOptions {
  /** Ends the run early, on a whole step and with the system up to date. */
  readonly signal?: AbortSignal;
  /** Called about twenty times a second. */
  onProgress?(stepsDone: number, seconds: number): void;
}

export interface RunReport {
  /** Fewer than were asked for, if the run was ended early. */
  readonly steps: number;
  readonly seconds: number;
  readonly threads: number;
  /** Seconds spent in each part of the step. */
  readonly sections: Readonly<Record<string, number>>;
}

const LANES: Record<Precision, Lanes> = { mixed: single, double };
const MAX_THREADS = 256;
/** With fewer, threads spend longer meeting than working. */
const PARTICLES_PER_THREAD = 1000;
const SECONDS_BETWEEN_YIELDS = 0.05;

/**
 * Moves a system forward in time. Between runs the system, and the lists of forces and stages, may be changed. If
 * nothing was, the next run carries on exactly as one longer run would.
 */
export class Simulation {
  forces: readonly Force[];
  stages: readonly IntegratorStage[];
  observers: readonly Observer[];
  timestep: number;
  readonly precision: Precision;

  private readonly clock = { step: 0, time: 0, progress: 0, noiseCounter: 0 };
  private readonly stopwatch = new Stopwatch();
  private readonly mostThreads: number;
  private readonly warn: (message: string) => void;
  private arena: Arena | undefined;
  private team: Team | undefined;
  private compiled: { engine: Engine; madeFrom: readonly unknown[] } | undefined;
  private busy = false;

  constructor(
    readonly system: System,
    options: SimulationOptions = {},
  ) {
    this.forces = options.forces ?? [];
    this.stages = options.stages ?? [];
    this.observers = options.observers ?? [];
    this.timestep = options.timestep ?? system.units.defaultTimestep;
    this.precision = options.precision ?? 'mixed';
    if (!Object.hasOwn(LANES, this.precision)) {
      throw new LamellaError(`the precision is "${this.precision}"`, 'Use "mixed" or "double".');
    }
    const threads = options.threads ?? Math.min(currentHost().cores, MAX_THREADS);
    this.mostThreads = checkInteger('the number of threads', threads, 1, MAX_THREADS);
    this.warn = options.onWarning ?? ((message) => console.warn(`Warning: ${message}`));
  }

  get step(): number {
    return this.clock.step;
  }

  get time(): number {
    return this.clock.time;
  }

  /** The size of the memory that the kernels work in. */
  get memoryBytes(): number {
    return this.arena?.memory.buffer.byteLength ?? 0;
  }

  /** Renumbers the current step. Noise does not follow the step number, so none is repeated. */
  resetStep(step: number, time = this.clock.time): void {
    this.checkIdle();
    this.clock.step = checkInteger('the step', step, 0);
    this.clock.time = checkNumber('the time', time);
  }

  thermo(): Promise<Thermo> {
    return this.withEngine(async (engine) => engine.thermo());
  }

  snapshot(): Promise<Snapshot> {
    return this.withEngine(async (engine) => engine.snapshot());
  }

  /** If a run fails, the system and the step number stay as they were when it began. */
  async run(steps: number, options: RunOptions = {}): Promise<RunReport> {
    checkInteger('the number of steps', steps, 0);
    return this.withEngine(async (engine, team) => {
      if (steps > 0 && !engine.movesParticles) this.warn('there is no integrator, so the particles will not move');
      const { clock, stopwatch } = this;
      const span = { firstStep: clock.step, lastStep: clock.step + steps };
      await this.observe(engine, span);
      stopwatch.restart();
      await this.advance(engine, span, options);
      const { seconds, sections } = stopwatch;
      if (steps > 0) this.adopt(engine);
      return { steps: clock.step - span.firstStep, seconds, sections, threads: team.size };
    });
  }

  /** Releases the threads and the memory at once. A later run starts them again. */
  close(): void {
    this.checkIdle();
    this.team?.close();
    this.team = this.arena = this.compiled = undefined;
  }

  private async advance(
    engine: Engine,
    span: { firstStep: number; lastStep: number },
    options: RunOptions,
  ): Promise<void> {
    const { clock, stopwatch, timestep } = this;
    const [startTime, steps] = [clock.time, span.lastStep - span.firstStep];
    let nextYield = SECONDS_BETWEEN_YIELDS;
    let nextLook = this.nextObservedStep(span);
    while (clock.step < span.lastStep) {
      const done = ++clock.step - span.firstStep;
      clock.noiseCounter++;
      clock.time = startTime + done * timestep;
      clock.progress = done / steps;
      if (options.signal?.aborted) nextLook = span.lastStep = clock.step;
      const pending = engine.step(clock.step >= nextLook);
      if (pending) await pending;
      if (clock.step >= nextLook) {
        await this.observe(engine, span);
        nextLook = this.nextObservedStep(span);
        stopwatch.lap('Output');
      }
      if (stopwatch.seconds >= nextYield) {
        options.onProgress?.(done, stopwatch.seconds);
        await currentHost().nextTurn();
        stopwatch.lap('Other');
        nextYield = stopwatch.seconds + SECONDS_BETWEEN_YIELDS;
      }
    }
  }

  private nextObservedStep(span: RunSpan): number {
    return Math.min(span.lastStep, ...this.observers.map((observer) => observer.nextStep(this.step + 1, span)));
  }

  private async observe(engine: Engine, run: RunSpan): Promise<void> {
    const { step } = this;
    let [open, thermo, snapshot]: [boolean, Thermo?, Snapshot?] = [true];
    const read = async <T>(value: () => T): Promise<T> => {
      if (open) return value();
      throw new LamellaError(`the frame of step ${step} has passed`, 'Read a frame before the observer returns.');
    };
    const frame: Frame = {
      step,
      run,
      thermo: () => read(() => (thermo ??= engine.thermo())),
      snapshot: () => read(() => (snapshot ??= engine.snapshot())),
    };
    for (const observer of this.observers) if (observer.nextStep(step, run) === step) await observer.observe(frame);
    open = false;
  }

  private checkIdle(): void {
    if (!this.busy) return;
    throw new LamellaError('the simulation is busy', 'Await the call before. During a run, use an observer.');
  }

  private async withEngine<T>(work: (engine: Engine, team: Team) => Promise<T>): Promise<T> {
    this.checkIdle();
    this.busy = true;
    this.clock.progress = 0;
    const before = { ...this.clock };
    try {
      return await work(...(await this.upToDateEngine()));
    } catch (error) {
      Object.assign(this.clock, before);
      this.busy = false;
      // A thread that outlived a failure could still write to the memory, so that goes too.
      this.close();
      throw error;
    } finally {
      this.busy = false;
    }
  }

  private async upToDateEngine(): Promise<[Engine, Team]> {
    const { system, forces, stages, clock, stopwatch, warn, compiled } = this;
    if (compiled && this.team && sameItems(compiled.madeFrom, this.ingredients())) return [compiled.engine, this.team];
    const timestep = checkNumber('the time step', this.timestep, 'positive');
    system.check();
    const threads = Math.max(1, Math.min(this.mostThreads, Math.floor(system.particles.count / PARTICLES_PER_THREAD)));
    this.arena ??= new Arena();
    if (this.team?.size !== threads) {
      this.team?.close();
      this.team = new Team(currentHost(), this.arena.memory, threads);
    }
    const { arena, team } = this;
    arena.reset();
    const lanes = LANES[this.precision];
    const engine = await Engine.create({
      system,
      forces,
      stages,
      timestep,
      lanes,
      arena,
      team,
      clock,
      stopwatch,
      warn,
    });
    this.compiled = { engine, madeFrom: this.ingredients() };
    return [engine, team];
  }

  private adopt(engine: Engine): void {
    engine.download();
    this.compiled = { engine, madeFrom: this.ingredients() };
  }

  private ingredients(): unknown[] {
    const { system, forces, stages } = this;
    const groupBits = stages.reduce((bits, { group }) => bits | system.groups.bit(group), 0);
    return [...forces, ...stages, this.timestep, system.box, fingerprint(system, groupBits)];
  }
}

const sameItems = (a: readonly unknown[], b: readonly unknown[]): boolean =>
  a.length === b.length && a.every((item, place) => item === b[place]);
