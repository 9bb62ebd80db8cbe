import type { StoredFrame } from '../engine/stored-frame.js';
import { LamellaError, type SourceLocation, warnOnConsole } from '../errors.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import type { Box, Point } from '../system/box.js';
import type { System } from '../system/system.js';
import { parseInteger, parseReal } from './numbers.js';
import { fileLines, withPlainPunctuation } from './text.js';

export interface ReadTrajectoryOptions {
  /** Whether to read velocities: by default, if the file has them. */
  readonly velocities?: boolean;
  /** Whether to take the box from the file. It is taken by default. */
  readonly box?: boolean;
  onWarning?(message: string): void;
}

/** Endings of the names of position columns, best first. */
const POSITION_KINDS = ['', 'u', 's', 'su'];

class EndOfFile extends Error {}

/** The words of a file, line by line. */
class Lines {
  location: SourceLocation;
  private readonly lines: Generator<string, boolean>;
  private ahead: IteratorResult<string, boolean>;

  constructor(file: string) {
    this.location = { file, line: 0 };
    this.lines = fileLines(file);
    this.ahead = this.lines.next();
  }

  get done(): boolean {
    while (!this.ahead.done && !this.ahead.value.trim()) this.advance();
    return this.ahead.done === true;
  }

  private advance(): string {
    const text = String(this.ahead.value);
    this.location = { file: this.location.file, line: this.location.line + 1, text };
    this.ahead = this.lines.next();
    return text;
  }

  next(): string[] {
    if (this.done) throw new EndOfFile();
    const text = this.advance();
    // A last line without its end may have lost digits.
    if (this.ahead.value === false) throw new EndOfFile();
    return withPlainPunctuation(text).trim().split(/\s+/);
  }

  /** Reads the line "ITEM: NAME ...", and returns the rest of it. */
  item(name: string, words = this.next()): string[] {
    const expected = ['ITEM:', ...name.split(' ')];
    if (expected.every((word, place) => words[place] === word)) return words.slice(expected.length);
    throw new LamellaError(
      `"ITEM: ${name}" should come here`,
      'Check that this is a text dump in the atom or custom style.',
    );
  }

  close(): void {
    this.lines.return(true);
  }
}

/** The frames of a LAMMPS text dump that holds every particle of a system, read one at a time. */
export function* readTrajectory(
  path: string,
  system: System,
  options: ReadTrajectoryOptions = {},
): Generator<StoredFrame> {
  const lines = new Lines(path);
  let frames = 0;
  try {
    for (; !lines.done; frames++) yield readFrame(lines, system, options);
  } catch (error) {
    if (!(error instanceof EndOfFile)) throw error instanceof LamellaError ? error.at(lines.location) : error;
    if (frames === 0) {
      throw new LamellaError(
        'the file ends within its first frame',
        'If it was not cut short, end its last line.',
        lines.location,
      );
    }
    // A run that was killed leaves its last frame unfinished.
    (options.onWarning ?? warnOnConsole)(
      `the last frame of "${path}" is cut short or lacks its last line end, and was left out`,
    );
  } finally {
    lines.close();
  }
}

function readFrame(lines: Lines, system: System, options: ReadTrajectoryOptions): StoredFrame {
  const { particles } = system;
  let title = lines.next();
  while (title[1] === 'UNITS' || title[1] === 'TIME') [, title] = [lines.next(), lines.next()];
  lines.item('TIMESTEP', title);
  const step = parseInteger('the step', lines.next()[0]);
  lines.item('NUMBER OF ATOMS');
  const count = parseInteger('the number of atoms', lines.next()[0]);
  if (count !== particles.count) {
    throw new LamellaError(
      `the frame has ${count} particles, and the system has ${particles.count}`,
      'Forces need every particle, solvent included: use a dump of the group "all", and the data file of the same run.',
    );
  }
  const box = readBox(lines, system.box);
  return { step, box: options.box === false ? system.box : box, ...readParticles(lines, system, box, options) };
}

