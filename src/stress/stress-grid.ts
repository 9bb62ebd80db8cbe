import type { Frame, Observer, Probe, RunSpan } from '../engine/contracts.js';
import type { Saved } from '../engine/saved.js';
import { checkInteger, checkNumber, LamellaError, warnOnConsole } from '../errors.js';
import { AXES, AXIS_NAMES, triple } from '../kernel/vector.js';
import { Box } from '../system/box.js';
import type { System } from '../system/system.js';
import { type Centre, countsOf, type GridShape } from './binning.js';
import { BlockSums, type SavedBlock } from './block-sums.js';
import { DECOMPOSITIONS, type Decomposition } from './decompositions.js';
import type { FieldBlock, FieldDescription } from './field.js';
import { checkGridSize, GridInstrument, type GridSettings, resolvedAxes } from './grid-instrument.js';
import { resolveHybrid } from './smooth/hybrid.js';
import { checkSmoothing, type Smoothing, type SmoothingOptions } from './smooth/kernels.js';
import { checkUpright, reachOf } from './smooth/nodes.js';
import { type SavedReference, StrainGauge } from './smooth/strain-gauge.js';

export interface StressGridOptions {
  readonly shape: GridShape;
  /** Steps between frames. */
  readonly every: number;
  /** A block ends on each multiple of this step, which is a multiple of `every`. */
  readonly blockSteps: number;
  /** A block is the mean of this many frames, up to its end. By default, all that fit. */
  readonly framesPerBlock?: number;
  /** Counts only this group's share of each interaction. */
  readonly group?: string;
  /** Moves this group's mean position to the middle of the grid, in each frame. */
  readonly center?: string;
  readonly decomposition?: Decomposition;
  /** Whether to record the drag and noise of pair thermostats. Under flow they matter; in equilibrium they are noise. */
  readonly thermostat?: boolean;
  /**
   * Whether the kinetic stress is the momentum that the integrator really carried: that of the half-step velocities,
   * along each particle's last move. With `thermostat`, balance is then exact at any time step.
   */
  readonly halfStep?: boolean;
  /** Whether to take each cell's mean flow during a block out of its kinetic stress. */
  readonly subtractStreaming?: boolean;
  /** Gives the smooth field of this kernel at the centre of each cell of a box grid, in place of the cell's mean. */
  readonly smoothing?: SmoothingOptions;
  /** Whether to add the smooth displacement and strain since the system's present state. */
  readonly strain?: boolean;
  onWarning?(message: string): void;
}

/** The planes that any grid has: kinetic stress, flow and density. */
const LEAST_PLANES = 3;
const MAX_NODES_IN_KERNEL = 100_000;

/** @internal */
export type SavedGrid = {
  readonly definition: string;
  readonly sums?: SavedBlock;
  readonly since?: number;
  readonly lastSeen: number;
  readonly smoothing?: Saved;
  readonly reference?: SavedReference;
};

/** @internal Samples the local stress, and hands on block averages. */
export class StressGrid implements Observer {
  readonly description: FieldDescription;
  private readonly framesPerBlock: number;
  private readonly settings: GridSettings;
  private readonly gauge: StrainGauge | undefined;
  private readonly warned = new Set<string>();
  private sums: BlockSums | undefined;
  /** Blocks that began before this step were not seen whole. */
  private since: number | undefined;
  private lastSeen = -1;
  /** The one that may hold frames which `sums` does not have yet. */
  private holder: GridInstrument | undefined;

  constructor(
    system: System,
    private readonly options: StressGridOptions,
    private readonly onBlock: (block: FieldBlock) => void | Promise<void>,
  ) {
    const { shape, group = 'all', center, decomposition = 'central', thermostat = false, halfStep = false } = options;
    this.framesPerBlock = checkSchedule(options);
    checkShape(shape, decomposition, system.box.dimension);
    const [groupBit, centreBit] = [group, center].map((name) =>
      name === undefined ? undefined : system.groups.filledBit(name),
    );
    const smoothing = this.smoothingIn(system);
    this.gauge = options.strain && shape.kind === 'box' ? new StrainGauge(system, shape.counts, group) : undefined;
    this.settings = {
      smoothing,
      shape: structuredClone(shape),
      decomposition,
      thermostat,
      halfStep,
      groupBit: groupBit ?? 1,
      centreBit,
    };
    this.description = {
      ...{ shape: this.settings.shape, group, center, decomposition },
      dimension: system.box.dimension,
      periodic: AXES.map((axis) => system.box.isPeriodic(axis)),
      units: system.units.name,
      pressurePerEnergyDensity: system.units.pressurePerEnergyDensity,
      typeCount: system.typeCount,
      halfStep,
      streamingSubtracted: options.subtractStreaming ?? false,
      ...(smoothing && { smoothing }),
      ...(this.gauge && { strained: true }),
    };
  }

