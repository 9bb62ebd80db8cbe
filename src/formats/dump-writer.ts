/** LAMMPS's text dump, and XYZ. */
import type { Frame } from '../engine/contracts.js';
import { checkInteger, LamellaError } from '../errors.js';
import type { OutputFile } from '../host/host.js';
import { AXES } from '../kernel/vector.js';
import type { Box, Face } from '../system/box.js';
import type { System } from '../system/system.js';
import { type DumpColumn, dumpColumn } from './dump-columns.js';
import { formatNumber, formatter, parseFormat, spacedFormats } from './printf.js';
import { TextBuffer } from './text-buffer.js';
import type { FrameWriter, TrajectoryOptions } from './trajectory-options.js';

const FACE_LETTERS: Record<Face, string> = { periodic: 'p', fixed: 'f', shrink: 's', shrinkWithMinimum: 'm' };
const DEFAULT_FORMATS = { int: '%d', float: '%g', text: '%s' };
const formatBound = formatter('%.16e');

/** The columns that the options ask for, checked. */
export function tableOf(options: TrajectoryOptions, system: System): (DumpColumn & { readonly format: string })[] {
  const { layout, elements, sortBy, formats = {} } = options;
  const names = options.columns ?? (layout === 'xyz' ? ['element', 'x', 'y', 'z'] : ['id', 'type', 'x', 'y', 'z']);
  if (elements && (elements.length !== system.typeCount || elements.some((name) => !/^\S+$/.test(name)))) {
    throw new LamellaError(
      `the elements are "${elements.join(' ')}"`,
      `Give one word for each of the ${system.typeCount} types.`,
    );
  }
  if (sortBy !== undefined) checkInteger('the column to sort by', Math.abs(sortBy), 1, names.length);
  const columns = names.map(dumpColumn);
  const spaced = spacedFormats(
    columns.map(({ kind }) => kind),
    formats,
    DEFAULT_FORMATS,
  );
  for (const format of spaced) parseFormat(format);
  return columns.map((column, place) => ({ ...column, format: spaced[place] }));
}

export class TextWriter implements FrameWriter {
  private readonly buffer: TextBuffer;
  private unitsWritten = false;

  constructor(private readonly file: OutputFile) {
    this.buffer = new TextBuffer(file);
  }

  async write(frame: Frame, particles: Int32Array, options: TrajectoryOptions): Promise<void> {
    const { buffer } = this;
    const { sortBy, header = true } = options;
    const table = tableOf(options, frame.system);
    const values = await Promise.all(table.map((column) => column.values(frame)));
    const members = options.entries ? Int32Array.from(values[0], (_, row) => row) : particles;
    const uneven = values.findIndex(({ length }) => length !== values[0].length);
    if (options.entries && uneven > 0) {
      throw new LamellaError(
        `${table[0].name} has ${members.length} rows, and ${table[uneven].name} has ${values[uneven].length}`,
        'Dump computes of one kind of term and one group together.',
      );
    }
    const columns = table.map(({ name, kind, format }, place) => ({
      values: values[place],
      ...(kind === 'text' ? { texts: typeNames(name, frame.system, options).map(formatter(format)) } : { format }),
    }));
    if (sortBy) {
      const [keys, sign] = [values[Math.abs(sortBy) - 1], Math.sign(sortBy)];
      members.sort((a, b) => sign * (keys[a] - keys[b]) || a - b);
    }
    const titles = table.map(({ name }, place) => options.titles?.[place + 1] ?? name);
    if (header) for (const line of this.header(frame, members.length, titles, options)) buffer.text(`${line}\n`);
    buffer.table(columns, members);
    buffer.flush();
  }

  private *header(frame: Frame, count: number, titles: string[], options: TrajectoryOptions): Generator<string> {
    const time = options.time && formatNumber('%.16g', frame.time);
    if (options.layout === 'xyz') {
      yield* [String(count), `Atoms. Timestep: ${frame.step}${time ? ` Time: ${time}` : ''}`];
      return;
    }
    if (options.units && !this.unitsWritten) {
      yield* ['ITEM: UNITS', frame.system.units.name];
      this.unitsWritten = true;
    }
    if (time) yield* ['ITEM: TIME', time];
    const { entries = 'ATOMS' } = options;
    yield* ['ITEM: TIMESTEP', String(frame.step), `ITEM: NUMBER OF ${entries}`, String(count)];
    yield* boxLines(frame.box);
    yield `ITEM: ${entries} ${titles.join(' ')}`;
  }

  close(): void {
    this.file.close();
  }
}

function typeNames(column: string, system: System, { elements }: TrajectoryOptions): string[] {
  return system.masses.map((_, row) => {
    const name = column === 'element' ? (elements?.[row] ?? String(row + 1)) : system.labels.atom.labelOf(row + 1);
    if (name !== undefined) return name;
    throw new LamellaError(`type ${row + 1} has no label to dump`, `Put "labelmap atom ${row + 1} NAME" first.`);
  });
}

function* boxLines(box: Box): Generator<string> {
  const faces = box.boundaries.map((pair) => pair.map((face) => FACE_LETTERS[face]).join(''));
  const { lo, hi } = box.bounds;
  yield `ITEM: BOX BOUNDS ${box.triclinic ? 'xy xz yz ' : ''}${faces.join(' ')}`;
  for (const axis of AXES)
    yield [lo[axis], hi[axis], ...(box.triclinic ? [box.tilt[axis]] : [])].map(formatBound).join(' ');
}