function readBox(lines: Lines, own: Box): Box {
  const words = lines.item('BOX BOUNDS');
  const [tilted, faces] = [words[0] === 'xy', words.filter((word) => /^[pfsm]{2}$/.test(word))];
  if (words[0] === 'abc')
    throw new LamellaError('the box is a general triclinic one', 'Write the dump without triclinic/general.');
  const differing = own.axes.find((axis) => faces[axis] && (faces[axis] === 'pp') !== own.isPeriodic(axis));
  if (differing !== undefined) {
    throw new LamellaError(
      `the ${AXIS_NAMES[differing]} boundary is "${faces[differing]}" here, and not in the system`,
      'Use the same boundary command.',
    );
  }
  const rows = triple(() => {
    const row = lines.next();
    return triple((place) => (place < 2 || tilted ? parseReal('a bound of the box', row[place] ?? '') : 0));
  });
  const [xy, xz, yz] = rows.map((row) => row[2]);
  // The bounds are those of an upright box around the tilted one.
  const overhangs = (pick: (...values: number[]) => number): Point => [pick(0, xy, xz, xy + xz), pick(0, yz), 0];
  const [lo, hi] = [Math.min, Math.max].map((pick, end) => triple((axis) => rows[axis][end] - overhangs(pick)[axis]));
  return own.resized({ lo, hi, tilt: tilted ? [xy, xz, yz] : undefined });
}

function readParticles(
  lines: Lines,
  { particles }: System,
  box: Box,
  options: ReadTrajectoryOptions,
): Omit<StoredFrame, 'step' | 'box'> {
  const columns = lines.item('ATOMS');
  const find = (prefix: string, suffix = ''): number[] | undefined => {
    const places = box.axes.map((axis) => columns.indexOf(prefix + AXIS_NAMES[axis] + suffix));
    return places.includes(-1) ? undefined : places;
  };
  const kind = POSITION_KINDS.find((suffix) => find('', suffix)) ?? '';
  const [idAt, typeAt, positionAt] = [columns.indexOf('id'), columns.indexOf('type'), find('', kind)];
  const [velocityAt, imageAt] = [
    options.velocities === false ? undefined : find('v'),
    kind.endsWith('u') ? undefined : find('i'),
  ];
  if (idAt < 0 || !positionAt)
    throw new LamellaError('the dump lacks ids or positions', 'Use one with the columns id x y z.');

  const [positions, images] = [new Float64Array(3 * particles.count), new Int32Array(3 * particles.count)];
  const [velocities, seen] = [velocityAt && new Float64Array(3 * particles.count), new Uint8Array(particles.count)];
  for (let row = 0; row < particles.count; row++) {
    const words = lines.next();
    if (words.length !== columns.length)
      throw new LamellaError(`the line has ${words.length} columns`, `Give ${columns.length}: ${columns.join(' ')}.`);
    const vector = (places: readonly number[]): Point =>
      triple((axis) => (axis < places.length ? parseReal(columns[places[axis]], words[places[axis]]) : 0));
    const index = particles.indexOf(parseInteger('the id', words[idAt]));
    const fault =
      index < 0
        ? 'is not in the system'
        : seen[index]++
          ? 'is in the frame twice'
          : typeAt >= 0 && Number(words[typeAt]) !== particles.types[index]
            ? 'has another type in the system'
            : undefined;
    if (fault) throw new LamellaError(`particle ${words[idAt]} ${fault}`, 'Use the data file of the same run.');
    const position = kind.startsWith('s') ? box.unwrap(box.lo, vector(positionAt)) : vector(positionAt);
    positions.set(position.slice(0, box.dimension), 3 * index);
    if (velocityAt) velocities?.set(vector(velocityAt), 3 * index);
    if (imageAt) images.set(vector(imageAt), 3 * index);
  }
  return { positions, velocities, images };
}
