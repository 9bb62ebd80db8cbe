import type { Frame, Observer, RunSpan } from '../engine/contracts.js';
import { checkInteger, LamellaError } from '../errors.js';
import { currentHost, type OutputFile } from '../host/host.js';
import { AXES } from '../kernel/vector.js';
import type { Box, Face } from '../system/box.js';
import type { System } from '../system/system.js';
import { computedColumn, type DumpColumn, type DumpSource, dumpColumn } from './dump-columns.js';
import { type ColumnFormats, columnFormatters, type Formatter, formatter } from './printf.js';
import { writeLines } from './text.js';

/** A column of one's own: a number for each particle, in order of id. */
export interface ComputedColumn {
  readonly name: string;
  values(frame: Frame): Promise<ArrayLike<number>>;
}

export interface TrajectoryOptions {
  /** A frame is written on each multiple of this step. */
  readonly every: number;
  /** LAMMPS's text dump, by default. */
  readonly layout?: 'lammps' | 'xyz';
  /** Named as in LAMMPS's "dump custom". The default is id, type, x, y, z. */
  readonly columns?: readonly (string | ComputedColumn)[];
  readonly group?: string;
  /** A name for each type. The default is its number. */
  readonly elements?: readonly string[];
  readonly formats?: ColumnFormats;
  readonly append?: boolean;
  /** No frame is written before this step. */
  readonly from?: number;
  /** Whether to write the first step that is seen, multiple or not. */
  readonly first?: boolean;
  /** The least number of digits that replace a * in the file name. */
  readonly pad?: number;
}

const FACE_LETTERS: Record<Face, string> = { periodic: 'p', fixed: 'f', shrink: 's', shrinkWithMinimum: 'm' };
const DEFAULT_FORMATS = { int: '%d', float: '%g', text: '%s' };
const formatBound = formatter('%.16e');

interface Settings extends Required<Omit<TrajectoryOptions, 'formats'>> {
  readonly readers: readonly DumpColumn[];
  readonly formatters: readonly Formatter[];
}

/** Writes frames as text, in order of id. A * in the name gives each frame a file of its own, named by its step. */
export class Trajectory implements Observer {
  private options: TrajectoryOptions;
  private settings: Settings;
  private file: OutputFile | undefined;
  private lastWritten: number | undefined;

  constructor(
    private readonly system: System,
    readonly path: string,
    options: TrajectoryOptions,
  ) {
    const otherFormat = /\.(gz|zst|bin|dcd|xtc)$/.exec(path);
    if (otherFormat) {
      throw new LamellaError(`"${path}" would hold plain text`, `Use a name that does not end in ${otherFormat[0]}.`);
    }
    this.options = options;
    this.settings = this.resolve(options);
  }

  /** Changes the options for the frames still to come. */
  modify(changes: Partial<TrajectoryOptions>): void {
    const options = { ...this.options, ...changes };
    this.settings = this.resolve(options);
    this.options = options;
  }

  private resolve(options: TrajectoryOptions): Settings {
    const { system } = this;
    const { layout = 'lammps', group = 'all', append = false, from = 0, first = false, pad = 0 } = options;
    const columns = options.columns ?? (layout === 'xyz' ? ['element', 'x', 'y', 'z'] : ['id', 'type', 'x', 'y', 'z']);
    const elements = options.elements ?? system.masses.map((_, row) => String(row + 1));
    if (elements.length !== system.typeCount || elements.some((name) => !/^\S+$/.test(name))) {
      throw new LamellaError(
        `the elements are "${elements.join(' ')}"`,
        `Give one word for each of the ${system.typeCount} types.`,
      );
    }
    system.groups.bit(group);
    const readers = columns.map((column, place) =>
      typeof column === 'string' ? dumpColumn(column) : computedColumn(place),
    );
    const formatters = columnFormatters(
      readers.map(({ kind }) => kind),
      options.formats ?? {},
      DEFAULT_FORMATS,
    );
    const every = checkInteger('the interval between frames', options.every, 1);
    return { every, layout, columns, group, elements, append, from, first, pad, readers, formatters };
  }

  nextStep(step: number, run: RunSpan): number {
    const { every, from, first } = this.settings;
    if (first && this.lastWritten === undefined && step === run.firstStep && step >= from) return step;
    return every * Math.ceil(Math.max(from, step === this.lastWritten ? step + 1 : step) / every);
  }

  async observe(frame: Frame): Promise<void> {
    const { elements, append, pad, columns } = this.settings;
    const computed = await Promise.all(
      columns.map((column) => (typeof column === 'string' ? [] : column.values(frame))),
    );
    const source = { ...(await frame.snapshot()), system: this.system, elements, computed };
    const name = this.path.replace('*', String(frame.step).padStart(pad, '0'));
    this.file ??= currentHost().createFile(name, append ? 'append' : 'truncate');
    writeLines(this.file, this.lines(source));
    this.lastWritten = frame.step;
    if (name !== this.path) this.close();
  }

  private *lines(source: DumpSource): Generator<string> {
    const { layout, columns, group, readers, formatters } = this.settings;
    const members = this.system.groups.indices(group);
    if (layout === 'xyz') yield* [String(members.length), `Atoms. Timestep: ${source.step}`];
    else {
      yield* ['ITEM: TIMESTEP', String(source.step), 'ITEM: NUMBER OF ATOMS', String(members.length)];
      yield* boxLines(source.box);
      yield `ITEM: ATOMS ${columns.map((column) => (typeof column === 'string' ? column : column.name)).join(' ')}`;
    }
    for (const index of members)
      yield readers.map(({ value }, place) => formatters[place](value(source, index))).join(' ');
  }

  /** Each frame is on disk once it is written, so this only releases the file. Later frames are appended. */
  close(): void {
    if (!this.file) return;
    this.file.close();
    this.file = undefined;
    if (!this.path.includes('*')) this.modify({ append: true });
  }
}

function* boxLines(box: Box): Generator<string> {
  const faces = box.boundaries.map((pair) => pair.map((face) => FACE_LETTERS[face]).join(''));
  const { lo, hi } = box.bounds;
  yield `ITEM: BOX BOUNDS ${box.triclinic ? 'xy xz yz ' : ''}${faces.join(' ')}`;
  for (const axis of AXES)
    yield [lo[axis], hi[axis], ...(box.triclinic ? [box.tilt[axis]] : [])].map(formatBound).join(' ');
}
