/** Frames for analysis: whatever particles a file holds, with the types that they have in each frame. */
import type { BeadFrame } from '../analysis/beads.js';
import { checkInteger, LamellaError, warnOnConsole } from '../errors.js';
import type { Hdf5 } from '../host/host.js';
import { AXIS_NAMES } from '../kernel/vector.js';
import { Box, type BoxOptions } from '../system/box.js';
import { MAX_ID, MAX_PARTICLES, placeAmong } from '../system/particles.js';
import { System } from '../system/system.js';
import { orderOf } from './particle-ids.js';
import type { RawFrame } from './raw-frame.js';
import { libraryFor, neededColumn, rawFrames } from './trajectory-reader.js';

export interface BeadFrameOptions extends Pick<BoxOptions, 'boundaries' | 'dimension'> {
  /** Gives the ids, types, molecules and box that the file lacks, and the dimension. */
  readonly system?: System;
  /** That the positions were never wrapped, in a file that cannot say so. */
  readonly unwrapped?: boolean;
  onWarning?(message: string): void;
}

/** The frames of a dump, XYZ, DCD or H5MD file, one at a time. Faces are periodic unless the file or the options differ. */
export async function openBeadFrames(path: string, options: BeadFrameOptions = {}): Promise<Generator<BeadFrame>> {
  return beadFrames(path, options, await libraryFor(path, {}));
}

function* beadFrames(path: string, options: BeadFrameOptions, hdf5: Hdf5 | undefined): Generator<BeadFrame> {
  const { system, boundaries, dimension, unwrapped, onWarning = warnOnConsole } = options;
  const standIn = new Box({ lo: [-0.5, -0.5, -0.5], hi: [0.5, 0.5, 0.5], boundaries, dimension });
  const source = {
    path,
    system: system ?? new System({ box: standIn, particleTypes: 1 }),
    takesFaces: !boundaries,
    checkCount: (count: number): void => void checkInteger('the number of particles', count, 0, MAX_PARTICLES),
  };
  let [warned, hadTypes] = [false, false];
  // Bead frames have no charges, so that field carries a dump's molecule ids.
  for (const raw of rawFrames(source, { wrapped: !unwrapped, titles: { q: 'mol' }, onWarning }, hdf5)) {
    const box = raw.box ?? system?.box;
    if (!box) throw new LamellaError(`"${path}" has no box`, 'Give the data file of the run.');
    if (hadTypes && !raw.columns.type && raw.count > 0)
      throw new LamellaError(`the frame of step ${raw.step} lacks types`, 'Write them with every frame.');
    hadTypes ||= raw.columns.type !== undefined && raw.count > 0;
    if (system && !raw.columns.type && !warned) {
      onWarning(`"${path}" has no types, so each bead keeps that of the data file, even if it reacted`);
      warned = true;
    }
    const { ids, rows } = identify(raw, system);
    const vectors = <T extends Float64Array | Int32Array>(prefix: '' | 'i', into: T): T => {
      for (const axis of box.axes) {
        const values = neededColumn(raw, `${prefix}${AXIS_NAMES[axis]}`);
        for (let place = 0; place < rows.length; place++) into[3 * place + axis] = values[rows[place]];
      }
      return into;
    };
    const [positions, images] = [vectors('', new Float64Array(3 * raw.count)), new Int32Array(3 * raw.count)];
    checkPositions(raw, positions, box, system?.box.dimension === 2 ? 2 : dimension);
    const flagged = box.axes.every((axis) => !box.isPeriodic(axis) || raw.columns[`i${AXIS_NAMES[axis]}`]);
    for (const axis of flagged ? box.axes : []) raw.columns[`i${AXIS_NAMES[axis]}`] ??= new Float64Array(raw.count);
    yield {
      ...{ step: raw.step, box, count: raw.count, ids, positions },
      types: typesOf(raw, ids, rows, system),
      molecules: moleculesOf(raw, ids, rows, system),
      images: flagged ? vectors('i', images) : raw.wrapped ? undefined : images,
    };
  }
}

/** The ids in rising order, and the row of each. */
function identify(raw: RawFrame, system: System | undefined): { ids: Int32Array; rows: Int32Array } {
  const { id: given } = raw.columns;
  if (!given) {
    const rows = new Int32Array(raw.count).map((_, row) => row);
    if (!system || system.particles.count === raw.count)
      return { ids: system?.particles.ids ?? rows.map((row) => row + 1), rows };
    throw new LamellaError(
      `the frame has ${raw.count} particles and no ids, and the data file has ${system.particles.count}`,
      'Use the data file of the same run, and a trajectory of the group "all".',
    );
  }
  const listed = new Int32Array(raw.count).map((_, row) => checkInteger('an id', given[row], 0, MAX_ID));
  const rows = orderOf(listed);
  const ids = rows.map((row) => listed[row]);
  const twice = ids.findIndex((id, place) => id === ids[place - 1]);
  if (twice < 0) return { ids, rows };
  throw new LamellaError(`particle ${ids[twice]} is in the frame twice`, 'Check the file.', raw.locate?.(rows[twice]));
}

function typesOf(raw: RawFrame, ids: Int32Array, rows: Int32Array, system: System | undefined): Int32Array {
  const { type: given } = raw.columns;
  return rows.map((row, place) => {
    if (given ? given[row] >= 1 && given[row] <= MAX_ID : !system) return given?.[row] ?? 0;
    const index = system && !given ? placeAmong(system.particles.ids, ids[place]) : -1;
    if (system && index >= 0) return system.particles.types[index];
    throw new LamellaError(
      `particle ${ids[place]} ${given ? `has the type ${given[row]}` : 'is not in the data file'}`,
      given ? 'Number the types from 1.' : 'Use the data file of the same run, or dump the types.',
      raw.locate?.(row),
    );
  });
}

function moleculesOf(raw: RawFrame, ids: Int32Array, rows: Int32Array, system?: System): Int32Array | undefined {
  const { q: given } = raw.columns;
  if (given) return rows.map((row) => given[row]);
  if (!system) return undefined;
  const { ids: known, molecules } = system.particles;
  return ids.map((id, place) => molecules[known[place] === id ? place : placeAmong(known, id)] ?? 0);
}

function checkPositions(raw: RawFrame, positions: Float64Array, box: Box, stated: number | undefined): void {
  const refuse = (fault: string, remedy: string): never => {
    throw new LamellaError(`on step ${raw.step}, ${fault}`, remedy, raw.locate?.());
  };
  if (!positions.every(Number.isFinite)) refuse('a position is not a number', 'Leave out the frames from there on.');
  // Taken for three dimensions, a plane would give wrong densities and a wrong diffusivity.
  if (!stated && box.dimension === 3 && raw.count > 2 && positions.every((value, at) => at % 3 < 2 || value === 0))
    refuse('every z is zero', 'State whether the run had 2 or 3 dimensions.');
}
