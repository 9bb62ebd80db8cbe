import type { Arena } from '../kernel/arena.js';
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
import type { System } from '../system/system.js';
import type {
  Clock,
  Force,
  ForceContext,
  Instrument,
  IntegratorStage,
  Probe,
  ProbeContext,
  Snapshot,
} from './contracts.js';
import { Diagnosis } from './diagnosis.js';
import { GlobalTally } from './global-tally.js';
import { Stages } from './stages.js';
import { StepValues } from './step-values.js';
import type { Stopwatch } from './stopwatch.js';
import { Sweeps } from './sweeps.js';
import { assembleThermo, idealGasTotals, kineticTotals, type Thermo } from './thermo.js';

export interface EngineOptions {
  readonly system: System;
  readonly forces: readonly Force[];
  readonly stages: readonly IntegratorStage[];
  readonly timestep: number;
  readonly lanes: Lanes;
  readonly arena: Arena;
  readonly team: Team;
  readonly clock: Clock;
  readonly stopwatch: Stopwatch;
  warn(message: string): void;
}

/** The set-up, then steps: plain or measured, after a plain step or after a measured one. */
const [SET_UP, FIRST_STEP_SEQUENCE] = [0, 1];

/** One system with one set of forces and stages, compiled and ready to step. */
export class Engine {
  private readonly space: Space;
  private readonly alarms: Alarms;
  private readonly stepValues: StepValues;
  private readonly stages: Stages;
  private readonly sweeps: Sweeps;
  private readonly tallies: GlobalTally[];
  private readonly diagnosis: Diagnosis;
  private readonly probeContext: ProbeContext;
  private readonly instruments = new Map<string, Instrument>();
  private sequences: Phase[][] = [];
  /** A plain step leaves its last half to the next step's first sweep. A measured one is complete. */
  private complete = true;

  static async create(options: EngineOptions): Promise<Engine> {
    const engine = new Engine(options);
    await engine.compile();
    await engine.load();
    return engine;
  }

  private constructor(private readonly options: EngineOptions) {
    const { system, forces, arena, lanes, clock, team, timestep, warn } = options;
    const cutoff = Math.max(0, ...forces.map((force) => force.cutoffIn(system)));
    this.space = createSpace(options, cutoff);
    this.alarms = new Alarms(arena);
    this.stepValues = new StepValues(arena, lanes, clock);
    const { space, alarms, stepValues } = this;
    let pairLoop: PairLoop | undefined;
    const context: ForceContext = {
      ...{ system, timestep, clock, warn, arena, space, alarms, stepValues },
      uniform: (value) => stepValues.uniform(value),
      pairLoop: () => (pairLoop ??= new PairLoop(arena, space, system, alarms, team.size)),
    };
    this.diagnosis = new Diagnosis(context);
    this.stages = new Stages(context, options.stages);
    this.sweeps = new Sweeps(context, this.stages, longestMove(system.box, cutoff), this.diagnosis);
    const providers = forces.map((force) => force.prepare(context));
    this.tallies = providers.map((provider) => new GlobalTally(arena, lanes, provider));
    this.probeContext = { ...context, providers, cutoff, threads: team.size, run: (phases) => this.runAside(phases) };
  }

  /** Takes the box, positions and velocities from the system, and works out the forces. */
  async load(): Promise<void> {
    await this.setBox(fittedBox(this.options.system));
    this.space.store.upload();
    this.diagnosis.noteSetUp();
    await this.run(SET_UP, 0);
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
    return this.stages.movesParticles;
  }

  private async compile(): Promise<void> {
    const { sweeps, tallies, space } = this;
    const program = new Program(this.options.arena, this.options.team);
    const moveBox = this.stages.movesBox ? [{ section: 'Move', run: () => this.moveBox() }] : [];
    const followParticles = space.geometry.box.shrinkWrapped
      ? [{ section: 'Move', run: () => this.shrinkWrap() }, sweeps.rebinning(program)]
      : [];
    const sort = [...followParticles, { section: 'Sort', run: () => this.refresh() }, ...space.sort.compile(program)];
    const forces = tallies.flatMap(({ provider }) => provider.compile(program, {}));
    const measuredForces = [
      { section: 'Output', run: () => this.clearTallies() },
      ...tallies.flatMap((tally) => tally.provider.compile(program, { tally: (tile) => tally.open(tile) })),
    ];
    const starts = [sweeps.moving(program, ['addForce', 'finish', 'start']), sweeps.moving(program, ['start'])];
    const endings = [forces, [...measuredForces, sweeps.inPlace(program, ['addForce', 'finish'])]];
    this.sequences = [
      [sweeps.moving(program, []), ...sort, ...measuredForces, sweeps.inPlace(program, ['addForce'])],
      ...starts.flatMap((start) => endings.map((ending) => [...moveBox, start, ...sort, ...ending])),
    ];
    for (const instrument of this.instruments.values()) instrument.compile(program);
    await program.load();
  }

