/** The page asks and the engine's worker answers, so a slow page is never flooded. */
import type { Quantity } from '../../analysis/results.js';
import type { SourceLocation } from '../../errors.js';
import type { BeadPicture } from '../../report/bead-picture.js';
import type { Chart } from '../../report/chart.js';

export interface Job {
  readonly script: string;
  /** By name, the script among them. */
  readonly files: ReadonlyMap<string, string | Uint8Array>;
}

export interface Notice {
  readonly text: string;
  readonly isFault: boolean;
  readonly location?: SourceLocation;
}

export interface StressView {
  readonly file: string;
  /** The profile itself comes first. There are none before the first block. */
  readonly charts: readonly Chart[];
  readonly quantities: readonly Quantity[];
  readonly balance?: string;
  readonly warnings: readonly string[];
}

export interface News {
  readonly status: 'running' | 'finished' | 'stopped' | 'failed';
  /** What has been printed since the last news. */
  readonly printed: string;
  readonly progress?: { readonly done: number; readonly steps: number; readonly seconds: number };
  readonly notices: readonly Notice[];
  /** These three come only if they have changed, since drawing takes processor time from the run. */
  readonly beads?: BeadPicture;
  readonly thermo?: readonly Chart[];
  readonly stress?: StressView;
  /** Once the script has ended. */
  readonly files: readonly { readonly path: string; readonly size: number }[];
}

export interface EngineCalls {
  start(job: Job): void;
  stop(): void;
  /** `column` is the one that the beads are coloured by. */
  news(column: string | undefined): Promise<News>;
  read(path: string): Uint8Array<ArrayBuffer>;
}

export interface Question<Name extends keyof EngineCalls = keyof EngineCalls> {
  readonly name: Name;
  readonly values: Parameters<EngineCalls[Name]>;
}

export type Answer = { readonly value: unknown } | { readonly fault: string };
