/** Writes the frames of a run to sim.H5 and sim.log. */
import { type HymdFrame, type HymdStructure, HymdTrajectory, type TrajectoryMark } from '../formats/hymd-trajectory.js';
import { fileLines } from '../formats/text.js';
import type { Frame, Observer } from '../library.js';
import type { Model } from './model.js';
import { type FrameContent, frameOf, logRowOf, type Observation } from './observables.js';
import type { Log, Outputs } from './outputs.js';
import type { Start } from './start.js';

export interface RecordingOptions {
  readonly velocityOutput?: boolean;
  readonly forceOutput?: boolean;
  readonly doubleOutput?: boolean;
  /** Divides the energies and momenta of the log by the number of beads. */
  readonly perParticle?: boolean;
}

/** Its frames are the first step, the multiples of n_print, and n_steps. A run that is stopped adds none. */
export class Recorder implements Observer {
  private readonly structure: HymdStructure;
  private readonly content: FrameContent;
  private trajectory: HymdTrajectory | undefined;
  /** A step whose frame the file has from an earlier run. */
  private recorded = -1;

  constructor(
    private readonly model: Model,
    private readonly start: Start,
    private readonly log: Log,
    private readonly options: RecordingOptions,
  ) {
    const { input, config } = model;
    const charged = input.charges !== undefined;
    this.content = { velocities: options.velocityOutput, forces: options.forceOutput, charged };
    this.structure = {
      ...{ system: start.simulation.system, names: input.names, charged, double: options.doubleOutput ?? false },
      hasMolecules: input.molecules !== undefined,
      config: [...fileLines(config.path)].join('\n'),
    };
  }

  private async observationOf(frame: Frame): Promise<Observation> {
    const [thermo, state, { workOffset, baseline, simulation }] = [
      await frame.thermo(),
      await frame.snapshot(),
      this.start,
    ];
    return {
      system: simulation.system,
      thermo,
      state,
      ledger: { work: workOffset - (thermo.coupling ?? 0), baseline },
    };
  }

  private example(): Promise<HymdFrame> {
    return this.start.simulation.inspect(async (frame) => frameOf(await this.observationOf(frame), this.content));
  }

  /** Takes up the file of the run that this one carries on, if it is there and has the same series. */
  async reopen(outputs: Outputs): Promise<boolean> {
    const [mark, example] = [this.start.trajectory, await this.example()];
    const trajectory = mark && (await HymdTrajectory.reopen(outputs.trajectory, this.structure, example));
    if (!mark || !trajectory) return false;
    const found = trajectory.frames < mark.frames ? undefined : trajectory.markAfter(mark.frames);
    if (found?.step !== mark.step || found.totalEnergy !== mark.totalEnergy) {
      trajectory.close();
      return false;
    }
    this.trajectory = trajectory;
    this.recorded = this.start.simulation.step;
    if (trajectory.frames === mark.frames) return true;
    const spare = await HymdTrajectory.create(outputs.spareNames()(outputs.trajectory), this.structure, example);
    for (let row = mark.frames; row < trajectory.frames; row++) spare.append(trajectory.frame(row));
    spare.close();
    trajectory.truncate(mark.frames);
    this.log.warn(`the frames after step ${this.recorded}, ${spare.frames} in all, were moved to ${spare.path}`);
    return true;
  }

  async create(path: string): Promise<void> {
    this.trajectory = await HymdTrajectory.create(path, this.structure, await this.example());
  }

  get mark(): TrajectoryMark {
    const trajectory = this.trajectory as HymdTrajectory;
    return trajectory.markAfter(trajectory.frames);
  }

  nextStep(step: number): number {
    const { steps, printEvery = steps || 1 } = this.model.config;
    if (this.trajectory?.frames === 0) return step;
    const from = Math.max(step, this.recorded + 1);
    return Math.min(steps, printEvery * Math.ceil(from / printEvery));
  }

  async observe(frame: Frame): Promise<void> {
    const observation = await this.observationOf(frame);
    this.trajectory?.append(frameOf(observation, this.content));
    this.log.print(`\n${logRowOf(observation, this.model.groups.length > 0, this.options.perParticle ?? false)}`);
  }

  close(): void {
    this.trajectory?.close();
  }
}
