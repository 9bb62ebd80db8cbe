import type { Session } from '../session.js';
import type { StylesInForce } from '../styles-in-force.js';
import type { Words } from '../words.js';

/** What a command does, once its words have been read. */
export type Action<T = void> = (session: Session) => T | Promise<T>;

/** An entry of the manual, which is generated from these. */
export interface Documented {
  /** Its arguments, with every keyword. It is also the remedy for a wrong number of them. */
  readonly usage: string;
  readonly summary: string;
  /** Where it differs from LAMMPS on purpose. */
  readonly differs?: string;
}

export interface Command extends Documented {
  readonly styles?: Readonly<Record<string, Documented>>;
  /**
   * Reads all of the words, and touches neither the simulation nor a file. Checking a script stops there, so every
   * style and keyword is read here and not in the action.
   */
  read(words: Words, styles: StylesInForce): Action;
}

export type Commands = Readonly<Record<string, Command>>;