  /** Takes the step that the clock shows. The state can be read only after a measured step. */
  step(measured: boolean): Pending {
    const sequence = FIRST_STEP_SEQUENCE + 2 * Number(this.complete) + Number(measured);
    this.complete = measured;
    return this.run(sequence, 0);
  }

  // Phases are looked up by number, because a changing box can replace them all in the middle of a step.
  private run(sequence: number, from: number): Pending {
    for (let place = from; place < this.sequences[sequence].length; place++) {
      const phase = this.sequences[sequence][place];
      const pending = phase.run();
      if (pending) return this.resume(pending, sequence, place);
      this.endPhase(phase);
    }
    return undefined;
  }

  private async resume(pending: Promise<void>, sequence: number, place: number): Promise<void> {
    await pending;
    this.endPhase(this.sequences[sequence][place]);
    await this.run(sequence, place + 1);
  }

  private endPhase({ section }: Phase): void {
    this.options.stopwatch.lap(section);
    this.alarms.check();
  }

  private refresh(): undefined {
    this.space.sort.setNoiseCounter(this.options.clock.noiseCounter);
    this.stepValues.update();
  }

  private clearTallies(): undefined {
    for (const tally of this.tallies) tally.clear();
  }

  private moveBox(): Pending {
    const { box } = this.space.geometry;
    const next = this.stages.nextBox(box);
    this.sweeps.setBoxMotion(box, next);
    return this.setBox(next);
  }

  private shrinkWrap(): Pending {
    const { geometry, store } = this.space;
    return this.setBox(geometry.box.wrappedAround(store.position.staged, 4, store.count));
  }

  private setBox(box: Box): Pending {
    this.space.grid.setBox(box);
    return this.space.geometry.setBox(box) ? this.compile() : undefined;
  }

  /** A temperature stands in for velocities that are not known. */
  thermo(assumedTemperature?: number): Thermo {
    const { system, clock } = this.options;
    const { geometry, store } = this.space;
    return assembleThermo(
      system,
      { step: clock.step, time: clock.time, box: geometry.box },
      assumedTemperature === undefined ? kineticTotals(system, store) : idealGasTotals(system, assumedTemperature),
      this.tallies.flatMap((tally) => tally.totals()),
    );
  }

  snapshot(): Snapshot {
    const { system, clock } = this.options;
    const { geometry, store } = this.space;
    const { count, ids, types, molecules, charges } = system.particles;
    return {
      step: clock.step,
      time: clock.time,
      box: geometry.box,
      count,
      ids: ids.slice(),
      types: types.slice(),
      molecules: molecules.slice(),
      charges: charges.slice(),
      positions: store.byIndex(store.position.sorted),
      images: store.images.slice(0, 3 * count),
      velocities: store.byIndex(store.velocity.sorted),
      forces: store.byIndex(store.force),
    };
  }

  get clock(): Clock {
    return this.options.clock;
  }

  get box(): Box {
    return this.space.geometry.box;
  }

  /** Brings the system's particles up to date. */
  download(): void {
    this.space.store.download();
  }
}

const fittedBox = ({ box, particles }: System): Box => box.wrappedAround(particles.positions, 3, particles.count);

function createSpace({ system, arena, lanes, team }: EngineOptions, cutoff: number): Space {
  const [{ count }, box] = [system.particles, fittedBox(system)];
  const store = new ParticleStore(arena, lanes, system);
  const geometry = new Geometry(arena, store, box, cutoff);
  // With no pairs to find, the sort only keeps neighbours close in memory.
  const grid = new Grid(arena, box, cutoff || (box.volume / Math.max(1, count)) ** (1 / box.dimension), count);
  // Kernels are generated before the first load, and need to know the kind of box.
  geometry.setBox(box);
  return { store, geometry, grid, sort: new CellSort(arena, store, geometry, grid, team.size) };
}

/** A particle that goes farther in one step passes through others unseen, or loses track of its bonded partners. */
function longestMove(box: Box, cutoff: number): number {
  const halfWidths = box.axes.filter((axis) => box.isPeriodic(axis)).map((axis) => box.widths[axis] / 2);
  return cutoff > 0 ? 2 * cutoff : Math.min(...halfWidths);
}
