import type { Frame, Observer, Trajectory, TrajectoryOptions } from '../library.js';

export type ParticleFilter = (frame: Frame) => Promise<(index: number) => boolean>;

/** What dump and dump_modify have set. */
export interface DumpSettings {
  readonly style: string;
  options: TrajectoryOptions;
  region?: ParticleFilter;
  thresholds: ParticleFilter[];
}

export interface ScriptDump extends DumpSettings {
  /** A dump of pictures has none. */
  readonly trajectory?: Trajectory;
}

export class Dumps extends Map<string, ScriptDump> {
  observers(): Observer[] {
    return [...this.values()].flatMap(({ trajectory }) => trajectory ?? []);
  }

  close(): void {
    for (const { trajectory } of this.values()) trajectory?.close();
  }
}