  private smoothingIn(system: System): Smoothing | undefined {
    const { shape, smoothing, strain, center, group = 'all' } = this.options;
    if (strain && !smoothing)
      throw new LamellaError('strain is the slope of a smooth field', 'Add a kernel, such as "kernel spline 3".');
    if (strain && center !== undefined) {
      throw new LamellaError('strain is measured at fixed places of the reference state', 'Do without "center".');
    }
    if (!smoothing) return undefined;
    checkSmoothing(smoothing);
    const axes = resolvedAxes(shape);
    if (shape.kind !== 'box' || axes.length === 0)
      throw new LamellaError('a kernel needs a box grid of several cells', 'Give NX NY NZ.');
    checkUpright(system.box, axes);
    const reaches = axes.map((axis) => reachOf(system.box, shape.counts, smoothing.radius, axis));
    if (reaches.reduce((nodes, reach) => nodes * 2 * reach, 1) > MAX_NODES_IN_KERNEL) {
      throw new LamellaError(
        `a kernel of radius ${smoothing.radius} covers over ${MAX_NODES_IN_KERNEL} cells`,
        'Use fewer cells: two or three to a radius resolve the field.',
      );
    }
    if (Math.min(...reaches) < 1.5) {
      this.warn(
        'the cells are too wide to resolve the kernel, so each value holds, but sums over cells such as the tension do not',
      );
    }
    return resolveHybrid(smoothing, system, group, axes);
  }

  private get probe(): Probe<GridInstrument> {
    return GridInstrument.probe(this.settings);
  }

  private get definition(): string {
    const { every, blockSteps, thermostat = false, smoothing } = this.options;
    return JSON.stringify([{ ...this.description, smoothing }, every, blockSteps, this.framesPerBlock, thermostat]);
  }

  save(): SavedGrid {
    const { definition, since, lastSeen } = this;
    this.drain();
    return {
      definition,
      since,
      lastSeen,
      sums: this.sums?.save(),
      smoothing: this.settings.smoothing as Saved | undefined,
      reference: this.gauge?.save(),
    };
  }

  /** Returns whether the checkpoint was of a grid like this one. */
  restore({ definition, sums, since, lastSeen, smoothing, reference }: SavedGrid): boolean {
    if (definition !== this.definition) {
      if (sums) this.warn('the stress grid has changed since the checkpoint, so its unfinished block was dropped');
      return false;
    }
    Object.assign(this, { since, lastSeen, sums: sums && BlockSums.restored(sums) });
    if (reference) this.gauge?.restore(reference);
    // The weight of a hybrid stays that of the first state.
    if (smoothing) for (const own of [this.settings, this.description]) Object.assign(own, { smoothing });
    return true;
  }

  private dueStepOf(step: number): number {
    return this.options.blockSteps * Math.ceil(step / this.options.blockSteps);
  }

  private nextSample(step: number): number {
    const { every, blockSteps } = this.options;
    const first = this.dueStepOf(step) - every * (this.framesPerBlock - 1);
    return first < (this.since ?? step) ? first + blockSteps : Math.max(first, every * Math.ceil(step / every));
  }

  // The engine holds the sums of a block under way, and may be rebuilt between runs, so the ends of a run are seen too.
  nextStep(step: number, { firstStep, lastStep }: RunSpan): number {
    return step === firstStep ? step : Math.min(lastStep, this.nextSample(step));
  }

  async observe(frame: Frame): Promise<void> {
    const { step, run } = frame;
    // A run that was stopped early has not said so, and the next may have another engine.
    if (step === run.firstStep) this.drain();
    const isNew = run.stored !== undefined || step !== this.lastSeen;
    // A stored trajectory may hold fewer frames than a block asks for. They all count.
    if (run.stored) this.since = 0;
    else if (step === run.firstStep && !this.follows(step)) {
      if (this.sums) this.warn('the step number jumped, so the stress block under way was dropped');
      this.sums = undefined;
      this.since = step;
    }
    // Setting the instrument up now refuses a grid that is too large before any time is spent.
    await frame.use(this.probe, () => undefined);
    if (this.sums && this.sums.dueStep !== this.dueStepOf(step)) await this.endBlock(this.sums);
    if (isNew && this.nextSample(step) === step) await this.sample(frame);
    this.lastSeen = step;
    if (this.sums?.dueStep === step) await this.endBlock(this.sums);
    if (step === run.lastStep) this.drain();
  }

