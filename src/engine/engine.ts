import type { Arena } from '../kernel/arena.js';
import { scaled } from '../kernel/vector.js';
import type { Lanes } from '../kernel/wasm/lanes.js';
import { Geometry } from '../pairs/geometry.js';
import { Grid } from '../pairs/grid.js';
import { PairLoop, type Space } from '../pairs/pair-loop.js';
import { CellSort } from '../pairs/sort.js';
import { ParticleStore } from '../pairs/store.js';
import { Alarms } from '../parallel/alarms.js';
import { type Phase, Program } from '../parallel/program.js';
import type { Pending, Team } from '../parallel/team.js';
import type { Box } from '../system/box.js';
import { vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { Continuation, Progress } from './continuation.js';
import type {
  Clock,
  Force,
  ForceContext,
  ForceProvider,
  Instrument,
  IntegratorStage,
  Probe,
  ProbeContext,
  Snapshot,
} from './contracts.js';
import { Diagnosis } from './diagnosis.js';
import { snapshotOf, withFrame } from './frames.js';
import { GlobalTally } from './global-tally.js';
import type { StepAccess } from './operations.js';
import { linksOf, Population } from './population.js';
import type { Saved } from './saved.js';
import { Stages } from './stages.js';
import { AFRESH, AFTER_SET_UP, compileSequences, FIRST_STEP, RESUMING, type StepParts } from './step-plan.js';
import { StepValues } from './step-values.js';
import type { Stopwatch } from './stopwatch.js';
import { InnerLevels, type Substeps } from './substeps.js';
import { Sweeps } from './sweeps.js';
import {
  assembleThermo,
  COMPONENTS,
  idealGasTotals,
  kineticTotals,
  type Readings,
  type TermTotals,
  type Thermo,
} from './thermo.js';

export interface EngineOptions {
  readonly system: System;
  readonly forces: readonly Force[];
  readonly stages: readonly IntegratorStage[];
  readonly timestep: number;
  readonly substeps?: Substeps;
  /** Leaves out pair friction and noise. */
  readonly frictionless?: boolean;
  readonly lanes: Lanes;
  readonly arena: Arena;
  readonly team: Team;
  readonly clock: Clock & Pick<Progress, 'epoch'>;
  readonly stopwatch: Stopwatch;
  warn(message: string): void;
  note(message: string): void;
}

/** One system with one set of forces and stages, compiled and ready to step. */
export class Engine {
  private readonly space: Space;
  private readonly alarms: Alarms;
  private readonly stages: Stages;
  private readonly parts: StepParts;
  private readonly diagnosis: Diagnosis;
  private readonly probeContext: ProbeContext;
  private readonly instruments = new Map<string, Instrument>();
  private sequences: Phase[][] = [];
  /** A plain step leaves its last half to the next step's first sweep. A measured one is complete. */
  private complete = true;
  private settingUp: ReturnType<StepAccess['settingUp']>;
  /** Whether the forces are those of a step, and not of a fresh set-up. */
  private continues = false;
  private splitsThermostat = false;

  static async create(options: EngineOptions, continuation?: Continuation): Promise<Engine> {
    const engine = new Engine(options);
    const { box, choices } = engine.tunings(continuation);
    for (const [provider, tuning] of choices) provider.tune?.(tuning, box);
    engine.followBox(box);
    await engine.compile();
    return engine;
  }

  private constructor(private readonly options: EngineOptions) {
    const { system, forces, arena, lanes, clock, team, timestep, warn, note } = options;
    const cutoff = Math.max(0, ...forces.map((force) => force.cutoffIn(system)));
    const { room, ...links } = linksOf(options.stages, system);
    this.space = createSpace(options, cutoff, room);
    this.alarms = new Alarms(arena);
    const [{ space, alarms }, stepValues] = [this, new StepValues(arena, lanes, clock)];
    const shared = new Map<object, unknown>();
    const once = <T>(key: object, make: () => T): T => (shared.get(key) ?? shared.set(key, make()).get(key)) as T;
    const special = { bonds: system.bonds, weights: system.specialWeights };
    const common: ForceContext = {
      ...{ system, timestep, clock, warn, note, arena, space, alarms, stepValues, forces, once, threads: team.size },
      ...links,
      uniform: (value) => stepValues.uniform(value),
      pairLoop: () => once(PairLoop, () => new PairLoop(arena, space, special, alarms, team.size)),
    };
    this.diagnosis = new Diagnosis(common);
    const moveLimit = { length: longestMove(system.box, cutoff), alarm: alarms.add(() => this.diagnosis.runaway()) };
    this.stages = new Stages(common, options.stages, this.stepAccess(common), moveLimit);
    const { stages } = this;
    const { flow } = stages;
    const sweeps = new Sweeps(common, this.diagnosis, flow !== undefined);
    const thermostats = options.frictionless ? 'off' : this.splitsThermostat ? 'split' : undefined;
    const context: ForceContext = { ...common, thermostats, velocityGradient: flow?.gradient };
    const providers = forces.flatMap((force) => force.prepare(context));
    this.parts = {
      ...{ space, stages, sweeps },
      inner: new InnerLevels(stages, timestep, options.substeps),
      tallies: providers.map((provider) => new GlobalTally(arena, lanes, provider)),
      toPeculiar: flow ? [stages.itemOf({ update: () => ({ prediction: scaled(flow.velocity, -1) }) }, 'all')] : [],
      host: {
        applyBox: () => (stages.motion.isAhead ? this.setBox(this.box) : undefined),
        shrinkWrap: () => this.setBox(this.box.wrappedAround(space.store.position.staged, 4, space.store.count)),
        newTokens: () => void space.sort.setNoiseCounter(clock.noiseCounter),
        newValues: () => void stepValues.update(),
      },
    };
    this.probeContext = { ...context, providers, cutoff, run: (phases) => this.runAside(phases) };
  }

  private stepAccess(context: ForceContext): StepAccess {
    const { store, sort } = this.space;
    return {
      population: new Population(context, (program) => [
        this.parts.sweeps.rebinning(program),
        ...sort.compile(program),
      ]),
      settingUp: () => this.settingUp,
      snapshot: () => snapshotOf(this.glance()),
      withFrame: (look) => withFrame(this, look),
      virial: () => {
        const terms = this.potentialTerms();
        return COMPONENTS.map((_, part) => terms.reduce((total, { virial }) => total + virial[part], 0));
      },
      setVelocities: (velocities) => store.bySlot(velocities, store.velocity.sorted),
      refreshGroups: () => store.refreshGroups(),
      alarm: (handle) => this.alarms.add(handle),
      splitPairThermostat: () => {
        this.splitsThermostat = true;
        return {
          compile: (program) => this.probeContext.providers.flatMap((each) => each.compileThermostat?.(program) ?? []),
        };
      },
    };
  }

  /** Each provider, with the choices that suit the system as it is, or that the run to be carried on had made. */
  private tunings(continuation?: Continuation): { box: Box; choices: (readonly [ForceProvider, Saved])[] } {
    const box = continuation?.earlier?.box ?? fittedBox(this.system);
    const choices = this.probeContext.providers.flatMap((provider) =>
      provider.tuningFor ? [[provider, provider.tuningFor(box, continuation?.tuning ?? [])] as const] : [],
    );
    return { box, choices };
  }

  canLoad(continuation?: Continuation): boolean {
    if (this.space.store.isRestaged) return false;
    return this.tunings(continuation).choices.every(
      ([{ tuning }, wanted]) => JSON.stringify(tuning) === JSON.stringify(wanted),
    );
  }

  /** Takes the box, positions and velocities from the system, and works out the forces. */
  async load(continuation?: Continuation): Promise<void> {
    const { system } = this.options;
    const box = this.stages.beginRun(fittedBox(system));
    this.stages.motion.reset(box);
    [this.complete, this.continues] = [true, continuation !== undefined];
    this.settingUp = continuation ? 'resuming' : 'afresh';
    if (continuation) await this.resumeFrom(continuation, box);
    else {
      await this.setBox(box);
      this.space.store.upload('sorted', system.particles.positions, system.particles.velocities);
      this.diagnosis.noteSetUp();
      await this.run(AFRESH, 0);
    }
    await this.run(AFTER_SET_UP, 0);
    this.settingUp = undefined;
  }

  private async resumeFrom({ order, halfStepVelocities, predicted, earlier }: Continuation, box: Box): Promise<void> {
    const { positions, velocities } = this.options.system.particles;
    const [{ store }, { motion, flow }] = [this.space, this.stages];
    await this.setBox(earlier?.box ?? box);
    store.upload('staged', earlier?.positions ?? positions, halfStepVelocities, order);
    if (store.predictedVelocity) {
      const streaming = (at: number): number =>
        flow ? box.streamingAt(vectorAt(positions, Math.floor(at / 3)))[at % 3] : 0;
      const fits = predicted?.peculiar === (flow !== undefined);
      const seen = fits ? predicted.velocities : halfStepVelocities.map((value, at) => value - streaming(at));
      store.bySlot(seen, store.predictedVelocity.staged);
    }
    await this.run(RESUMING, 0);
    store.bySlot(velocities, store.velocity.sorted);
    if (!earlier) return;
    store.bySlot(positions, motion.latePositions());
    motion.current = box;
    // With nothing left that moves the box, no step would catch up with it.
    if (!motion.moves) await this.load();
  }

  /** What lets a later set-up carry on from the step just taken. */
  continuation(): Continuation | undefined {
    if (!this.continues) return undefined;
    const { store, geometry } = this.space;
    const { motion, flow } = this.stages;
    const predicted = store.predictedVelocity && store.byIndex(store.predictedVelocity.sorted);
    return {
      tuning: this.probeContext.providers.flatMap(({ tuning }) => (tuning === undefined ? [] : [tuning])),
      order: store.indexAt.slice(0, store.count),
      halfStepVelocities: store.byIndex(store.velocity.staged),
      predicted: predicted && { velocities: predicted, peculiar: flow !== undefined },
      earlier: motion.isAhead ? { box: geometry.box, positions: store.byIndex(store.position.sorted) } : undefined,
    };
  }

  progress(): Progress {
    const { step, epoch, noiseCounter } = this.options.clock;
    return { step, epoch, noiseCounter, continuation: this.continuation() };
  }

  async instrumentFor<I extends Instrument>(probe: Probe<I>): Promise<I> {
    this.space.store.refreshGroups();
    if (!this.instruments.has(probe.key)) {
      this.instruments.set(probe.key, probe.prepare(this.probeContext));
      await this.compile();
    }
    return this.instruments.get(probe.key) as I;
  }

  private async runAside(phases: readonly Phase[]): Promise<void> {
    for (const phase of phases) await phase.run();
    this.alarms.check();
  }

  get movesParticles(): boolean {
    return this.stages.movers.length > 0;
  }

  /** The groups that its kernels depend on. */
  get groupBits(): number {
    const { forces, system } = this.options;
    return forces
      .flatMap(({ groups = [] }) => groups)
      .reduce((bits, group) => bits | system.groups.bit(group), this.stages.groupBits);
  }

  private async compile(): Promise<void> {
    const program = new Program(this.options.arena, this.options.team);
    this.sequences = compileSequences(program, this.parts);
    for (const instrument of this.instruments.values()) instrument.compile(program);
    await program.load();
  }

  /** Takes the step that the clock shows. The state can be read only after an observed step. */
  step(observed: boolean): Pending {
    const measured = observed || this.stages.measures();
    const sequence = FIRST_STEP + 2 * Number(this.complete) + Number(measured);
    this.complete = measured;
    this.continues = true;
    return this.run(sequence, 0);
  }

  // Phases are looked up by number, because a changing box can replace them all in the middle of a step.
  private run(sequence: number, from: number): Pending {
    for (let place = from; place < this.sequences[sequence].length; place++) {
      const pending = this.sequences[sequence][place].run();
      if (pending) return this.resume(pending, sequence, place);
      this.endPhase(sequence, place);
    }
    return undefined;
  }

  private async resume(pending: Promise<void>, sequence: number, place: number): Promise<void> {
    await pending;
    this.endPhase(sequence, place);
    await this.run(sequence, place + 1);
  }

  private endPhase(sequence: number, place: number): void {
    const phases = this.sequences[sequence];
    const { section } = phases[place];
    // In a small system, a look at the clock costs as much as a phase.
    if (place + 1 === phases.length || phases[place + 1].section !== section) this.options.stopwatch.lap(section);
    this.alarms.check();
  }

  private setBox(box: Box): Pending {
    const { motion, flow } = this.stages;
    motion.current = box;
    flow?.follow(box);
    if (box.rate) this.parts.sweeps.edgeRates?.set(box.rate.matrix);
    return this.followBox(box) ? this.compile() : undefined;
  }

  private followBox(box: Box): boolean {
    this.space.grid.setBox(box);
    let stale = this.space.geometry.setBox(box);
    for (const provider of this.probeContext.providers) if (provider.followBox?.(box)) stale = true;
    return stale;
  }

  private potentialTerms(): TermTotals[] {
    return [...this.parts.tallies.flatMap((tally) => tally.totals()), ...this.stages.terms()];
  }

  /** A temperature stands in for velocities that are not known. */
  thermo(assumedTemperature?: number): Thermo {
    const { system, clock } = this.options;
    const { store } = this.space;
    const readings: Readings = Object.assign({}, ...this.probeContext.providers.map((each) => each.readings?.()));
    return assembleThermo(
      system,
      { step: clock.step, time: clock.time, box: this.box, coupling: this.stages.coupling(), ...readings },
      assumedTemperature === undefined ? kineticTotals(system, store) : idealGasTotals(system, assumedTemperature),
      this.potentialTerms(),
    );
  }

  /** The state for as long as no step is taken. It shares the engine's arrays, and works out the rest when asked. */
  glance(): Snapshot {
    const [{ system, clock }, { store }, { box, stages }] = [this.options, this.space, this];
    const { count, ids, types, molecules, charges } = system.particles;
    const known: Partial<Record<'positions' | 'velocities' | 'forces', Float64Array>> = {};
    const forces = (): Float64Array => this.forces();
    return {
      ...{ step: clock.step, time: clock.time, box, count, ids, types, molecules, charges },
      images: store.images.subarray(0, 3 * count),
      get positions() {
        known.positions ??= store.byIndex(stages.motion.positions);
        return known.positions;
      },
      get velocities() {
        known.velocities ??= store.byIndex(store.velocity.sorted);
        return known.velocities;
      },
      get forces() {
        known.forces ??= forces();
        return known.forces;
      },
    };
  }

  forces(): Float64Array {
    const { store } = this.space;
    return this.parts.inner.records.reduce<Float64Array>(
      (total, level) => store.byIndex(level).map((force, at) => force + total[at]),
      store.byIndex(store.force),
    );
  }

  get system(): System {
    return this.options.system;
  }

  get model(): Pick<EngineOptions, 'forces' | 'stages'> {
    const { forces, stages } = this.options;
    return { forces, stages };
  }

  get clock(): Clock {
    return this.options.clock;
  }

  get box(): Box {
    return this.stages.motion.current;
  }

  /** Brings the system's particles up to date. */
  download(): void {
    const [{ store }, { particles }] = [this.space, this.system];
    store.byIndex(this.stages.motion.positions, particles.positions);
    store.byIndex(store.velocity.sorted, particles.velocities);
    particles.images.set(store.images.subarray(0, 3 * store.count));
  }
}

const fittedBox = ({ box, particles }: System): Box => box.wrappedAround(particles.positions, 3, particles.count);

function createSpace({ system, arena, lanes, team }: EngineOptions, cutoff: number, room?: number): Space {
  const [{ count }, box] = [system.particles, fittedBox(system)];
  const store = new ParticleStore(arena, lanes, system, room);
  const geometry = new Geometry(arena, store, box, cutoff);
  const grid = new Grid(arena, box, cutoff, count, store.capacity);
  const sort = new CellSort(arena, store, geometry, grid, team.size);
  return { store, geometry, grid, sort, bins: sort.bins };
}

/** A particle that goes farther in one step passes through others unseen, or loses track of its bonded partners. */
function longestMove(box: Box, cutoff: number): number {
  const halfWidths = box.axes.filter((axis) => box.isPeriodic(axis)).map((axis) => box.widths[axis] / 2);
  return cutoff > 0 ? 2 * cutoff : Math.min(...halfWidths);
}
