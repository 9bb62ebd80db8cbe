/** A frame as a file has it, made ready to draw. */
import { LamellaError } from '../errors.js';
import { type Cell, cellOfBox, pointInCell, reciprocalEdges } from '../formats/cell.js';
import type { RawFrame } from '../formats/raw-frame.js';
import { AXES, AXIS_NAMES, triple } from '../kernel/vector.js';
import { dotProduct } from '../system/box.js';
import { placeAmong, vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import { addMagnitude, type BeadSource, bondRows, type LazyColumns } from './bead-picture.js';

export function beadsOfFrame(frame: RawFrame, data: DataLink | undefined): BeadSource {
  const { count, columns: known, titled = new Map<string, Float64Array>() } = frame;
  if (!known.x || !known.y) throw new LamellaError('the frames lack positions', 'Dump the columns x, y and z.');
  const positions = new Float32Array(3 * count);
  for (const axis of AXES) interleave(known[AXIS_NAMES[axis]] ?? new Float64Array(0), positions, axis);
  const columns: LazyColumns = new Map();
  const fields = Object.entries(known).filter(([, values]) => ![...titled.values()].includes(values));
  // Scaled positions have been turned into lengths, so they go by the plain names.
  for (const [title, values] of [...fields, ...titled])
    if (values && title !== 'type')
      columns.set(frame.scaled ? title.replace(/^([xyz])s(u?)$/, '$1$2') : title, () => values);
  const [system, linked] = [data?.system, data?.linkTo(frame)];
  const molecules = titled.get('mol') ?? linked?.molecules;
  if (molecules?.some((molecule) => molecule !== 0)) columns.set('mol', () => molecules);
  for (const letter of ['v', 'f']) addMagnitude(columns, letter);
  const box = frame.box ?? system?.box;
  return {
    ...{ positions, columns, molecules, step: frame.step },
    cell: !box
      ? cellAround(positions)
      : frame.cornerless && !system
        ? placedOver(cellOfBox(box), positions)
        : cellOfBox(box),
    types: known.type ? new Int32Array(known.type) : (linked?.types ?? new Int32Array(count).fill(1)),
    typeNames: [...(frame.typeNames ?? []), ...(system?.labels.atom.entries() ?? [])],
    bonds: linked?.bonds ?? new Uint32Array(0),
  };
}

function interleave(values: Float64Array, positions: Float32Array, axis: number): void {
  for (let row = 0; row < values.length; row++) positions[3 * row + axis] = values[row];
}

type Linked = Pick<BeadSource, 'types' | 'bonds'> & { readonly molecules: Int32Array };

/** What a run's data file says of the rows of its frames. That is worked out again only if their ids change. */
export class DataLink {
  private last: { readonly key: Float64Array; readonly linked: Linked } | undefined;

  constructor(readonly system: System) {}

  linkTo(frame: RawFrame): Linked {
    const key = frame.columns.id ?? Float64Array.of(-frame.count);
    if (!this.last || !areEqual(key, this.last.key)) this.last = { key, linked: linkedRows(this.system, frame) };
    return this.last.linked;
  }
}

function areEqual(first: Float64Array, second: Float64Array): boolean {
  for (let at = 0; at < first.length; at++) if (first[at] !== second[at]) return false;
  return first.length === second.length;
}

function linkedRows(system: System, { count, columns: { id } }: RawFrame): Linked {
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

const SAMPLES = 1000;

/** Programs put either the corner of a box or its middle at zero. If neither suits the beads, it is centred on them. */
function placedOver(cell: Cell, positions: Float32Array): Cell {
  const [count, reciprocal] = [positions.length / 3, reciprocalEdges(cell)];
  const samples = Array.from({ length: Math.min(SAMPLES, count) }, (_, sample) =>
    vectorAt(positions, Math.floor((sample * count) / Math.min(SAMPLES, count))),
  );
  const starts = triple((edge) => {
    const fractions = samples.map((point) => dotProduct(reciprocal[edge], point));
    const holds = (start: number): number => fractions.filter((each) => each >= start && each <= start + 1).length;
    const candidates = [0, -0.5, (Math.min(...fractions) + Math.max(...fractions) - 1) / 2];
    return candidates.find((start) => holds(start) >= 0.95 * Math.max(...candidates.map(holds))) ?? 0;
  });
  return { ...cell, origin: pointInCell({ ...cell, origin: [0, 0, 0] }, starts) };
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
