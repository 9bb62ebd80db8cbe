/** The short sections of a LAMMPS data file, as they are handed to a script. */
import type { SourceLocation } from '../errors.js';

export interface DataLine {
  readonly words: readonly string[];
  readonly location: SourceLocation;
}

export interface DataSection {
  readonly name: string;
  readonly location: SourceLocation;
  /** The comment after the title, which names the style that the section was written for. */
  readonly style: string | undefined;
}
