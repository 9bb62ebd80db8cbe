import type { StoredFrame } from '../engine/stored-frame.js';
import { LamellaError, warnOnConsole } from '../errors.js';
import { currentHost, type Hdf5 } from '../host/host.js';
import { AXIS_NAMES } from '../kernel/vector.js';
import type { System } from '../system/system.js';
import { isDcd, readDcd } from './dcd.js';
import { readTextFrames } from './dump-reader.js';
import { CutShort, unpacked } from './gzip.js';
import { isHdf5, readH5md } from './h5md-reader.js';
import type { Field, FrameRequest, RawFrame } from './raw-frame.js';
import type { TrajectoryLayout } from './trajectory-options.js';

export interface ReadTrajectoryOptions {
  /** By default it is told from the content. */
  readonly layout?: TrajectoryLayout;
  /** Whether to read velocities: by default, if the file has them. */
  readonly velocities?: boolean;
  /** Whether to take the box from the file, if it has one. It is taken by default. */
  readonly box?: boolean;
  /** Whether positions are fractions of the box, and whether they were wrapped, where the file does not say. */
  readonly scaled?: boolean;
  readonly wrapped?: boolean;
  /** Lets frames with ids leave out the particles at other indices, which then lie at the origin. */
  needed?(index: number): boolean;
  /** @internal */
  readonly titles?: Partial<Record<Field, string>>;
  /** @internal Whether charges must be the system's, as types must. */
  readonly charges?: boolean;
  onWarning?(message: string): void;
}

/** The frames of a text dump, XYZ or DCD file that holds every particle of a system, read one at a time. */
export function readTrajectory(
  path: string,
  system: System,
  options: ReadTrajectoryOptions = {},
): Generator<StoredFrame> {
  return storedFrames(path, system, options, undefined);
}

/** The same for any file, H5MD included, whose library has to be loaded first. */
export async function openTrajectory(
  path: string,
  system: System,
  options: ReadTrajectoryOptions = {},
): Promise<Generator<StoredFrame>> {
  return storedFrames(path, system, options, await libraryFor(path, options));
}

/** @internal */
export const libraryFor = async (path: string, { layout }: ReadTrajectoryOptions): Promise<Hdf5 | undefined> =>
  (layout ?? layoutOf(path)) === 'h5md' ? currentHost().hdf5() : undefined;

function layoutOf(path: string): TrajectoryLayout {
  const host = currentHost();
  // A pipe can be read only once.
  if (!host.fileSize(path)) return (['xyz', 'dcd'] as const).find((name) => path.includes(`.${name}`)) ?? 'lammps';
  const [start = new Uint8Array(0)] = unpacked(host.readBlocks(path), path);
  if (isHdf5(start)) return 'h5md';
  if (isDcd(start)) return 'dcd';
  const ascii = String.fromCharCode(...start.subarray(0, 400).filter((byte) => byte > 0 && byte < 128));
  return /^\s*\d+\s/.test(ascii) && !ascii.includes('ITEM:') ? 'xyz' : 'lammps';
}

/** @internal Positions are lengths, and have image flags only if they were wrapped. */
export function* rawFrames(
  source: Omit<FrameRequest, 'titles' | 'warn'>,
  options: ReadTrajectoryOptions,
  hdf5: Hdf5 | undefined,
): Generator<RawFrame> {
  const { path, system } = source;
  const { layout = layoutOf(path), titles, onWarning: warn = warnOnConsole } = options;
  const request = { ...source, titles, warn };
  const read = (): Iterable<RawFrame> => {
    if (layout !== 'h5md') return layout === 'dcd' ? readDcd(request) : readTextFrames(layout, request);
    if (hdf5) return readH5md(hdf5, request);
    throw new LamellaError(`"${path}" is an H5MD file`, 'Read it with openTrajectory.');
  };
  let frames = 0;
  try {
    for (const frame of read()) {
      if (frames++ === 0 && !frame.box && options.box !== false) warn(`"${path}" has no box, so the system's is kept`);
      yield inLengths(frame, system, options);
    }
  } catch (error) {
    if (!(error instanceof CutShort)) throw error;
    if (frames === 0) {
      throw new LamellaError(
        `"${path}" ends within its first frame`,
        'If it is text and was not cut short, end its last line.',
      );
    }
    // A run that was killed leaves its last frame unfinished.
    warn(`the last frame of "${path}" is cut short or lacks its last line end, and was left out`);
  }
}

