import { checkInteger, checkNumber, LamellaError, warnOnConsole } from '../errors.js';
import { currentHost } from '../host/host.js';
import { double, type Lanes, single } from '../kernel/wasm/lanes.js';
import type { System } from '../system/system.js';
import type { Progress } from './continuation.js';
import type { Force, Frame, IntegratorStage, Observer, RunSpan, Snapshot } from './contracts.js';
import type { Engine } from './engine.js';
import { EngineKeeper, type EngineRecipe } from './engine-keeper.js';
import { withFrame } from './frames.js';
import { landscapeOf, type MinimiseReport, type Minimiser } from './landscape.js';
import { backUp } from './population.js';
import { Stopwatch } from './stopwatch.js';
import { loadFrame, type StoredFrame, withLast } from './stored-frame.js';
import type { Substeps } from './substeps.js';
import type { Thermo } from './thermo.js';

/** `mixed` has positions and sums in double precision, and velocities and forces in single. */
export type Precision = 'mixed' | 'double';

export interface SimulationOptions {
  readonly forces?: readonly Force[];
  /** The integrator and thermostats, in the order in which they act. */
  readonly stages?: readonly IntegratorStage[];
  readonly observers?: readonly Observer[];
  readonly timestep?: number;
  readonly substeps?: Substeps;
  /** Units in which particles are far smaller than 1, such as SI, always run in `double`. */
  readonly precision?: Precision;
  /** The most threads to use; by default, one for each core. The trajectory does not depend on it. */
  readonly threads?: number;
  onWarning?(message: string): void;
  /** Is told what the engine has chosen, such as a mesh. */
  onNote?(message: string): void;
}

export interface RunOptions {
  /** Ends the run early, on a whole step and with the system up to date. */
  readonly signal?: AbortSignal;
  /** The steps over which ramps go from their first value to their last: by default, those of this run. */
  readonly ramp?: readonly [start: number, stop: number];
  /** Called about twenty times a second. */
  onProgress?(stepsDone: number, seconds: number): void;
}

export interface RerunOptions extends Pick<RunOptions, 'signal' | 'ramp'> {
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
  substeps: Substeps | undefined;
  readonly precision: Precision;

