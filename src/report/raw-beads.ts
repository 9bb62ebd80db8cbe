/** A frame as a file has it, made ready to draw. */
import { LamellaError } from '../errors.js';
import { type Cell, cellOfBox } from '../formats/cell.js';
import type { RawFrame } from '../formats/raw-frame.js';
import { AXES, AXIS_NAMES, triple } from '../kernel/vector.js';
import { placeAmong } from '../system/particles.js';
import type { System } from '../system/system.js';
import { addMagnitude, type BeadSource, bondRows, type LazyColumns } from './bead-picture.js';

/** `system` is that of the run's data file, if there is one. */
export function beadsOfFrame(frame: RawFrame, system: System | undefined): BeadSource {
  const { count, columns: known, titled = new Map<string, Float64Array>() } = frame;
  if (!known.x || !known.y) throw new LamellaError('the frames lack positions', 'Dump the columns x, y and z.');
  const positions = new Float32Array(3 * count);
  for (const axis of AXES) {
    const values = known[AXIS_NAMES[axis]];
    for (let row = 0; values && row < count; row++) positions[3 * row + axis] = values[row];
  }
  const columns: LazyColumns = new Map();
  const fields = Object.entries(known).filter(([, values]) => ![...titled.values()].includes(values));
  // Scaled positions have been turned into lengths, so they go by the plain names.
  for (const [title, values] of [...fields, ...titled])
    if (values && title !== 'type')
      columns.set(frame.scaled ? title.replace(/^([xyz])s(u?)$/, '$1$2') : title, () => values);
  const linked = system && linkTo(system, frame);
  const molecules = titled.get('mol') ?? linked?.molecules;
  if (molecules?.some((molecule) => molecule !== 0)) columns.set('mol', () => molecules);
  for (const letter of ['v', 'f']) addMagnitude(columns, letter);
  const box = frame.box ?? system?.box;
  return {
    ...{ positions, columns, molecules, step: frame.step },
    cell: box ? cellOfBox(box) : cellAround(positions),
    types: known.type ? new Int32Array(known.type) : (linked?.types ?? new Int32Array(count).fill(1)),
    typeNames: [...(frame.typeNames ?? []), ...(system?.labels.atom.entries() ?? [])],
    bonds: linked?.bonds ?? new Uint32Array(0),
  };
}

function linkTo(
  system: System,
  { count, columns: { id } }: RawFrame,
): Pick<BeadSource, 'types' | 'bonds'> & { molecules: Int32Array } {
  const { ids, types, molecules } = system.particles;
  if (!id && count !== ids.length) {
    throw new LamellaError(
      `the frame has ${count} particles and no ids, and the data file has ${ids.length}`,
      'Use the data file of the same run, or none.',
    );
  }
  const indices = new Int32Array(count).map((_, row) => (id ? placeAmong(ids, id[row]) : row));
  const rows = new Int32Array(ids.length).fill(-1);
  for (let row = 0; row < count; row++) if (indices[row] >= 0) rows[indices[row]] = row;
  return {
    types: indices.map((index) => types[index] ?? 0),
    molecules: indices.map((index) => molecules[index] ?? 0),
    bonds: bondRows(system, (member) => rows[placeAmong(ids, member)]),
  };
}

function cellAround(positions: Float32Array): Cell {
  const [lo, hi] = [triple(() => Infinity), triple(() => -Infinity)];
  for (let at = 0; at < positions.length; at++) {
    if (positions[at] < lo[at % 3]) lo[at % 3] = positions[at];
    if (positions[at] > hi[at % 3]) hi[at % 3] = positions[at];
  }
  const margin = Math.max(0, ...AXES.map((axis) => hi[axis] - lo[axis])) / 50 || 0.5;
  const [origin, end] = [triple((axis) => Math.min(lo[axis], hi[axis])), hi].map((corner) =>
    triple((axis) => (Number.isFinite(corner[axis]) ? corner[axis] : 0)),
  );
  return {
    origin: triple((axis) => origin[axis] - margin),
    edges: triple((edge) => triple((axis) => (axis === edge ? end[axis] - origin[axis] + 2 * margin : 0))),
    periodic: [false, false, false],
  };
}