function inLengths(frame: RawFrame, system: System, options: ReadTrajectoryOptions): RawFrame {
  const { scaled = options.scaled ?? false, wrapped = options.wrapped ?? true, columns } = frame;
  const { lo, matrix, axes } = frame.box ?? system.box;
  if (!wrapped) columns.ix = columns.iy = columns.iz = undefined;
  // An edge leans only along earlier axes, so the fractions that are still needed have not been written over.
  for (const axis of scaled ? axes : []) {
    const values = columns[AXIS_NAMES[axis]];
    if (!values) continue;
    for (let row = 0; row < values.length; row++) values[row] = lo[axis] + matrix[axis][axis] * values[row];
    for (const edge of axes.filter((other) => other > axis && matrix[axis][other] !== 0)) {
      const fractions = neededColumn(frame, AXIS_NAMES[edge]);
      for (let row = 0; row < values.length; row++) values[row] += matrix[axis][edge] * fractions[row];
    }
  }
  return { ...frame, wrapped, box: options.box === false ? undefined : frame.box };
}

/** @internal */
export function neededColumn(frame: RawFrame, field: Field): Float64Array {
  const values = frame.columns[field];
  if (values) return values;
  throw new LamellaError(
    `the frame of step ${frame.step} lacks the field ${field}`,
    'Use a file that has it, or name its column with "label".',
    frame.locate?.(),
  );
}

function* storedFrames(
  path: string,
  system: System,
  options: ReadTrajectoryOptions,
  hdf5: Hdf5 | undefined,
): Generator<StoredFrame> {
  const { particles } = system;
  const checkCount = (count: number, mayLack = options.needed !== undefined): void => {
    if (count === particles.count || (mayLack && count < particles.count)) return;
    throw new LamellaError(
      `the frame has ${count} particles, and the system has ${particles.count}`,
      'Forces need every particle, solvent included: use a dump of the group "all", and the data file of the same run.',
    );
  };
  for (const frame of rawFrames({ path, system, checkCount }, options, hdf5)) {
    if (!frame.columns.id) checkCount(frame.count, false);
    const [indices, { axes }] = [indicesOf(frame, system, options), system.box];
    const vectors = <T extends Float64Array | Int32Array>(prefix: '' | 'v' | 'i', into: T): T => {
      for (const axis of axes) {
        const values = neededColumn(frame, `${prefix}${AXIS_NAMES[axis]}`);
        for (let row = 0; row < values.length; row++) into[3 * indices[row] + axis] = values[row];
      }
      return into;
    };
    const has = (prefix: 'v' | 'i'): boolean => axes.every((axis) => frame.columns[`${prefix}${AXIS_NAMES[axis]}`]);
    const size = 3 * particles.count;
    yield {
      step: frame.step,
      box: frame.box ?? system.box,
      positions: vectors('', new Float64Array(size)),
      velocities: has('v') && options.velocities !== false ? vectors('v', new Float64Array(size)) : undefined,
      images: has('i') ? vectors('i', new Int32Array(size)) : new Int32Array(size),
    };
  }
}

/** Where the particle of each row is in the system. */
function indicesOf(frame: RawFrame, { particles }: System, options: ReadTrajectoryOptions): Int32Array {
  const { id: ids = particles.ids, type: types } = frame.columns;
  const [seen, charges] = [new Uint8Array(particles.count), options.charges ? neededColumn(frame, 'q') : undefined];
  const indices = new Int32Array(frame.count).map((_, row) => {
    const index = particles.indexOf(ids[row]);
    const refuse = (fault: string): never => {
      throw new LamellaError(
        `particle ${ids[row]} ${fault}`,
        'Use the data file of the same run.',
        frame.locate?.(row),
      );
    };
    if (index < 0) refuse('is not in the system');
    if (seen[index]++) refuse('is in the frame twice');
    if (types && types[row] !== particles.types[index]) refuse('has another type in the system');
    // A dump has six digits by default.
    if (charges && Math.abs(charges[row] - particles.charges[index]) > 1e-5 * Math.abs(charges[row]))
      refuse('has another charge in the system');
    return index;
  });
  const missing = seen.findIndex((count, index) => count === 0 && options.needed?.(index) === true);
  if (missing < 0) return indices;
  throw new LamellaError(
    `the frame of step ${frame.step} lacks particle ${particles.ids[missing]}`,
    'Dump a group that holds it.',
    frame.locate?.(),
  );
}