  /** Whether no sample lies between the last step that was seen and this one, as after a checkpoint. */
  private follows(step: number): boolean {
    const { since, lastSeen } = this;
    return since !== undefined && step >= lastSeen && (step === lastSeen || step < this.nextSample(lastSeen + 1));
  }

  private async sample(frame: Frame): Promise<void> {
    const { thermostat = false, halfStep } = this.options;
    const { stored } = frame.run;
    if (stored && (thermostat || halfStep)) {
      throw new LamellaError(
        'stored frames hold no drag, noise or half-step velocities',
        'Record the stress without "thermostat" and "halfstep".',
      );
    }
    this.sums ??= new BlockSums(this.dueStepOf(frame.step));
    const { sums } = this;
    const thermo = await frame.thermo();
    await frame.use(this.probe, async (instrument) => {
      await instrument.add(sums, this.checked(instrument.findCentre(), frame.step), stored?.temperature);
      sums.count(thermo, thermostat, halfStep ? instrument.globalKineticPressure() : undefined);
      sums.cutoff = instrument.cutoff;
      this.holder = instrument;
    });
    sums.moves = this.gauge?.movesIn(await frame.snapshot()).map((move, at) => move + (sums.moves?.[at] ?? 0));
    sums.assumedTemperature = stored?.temperature ?? sums.assumedTemperature;
  }

  private checked(centre: Centre, step: number): Centre {
    const { shape, center } = this.description;
    const [axes, remedy] = [resolvedAxes(shape), 'Centre on a group that fills less of the box, such as the tails.'];
    const spread = axes.filter((axis) => centre[axis] === undefined);
    if (center === undefined || spread.length === 0) return centre;
    const problem = `the group "${center}" is spread along ${spread.map((axis) => AXIS_NAMES[axis]).join(' and ')}, and has no centre there`;
    if (shape.kind !== 'box' || spread.length === axes.length)
      throw new LamellaError(`on step ${step}, ${problem}`, remedy);
    this.warn(`${problem}; the stress grid does not follow it that way`);
    return centre;
  }

  private drain(): void {
    this.holder?.drain();
    this.holder = undefined;
  }

  private async endBlock(sums: BlockSums): Promise<void> {
    this.drain();
    this.sums = undefined;
    const [block, { smoothing }] = [sums.means(this.description), this.description];
    const moves = sums.moves?.map((total) => total / sums.frames);
    const { lo, lengths, tilt } = block;
    const box = new Box({ lo, hi: triple((axis) => lo[axis] + lengths[axis]), tilt });
    await this.onBlock({ ...block, ...(moves && smoothing && this.gauge?.deformation(moves, box, smoothing)) });
  }

  warn(message: string): void {
    if (this.warned.has(message)) return;
    this.warned.add(message);
    (this.options.onWarning ?? warnOnConsole)(message);
  }
}

/** Returns the number of frames in a block. */
function checkSchedule({ every, blockSteps, framesPerBlock }: StressGridOptions): number {
  checkInteger('the number of steps between frames', every, 1);
  if (checkInteger('the number of steps in a block', blockSteps, 1) % every !== 0) {
    throw new LamellaError(`blocks of ${blockSteps} steps do not end on a frame`, `Use a multiple of ${every}.`);
  }
  return checkInteger('the number of frames in a block', framesPerBlock ?? blockSteps / every, 1, blockSteps / every);
}

function checkShape(shape: GridShape, decomposition: Decomposition, dimension: number): void {
  if (!Object.hasOwn(DECOMPOSITIONS, decomposition)) {
    throw new LamellaError(
      `there is no decomposition "${decomposition}"`,
      `Use one of: ${Object.keys(DECOMPOSITIONS).join(', ')}.`,
    );
  }
  const counts = countsOf(shape).map((count) => checkInteger('the number of cells', count, 1));
  checkGridSize(
    counts.reduce((a, b) => a * b),
    LEAST_PLANES,
    1,
  );
  if (dimension === 2 && resolvedAxes(shape).includes(2)) {
    throw new LamellaError('a two-dimensional box has no z to resolve', 'Use one cell along z, or a cylinder along z.');
  }
  if (shape.kind === 'box') return;
  checkNumber('the radius', shape.radius, 'positive');
  if (decomposition === 'goetz-lipowsky') {
    throw new LamellaError(
      'shells cannot hold forces that are not central',
      'Use another decomposition, or a box grid.',
    );
  }
}
