import type { Frame } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import type { ComputedColumn } from './dump-columns.js';
import type { ColumnFormats } from './printf.js';

/** `lammps` is LAMMPS's text dump. */
export type TrajectoryLayout = 'lammps' | 'xyz' | 'dcd' | 'h5md';

export type H5mdElement = 'position' | 'image' | 'velocity' | 'force' | 'species' | 'charge';

export interface TrajectoryOptions {
  /**
   * A frame is written on each multiple of this step. A function gives the step of the next frame, and is asked at the
   * start of each run and after each frame.
   */
  readonly every: number | ((frame: Frame) => number | Promise<number>);
  /** By default DCD for a name that ends in .dcd, H5MD for .h5md, and otherwise LAMMPS's text dump. */
  readonly layout?: TrajectoryLayout;
  readonly group?: string;
  /** Narrows the group down, for each frame, by a test of a particle's index. */
  select?(frame: Frame): Promise<(index: number) => boolean>;
  /** Whether to leave out a frame that is due. */
  skip?(frame: Frame): boolean | Promise<boolean>;
  readonly append?: boolean;
  /** No frame is written before this step. */
  readonly from?: number;
  /** Whether to write the first step that is seen, multiple or not. */
  readonly first?: boolean;
  /** The least number of digits that replace a * in the file name. */
  readonly pad?: number;
  /** With a * in the name, older files are removed so that this many remain. */
  readonly maxFiles?: number;

  /** For text: named as in LAMMPS's "dump custom". The default is id, type, x, y, z. */
  readonly columns?: readonly (string | ComputedColumn)[];
  /** Says that rows are not particles, and what the header calls them. All columns are then computed ones. */
  readonly entries?: string;
  /** Other titles for columns, counted from 1. */
  readonly titles?: Readonly<Record<number, string | undefined>>;
  /** The column, counted from 1, that rows are sorted by. They fall if it is negative. The default is by id. */
  readonly sortBy?: number;
  /** A name for each type. The default is its number. */
  readonly elements?: readonly string[];
  readonly formats?: ColumnFormats;
  /** Whether frames have their header, which they do by default, and whether it gives the time and the units. */
  readonly header?: boolean;
  readonly time?: boolean;
  readonly units?: boolean;

  /** For DCD and H5MD: whether positions are as if particles had never been wrapped. */
  readonly unwrap?: boolean;
  readonly h5md?: {
    /** What is written, and on every how many frames; 0 means once. By default, positions and images on each. */
    readonly elements?: Partial<Record<H5mdElement, number>>;
    readonly box?: boolean;
    readonly author?: string;
  };
  onWarning?(message: string): void;
}

/** @internal An open file of one layout. */
export interface FrameWriter {
  /** `members` are the indices of the particles to write. The frame is in the file when this resolves. */
  write(frame: Frame, members: Int32Array, options: TrajectoryOptions): Promise<void>;
  close(): void;
}

/** @internal For the layouts that say only once which particles they hold. */
export const otherParticles = (path: string, step: number): LamellaError =>
  new LamellaError(
    `on step ${step} the particles are not those that "${path}" began with`,
    'DCD and H5MD files hold the same particles in each frame. Start another file, or use a text dump.',
  );

/** @internal */
export const sameNumbers = (first: ArrayLike<number>, second: Int32Array): boolean =>
  first.length === second.length && second.every((value, place) => value === first[place]);
