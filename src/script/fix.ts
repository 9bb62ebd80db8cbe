import type { BoxRelaxationOptions, IntegratorStage, Observer, Saved } from '../library.js';
import type { Action, Documented } from './commands/command.js';
import type { Outputs } from './outputs.js';
import type { Words } from './words.js';

/** The first two words of a fix or compute command. */
export interface Identity {
  readonly id: string;
  readonly group: string;
}

/** What a fix or a compute carries from step to step. A checkpoint hands it to one with the same id and style. */
export interface Stateful {
  save?(): Saved;
  restore?(saved: Saved): void;
}

export interface Fix extends Outputs, Stateful {
  /** Asked for at the start of each run. The same object means that nothing has changed. */
  stage?(): IntegratorStage;
  /** Observers of fixes see a step in the order of their definition, and before thermo output and dumps do. */
  readonly observer?: Observer;
  /** Those that a thermostat was given. */
  readonly temperatures?: readonly number[];
  /** The keywords of fix_modify that it takes. */
  readonly modify?: FixSettings;
  /** The standard thermo styles then show the volume. */
  readonly changesBox?: boolean;
  /** What a minimiser is to do with the box. */
  readonly relaxation?: BoxRelaxationOptions;
  /** The file that it writes. */
  readonly path?: string;
  afterRun?(): void;
  /** Prints its results. That follows the summary of a run, so that parsers find the thermo table whole. */
  summarise?(): void;
  /** Called when it is removed or replaced, and at the end of the script. */
  close?(): void;
}

export interface FixSettings {
  temp?(compute: string): void;
  press?(compute: string): void;
  energy?(counts: boolean): void;
  virial?(counts: boolean): void;
}

export interface FixStyle extends Documented {
  read(words: Words, identity: Identity): Action<Fix>;
}

export type FixStyles = Readonly<Record<string, FixStyle>>;
