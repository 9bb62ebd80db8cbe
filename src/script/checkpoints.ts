/** When a script writes checkpoints, and what it adds to them. */
import { type AtomStyle, type Frame, type Observer, type Saved, writeCheckpoint } from '../library.js';
import { type SavedStates, statesOf } from './inheritance.js';
import { nextMultiple, nextStepFrom } from './measuring/cadence.js';
import type { Session } from './session.js';
import type { Varying } from './words.js';

/** The names of its parts are the file format. */
export type SavedScript = {
  readonly atomStyle: AtomStyle;
  readonly forceField: Saved;
  readonly fixes: SavedStates;
  readonly computes: SavedStates;
  readonly settledGroups: readonly string[];
  readonly random: Saved;
};

export interface Schedule {
  readonly every: Varying;
  /** They take turns. */
  readonly paths: string[];
}

export class Checkpoints {
  /** By the number of their files: as in LAMMPS, a series and a pair may be written side by side. */
  readonly schedules = new Map<number, Schedule>();
  private resumption: string | undefined;

  constructor(private readonly session: Session) {}

  /** Returns the name of the file. */
  async write(pattern: string, frame?: Frame): Promise<string> {
    const { simulation, system, atomStyle, forceField, fixes, computes, adjustments, variables } = this.session;
    const script: SavedScript = {
      atomStyle,
      forceField: forceField.save(system),
      fixes: statesOf(fixes),
      computes: statesOf(computes.defined),
      settledGroups: adjustments.settledGroups,
      random: variables.streams.save(frame?.step),
    };
    const path = pattern.replace('*', String(simulation.step));
    simulation.timestep = this.session.timestep;
    await writeCheckpoint(path, simulation, { frame, script });
    return path;
  }

  /** They come after all other observers, whose state they save. `rest` is the command that would finish the run. */
  observers(rest: string | undefined): Observer[] {
    const { signal } = this.session.options;
    const onAbort: Observer = {
      nextStep: (_, { lastStep }) => lastStep,
      observe: async (frame) => void (signal?.aborted && rest && (await this.writeOnAbort(rest, frame))),
    };
    return [...[...this.schedules.values()].map((schedule) => this.following(schedule)), onAbort];
  }

  private following({ every, paths }: Schedule): Observer {
    let named = 0;
    return {
      nextStep(step, { firstStep, stored }) {
        if (stored) return Infinity;
        if (typeof every === 'number') return nextMultiple(Math.max(step, firstStep + 1), every);
        return step === firstStep ? step : Math.max(step, named);
      },
      observe: async (frame) => {
        if (frame.step > frame.run.firstStep) {
          await this.write(paths[0], frame);
          paths.reverse();
        }
        if (typeof every !== 'number') named = await nextStepFrom(every.variable, frame, this.session);
      },
    };
  }

  private async writeOnAbort(rest: string | undefined, frame?: Frame): Promise<void> {
    const { options, interpreter, created } = this.session;
    if (!created || options.checkpointOnAbort === undefined) return;
    const [path, { file, line }] = [await this.write(options.checkpointOnAbort, frame), interpreter.location];
    this.resumption = [
      `The state of step ${created.step} is in "${path}". To go on, in a copy of the script:`,
      `  1. put "read_restart ${path}" in place of the lines that make the system and its velocities;`,
      '  2. keep the fixes, computes and output that were in force, and add "dump_modify ID append yes" to each dump;',
      `  3. remove the runs up to ${file}:${line}${rest ? `, and put "${rest}" in place of that line` : ', that line included'}.`,
    ].join('\n');
  }

  /** Once an aborted script has stopped. Returns how to go on. */
  async afterAbort(): Promise<string | undefined> {
    if (!this.resumption) await this.writeOnAbort(undefined);
    return this.resumption;
  }
}
