import type { Frame, Observer, RunSpan } from '../../engine/contracts.js';
import type { Saved } from '../../engine/saved.js';
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { BlockStatistics, type Estimate, lagCorrelation } from '../block-statistics.js';
import { FrameBlocks } from '../frame-blocks.js';
import { pseudoValues } from '../jackknife.js';
import { changeOf, checkStages, shapeOf } from './ensemble.js';

export interface FluctuationOptions {
  /** Steps between frames. */
  readonly every: number;
  /** That of the thermostat. */
  readonly temperature: number;
}

const LEAST_FRAMES = 200;
/** Of the given temperature: how far the measured one may be from it without a warning, and without a grave one. */
const TEMPERATURE_TOLERANCES = [0.02, 0.2];
/** In standard errors of a correlation that is really zero. */
const SIGNIFICANT = 2.5;

/** Results, each with its error. */
export interface Jackknifed {
  readonly estimates: Estimate[];
  /** Whether the blocks of any of the results at these places remember each other. */
  areCorrelated(places: readonly number[]): boolean;
}

type SavedFluctuations = { definition: string; lastSeen: number; shape: number[]; blocks: Saved; external: boolean };

/** What measurements by fluctuations share: the schedule, the checks of the ensemble, and errors by the jackknife. */
export abstract class Fluctuations implements Observer {
  private blocks = new FrameBlocks();
  private lastSeen = -1;
  private shape: number[] | undefined;
  private external = false;
  private sampled = 0;

  /** @internal A checkpoint is taken up if its `definition` is the same. */
  protected constructor(
    private readonly method: string,
    private readonly schedule: FluctuationOptions,
    private readonly definition: string,
  ) {
    checkInteger('the number of steps between frames', schedule.every, 1);
    checkNumber('the temperature', schedule.temperature, 'positive');
  }

  /** How many have been sampled. */
  get frames(): number {
    return this.sampled;
  }

  nextStep(step: number, { firstStep }: RunSpan): number {
    return step === firstStep ? step : this.schedule.every * Math.ceil(step / this.schedule.every);
  }

  async observe(frame: Frame): Promise<void> {
    const { step, run } = frame;
    if (step === run.firstStep) {
      if (run.lastStep > step) checkStages(frame, this.method);
      await this.check(frame);
    }
    // The first state of a run is the last of the one before, or is no sample of anything.
    if (step % this.schedule.every !== 0 || (!run.stored && (step === run.firstStep || step === this.lastSeen))) return;
    this.shape ??= shapeOf(frame.box);
    const values = await this.sample(frame, changeOf(this.shape, shapeOf(frame.box)));
    const { temperature, terms } = await frame.thermo();
    this.external ||= terms.some(({ kind }) => kind === 'external');
    const row = new Float64Array(values.length + 1);
    row.set(values);
    row[values.length] = temperature;
    this.blocks.add(row);
    this.sampled++;
    this.lastSeen = step;
  }

  /** @internal Refuses what it cannot measure, before any time is spent. */
  protected abstract check(frame: Frame): Promise<void>;

  /** @internal The numbers whose means it needs. */
  protected abstract sample(frame: Frame, boxChange: ReturnType<typeof changeOf>): Promise<ArrayLike<number>>;

  /** @internal Each block is left out in turn, which also takes out the bias that a short run gives a variance. */
  protected jackknife(results: (means: Float64Array) => number[]): Jackknifed {
    if (this.sampled === 0) {
      throw new LamellaError(`${this.method} has sampled no frame`, `Run for many times ${this.schedule.every} steps.`);
    }
    const { blocks } = this.blocks;
    const statistics = new BlockStatistics(
      blocks.map(({ frames }) => frames),
      1,
    );
    const pseudo = pseudoValues(blocks, results);
    const estimates = pseudo.map(({ value, byBlock }) => {
      const unbiased = statistics.estimate(byBlock);
      return Number.isNaN(unbiased.value) ? { value, error: Number.NaN } : unbiased;
    });
    const remembers = (place: number): boolean =>
      estimates[place].error > 1e-9 * Math.abs(estimates[place].value) &&
      lagCorrelation(pseudo[place].byBlock.slice(0, -1)) > SIGNIFICANT / Math.sqrt(blocks.length);
    return { estimates, areCorrelated: (places) => places.some(remembers) };
  }

  /** @internal */
  protected commonWarnings(correlated: boolean): string[] {
    const given = this.schedule.temperature;
    const { value, error } = this.blocks.mean(this.blocks.blocks[0].sums.length - 1);
    const [slight, gross] = TEMPERATURE_TOLERANCES.map((share) => Math.abs(value - given) > share * given + 3 * error);
    const mismatch = `the run has a temperature of ${value.toPrecision(4)}, and ${this.method} was given ${given}`;
    return [
      slight &&
        `${mismatch}${gross ? ', so THE RESULTS ARE WRONG' : ''}. Give that of the thermostat, and check the time step. Frozen particles and Brownian motion also give a false reading`,
      this.sampled < LEAST_FRAMES &&
        `${this.sampled} frames are too few for a variance, and the errors cannot be trusted. Take thousands`,
      correlated &&
        'neighbouring blocks are correlated, so the errors are too small. The system is drifting, or the run is too short',
      this.external && 'walls, springs and applied forces are not counted',
    ].filter((warning) => typeof warning === 'string');
  }

  /** @internal */
  save(): Saved {
    const { definition, lastSeen, shape, external } = this;
    return { definition, lastSeen, shape, external, blocks: this.blocks.save() };
  }

  /** @internal Returns whether the checkpoint was of the same measurement. */
  restore(saved: Saved): boolean {
    const { definition, blocks, ...rest } = saved as SavedFluctuations;
    if (definition !== this.definition) return false;
    Object.assign(this, rest);
    this.blocks = FrameBlocks.restored(blocks);
    this.sampled = this.shape ? this.blocks.extent.frames : 0;
    return true;
  }
}