  private readonly clock = {
    ...{ step: 0, time: 0, progress: 0, noiseCounter: 0 },
    epoch: { step: 0, time: 0, timestep: 0 },
    run: { firstStep: 0, lastStep: 0 } as RunSpan,
  };
  private readonly stopwatch = new Stopwatch();
  private readonly keeper: EngineKeeper;
  private readonly warn: (message: string) => void;
  private readonly note: (message: string) => void;
  private busy = false;
  /** Takes back what the stages of the present run have done to the system. */
  private undo: (() => void) | undefined;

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
    if (system.units.atomicLength) this.precision = 'double';
    this.substeps = options.substeps;
    const threads = options.threads ?? Math.min(currentHost().cores, MAX_THREADS);
    this.keeper = new EngineKeeper(checkInteger('the number of threads', threads, 1, MAX_THREADS));
    this.warn = options.onWarning ?? warnOnConsole;
    this.note = options.onNote ?? (() => undefined);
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
    this.clock.epoch = { step, time, timestep: this.timestep };
  }

  /** @internal What a checkpoint needs to carry on from the last run. */
  progress(): Progress {
    const { step, epoch, noiseCounter } = this.clock;
    return { step, epoch, noiseCounter, continuation: this.keeper.continuationFor(this.system) };
  }

  /** @internal The system must be as it was then. */
  restore({ step, epoch, noiseCounter, continuation }: Progress): void {
    this.close();
    Object.assign(this.clock, { step, epoch, noiseCounter, time: epoch.time + (step - epoch.step) * epoch.timestep });
    this.keeper.adopt(this.system, continuation);
  }

  /** Looks at the current state as an observer would. */
  inspect<T>(look: (frame: Frame) => T | Promise<T>): Promise<T> {
    return this.exclusively(async () => withFrame(await this.keeper.engineFor(this.recipe(), { reuse: true }), look));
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
    const { clock, stopwatch, timestep } = this;
    const span = { firstStep: clock.step, lastStep: clock.step + steps, ramp: options.ramp };
    const [start, stop] = span.ramp ?? [span.firstStep, span.lastStep];
    if (start > span.firstStep || stop < span.lastStep) {
      throw new LamellaError(
        `ramps go from step ${start} to ${stop}, and the run from ${span.firstStep} to ${span.lastStep}`,
        'Let the ramps span the whole run.',
      );
    }
    return this.exclusively(async () => {
      if (timestep !== clock.epoch.timestep) clock.epoch = { step: clock.step, time: clock.time, timestep };
      clock.run = span;
      clock.progress = (clock.step - start) / (stop - start || 1);
      const engine = await this.keeper.engineFor(this.recipe());
      this.undo = backUp(this.stages, this.system);
      if (steps > 0 && !engine.movesParticles) this.warn('there is no integrator, so the particles will not move');
      await this.observe(engine);
      stopwatch.restart();
      await this.advance(engine, span, [start, stop], options);
      return this.finish(engine, clock.step - span.firstStep);
    });
  }

  /**
   * Moves the particles downhill, in double precision and without friction or noise. Each iteration counts as a step.
   * Of the stages, only those that add to the energy or hold particles in place act.
   */
  async minimise(
    minimiser: Minimiser,
    { signal }: Pick<RunOptions, 'signal'> = {},
  ): Promise<RunReport & MinimiseReport> {
    const { clock, stopwatch } = this;
    return this.exclusively(async () => {
      const span = {
        firstStep: clock.step,
        lastStep: Infinity,
        ramp: [clock.step, clock.step + minimiser.iterations] as const,
      };
      clock.run = span;
      const stages = this.stages.filter(({ shapesLandscape }) => shapesLandscape);
      const recipe = { ...this.recipe(), stages, substeps: undefined, frictionless: true, lanes: double };
      const engine = await this.keeper.engineFor(recipe, { afresh: true });
      const { landscape, undo } = landscapeOf(engine, this.timestep);
      const show = async (last: boolean): Promise<boolean> => {
        if (last || signal?.aborted) span.lastStep = clock.step;
        await this.observe(engine);
        stopwatch.lap('Output');
        await currentHost().nextTurn();
        return clock.step < span.lastStep;
      };
      const nextIteration = (): void => {
        clock.progress = (++clock.step - span.firstStep) / minimiser.iterations;
        clock.time += this.timestep;
      };
      try {
        stopwatch.restart();
        const report = await minimiser.descend(landscape, { show, nextIteration });
        clock.epoch = { step: clock.step, time: clock.time, timestep: this.timestep };
        return { ...this.finish(engine, clock.step - span.firstStep), ...report };
      } catch (error) {
        undo();
        throw error;
      }
    });
  }

  /** Shows stored frames to the observers, with their forces worked out anew. The system is left at the last. */
  async rerun(frames: Iterable<StoredFrame>, { temperature, signal, ramp }: RerunOptions = {}): Promise<RunReport> {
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
        if (!engine) firstStep = frame.step;
        const lastStep = isLast || signal?.aborted ? frame.step : Infinity;
        clock.run = { firstStep, lastStep, ramp, stored: frame.velocities ? {} : { temperature } };
        clock.progress = ramp ? (frame.step - ramp[0]) / (ramp[1] - ramp[0] || 1) : 0;
        clock.epoch = { step: clock.step, time: clock.time, timestep: this.timestep };
        await engine?.load();
        engine ??= await this.keeper.engineFor(this.recipe(), { afresh: true });
        await this.observe(engine);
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
    const continuation = engine.continuation();
    this.keeper.adopt(this.system, continuation);
    // If the box changed after the last forces, the next run is to start with forces that belong to it.
    if (steps > 0 && continuation?.earlier) this.keeper.forgetForces();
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
    [start, stop]: readonly [number, number],
    options: RunOptions,
  ): Promise<void> {
    const { clock, stopwatch } = this;
    const { epoch } = clock;
    let nextYield = SECONDS_BETWEEN_YIELDS;
    let nextLook = this.nextObservedStep(span);
    while (clock.step < span.lastStep) {
      const done = ++clock.step - span.firstStep;
      clock.noiseCounter++;
      clock.time = epoch.time + (clock.step - epoch.step) * epoch.timestep;
      clock.progress = (clock.step - start) / (stop - start);
      if (options.signal?.aborted) nextLook = span.lastStep = clock.step;
      const pending = engine.step(clock.step >= nextLook);
      if (pending) await pending;
      if (clock.step >= nextLook) {
        await this.observe(engine);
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

  private observe(engine: Engine): Promise<void> {
    const { step, run } = this.clock;
    return withFrame(engine, async (frame) => {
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

  private async exclusively<T>(work: () => Promise<T>): Promise<T> {
    this.checkIdle();
    this.busy = true;
    this.clock.progress = 0;
    this.clock.run = { firstStep: this.step, lastStep: this.step };
    const before = { ...this.clock };
    const stageStates = this.stages.map((stage) => [stage, stage.save?.()] as const);
    try {
      return await work();
    } catch (error) {
      Object.assign(this.clock, before);
      this.undo?.();
      for (const [stage, state] of stageStates) if (state !== undefined) stage.restore?.(state);
      // A thread that outlived a failure could still write to the memory, so that goes too.
      this.keeper.close();
      throw error;
    } finally {
      this.busy = false;
      this.undo = undefined;
    }
  }

  private recipe(): EngineRecipe {
    const { system, forces, stages, timestep, substeps, clock, stopwatch, warn, note } = this;
    return { system, forces, stages, timestep, substeps, clock, stopwatch, warn, note, lanes: LANES[this.precision] };
  }
}
