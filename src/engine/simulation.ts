import { checkInteger, checkNumber, LamellaError, warnOnConsole } from '../errors.js';
import { currentHost } from '../host/host.js';
import { double, type Lanes, single } from '../kernel/wasm/lanes.js';
import type { System } from '../system/system.js';
import type { Force, Frame, IntegratorStage, Observer, RunSpan, Snapshot } from './contracts.js';
import type { Engine } from './engine.js';
import { EngineKeeper, type EngineRecipe } from './engine-keeper.js';
import { withFrame } from './frames.js';
import { Stopwatch } from './stopwatch.js';
import { loadFrame, type StoredFrame, withLast } from './stored-frame.js';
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

export interface RerunOptions extends Pick<RunOptions, 'signal'> {
  /** Gives the kinetic energy and pressure of frames that have no velocities. */
  readonly temperature?: number;
}

export interface RunReport {
  /** Fewer than were asked for, if the run was ended early. For stored frames, their number. */
  readonly steps: number;
  readonly seconds: number;
  readonly threads: number;
  /** Seconds spent in each part of the step. */
  readonly sections: Readonly<Record<string, number>>;
}

const LANES: Record<Precision, Lanes> = { mixed: single, double };
const MAX_THREADS = 256;
const SECONDS_BETWEEN_YIELDS = 0.05;

/**
 * Moves a system forward in time. Between runs the system, and the lists of forces and stages, may be changed. If
 * nothing was, the next run carries on exactly as one longer run would. A setting that is changed during a run takes
 * effect on the next.
 */
export class Simulation {
  forces: readonly Force[];
  stages: readonly IntegratorStage[];
  observers: readonly Observer[];
  timestep: number;
  readonly precision: Precision;

  private readonly clock = { step: 0, time: 0, progress: 0, noiseCounter: 0 };
  private readonly stopwatch = new Stopwatch();
  private readonly keeper: EngineKeeper;
  private readonly warn: (message: string) => void;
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
    this.keeper = new EngineKeeper(checkInteger('the number of threads', threads, 1, MAX_THREADS));
    this.warn = options.onWarning ?? warnOnConsole;
  }

  get step(): number {
    return this.clock.step;
  }

  get time(): number {
    return this.clock.time;
  }

  /** The size of the memory that the kernels work in. */
  get memoryBytes(): number {
    return this.keeper.memoryBytes;
  }

  /** Renumbers the current step. Noise does not follow the step number, so none is repeated. */
  resetStep(step: number, time = this.clock.time): void {
    this.checkIdle();
    this.clock.step = checkInteger('the step', step, 0);
    this.clock.time = checkNumber('the time', time);
  }

  /** Looks at the current state as an observer would. */
  inspect<T>(look: (frame: Frame) => T | Promise<T>): Promise<T> {
    const { system, step } = this;
    return this.withEngine((engine) =>
      withFrame({ engine, system, step, run: { firstStep: step, lastStep: step } }, look),
    );
  }

  thermo(): Promise<Thermo> {
    return this.inspect((frame) => frame.thermo());
  }

  snapshot(): Promise<Snapshot> {
    return this.inspect((frame) => frame.snapshot());
  }

  /** @internal The system's own arrays, with no set-up. Forces are those of the last run, or zero. */
  stateAtRest(): Snapshot {
    const { step, time, system, keeper } = this;
    const { count, ids, types, molecules, charges, positions, images, velocities } = system.particles;
    return {
      ...{ step, time, box: system.box, count, ids, types, molecules, charges, positions, images, velocities },
      get forces() {
        return keeper.lastForces(count);
      },
    };
  }

  /** If a run fails, the system and the step number stay as they were when it began. */
  async run(steps: number, options: RunOptions = {}): Promise<RunReport> {
    checkInteger('the number of steps', steps, 0);
    return this.withEngine(async (engine) => {
      if (steps > 0 && !engine.movesParticles) this.warn('there is no integrator, so the particles will not move');
      const { clock, stopwatch } = this;
      const span = { firstStep: clock.step, lastStep: clock.step + steps };
      await this.observe(engine, span);
      stopwatch.restart();
      await this.advance(engine, span, options);
      return this.finish(engine, clock.step - span.firstStep);
    });
  }

  /** Shows stored frames to the observers, with their forces worked out anew. The system is left at the last. */
  async rerun(frames: Iterable<StoredFrame>, { temperature, signal }: RerunOptions = {}): Promise<RunReport> {
    const { system, clock, stopwatch } = this;
    if (temperature !== undefined) checkNumber('the temperature', temperature, 'nonNegative');
    return this.exclusively(async () => {
      let [engine, firstStep, seen]: [Engine | undefined, number, number] = [undefined, 0, 0];
      stopwatch.restart();
      for (const [frame, isLast] of withLast(frames)) {
        if (!frame.velocities && temperature === undefined) {
          throw new LamellaError(`the frame of step ${frame.step} has no velocities`, 'State the temperature.');
        }
        loadFrame(system, frame);
        clock.time += (frame.step - clock.step) * this.timestep;
        clock.step = frame.step;
        clock.noiseCounter++;
        stopwatch.lap('Other');
        if (engine) await engine.load();
        else [engine, firstStep] = [await this.keeper.engineFor(this.recipe()), frame.step];
        const lastStep = isLast || signal?.aborted ? frame.step : Infinity;
        await this.observe(engine, { firstStep, lastStep, stored: frame.velocities ? {} : { temperature } });
        stopwatch.lap('Output');
        seen++;
        if (frame.step === lastStep) break;
        await currentHost().nextTurn();
      }
      if (engine) return this.finish(engine, seen);
      throw new LamellaError('there are no frames to go over', 'Check the trajectory, and the steps asked for.');
    });
  }

  private finish(engine: Engine, steps: number): RunReport {
    const { seconds, sections } = this.stopwatch;
    // Without a step, velocities would only be rounded.
    if (steps > 0) engine.download();
    this.system.box = engine.box;
    this.keeper.adopt(this.system);
    return { steps, seconds, sections, threads: this.keeper.threads };
  }

  /** Releases the threads and the memory at once. A later run starts them again. */
  close(): void {
    this.checkIdle();
    this.keeper.close();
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

  private observe(engine: Engine, run: RunSpan): Promise<void> {
    const { system, step } = this;
    return withFrame({ engine, system, step, run }, async (frame) => {
      for (const observer of this.observers) if (observer.nextStep(step, run) === step) await observer.observe(frame);
    });
  }

  private checkIdle(): void {
    if (!this.busy) return;
    throw new LamellaError(
      'the simulation is busy',
      'Await the call before. During a run, read the state in an observer.',
    );
  }

  private withEngine<T>(work: (engine: Engine) => Promise<T>): Promise<T> {
    return this.exclusively(async () => work(await this.keeper.engineFor(this.recipe())));
  }

  private async exclusively<T>(work: () => Promise<T>): Promise<T> {
    this.checkIdle();
    this.busy = true;
    this.clock.progress = 0;
    const before = { ...this.clock };
    try {
      return await work();
    } catch (error) {
      Object.assign(this.clock, before);
      // A thread that outlived a failure could still write to the memory, so that goes too.
      this.keeper.close();
      throw error;
    } finally {
      this.busy = false;
    }
  }

  private recipe(): EngineRecipe {
    const { system, forces, stages, timestep, clock, stopwatch, warn } = this;
    return { system, forces, stages, timestep, clock, stopwatch, warn, lanes: LANES[this.precision] };
  }
}
