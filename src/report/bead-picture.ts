/** Beads as a page draws them: plain data in single precision, which can be sent to another thread or program. */
import { type Cell, cellOfBox } from '../formats/cell.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import type { Box } from '../system/box.js';
import { type ParticleArrays, placeAmong } from '../system/particles.js';
import type { System } from '../system/system.js';

export interface BeadColumn {
  readonly name: string;
  readonly values: Float32Array;
}

export interface BeadPicture {
  readonly step?: number;
  readonly cell: Cell;
  readonly positions: Float32Array;
  readonly types: Int32Array;
  readonly typeNames: readonly (readonly [type: number, name: string])[];
  /** The type that is most likely the solvent. It is sure if its beads are single, among molecules. */
  readonly solvent?: { readonly type: number; readonly sure: boolean };
  /** Pairs of rows. */
  readonly bonds: Uint32Array;
  /** All that the beads can be coloured by. */
  readonly columnNames: readonly string[];
  /** Those of them that are at hand. */
  readonly columns: readonly BeadColumn[];
}

/** Columns by name, each worked out only if it is wanted. One that a run has yet to measure gives nothing. */
export type LazyColumns = Map<string, () => ArrayLike<number> | undefined>;

export interface BeadSource extends Pick<BeadPicture, 'step' | 'cell' | 'positions' | 'types' | 'typeNames' | 'bonds'> {
  readonly molecules?: ArrayLike<number>;
  readonly columns: LazyColumns;
}

/** A page needs the solvent only with its first picture. */
export function pictureOf(
  { molecules, columns, ...beads }: BeadSource,
  wanted: readonly string[],
  isFirst = true,
): BeadPicture {
  return {
    ...beads,
    solvent: isFirst ? solventOf(beads.types, beads.bonds, molecules) : undefined,
    columnNames: [...columns.keys()],
    columns: wanted.flatMap((name) => {
      const values = columns.get(name)?.();
      return values ? { name, values: new Float32Array(values) } : [];
    }),
  };
}

export function countsByType(types: Int32Array): Map<number, number> {
  const [counts, ofLowTypes] = [new Map<number, number>(), new Int32Array(1024)];
  for (let row = 0; row < types.length; row++) {
    const type = types[row];
    if (type >= 0 && type < ofLowTypes.length) ofLowTypes[type]++;
    else counts.set(type, (counts.get(type) ?? 0) + 1);
  }
  for (const [type, count] of ofLowTypes.entries()) if (count > 0) counts.set(type, count);
  return new Map([...counts].sort(([a], [b]) => a - b));
}

function solventOf(types: Int32Array, bonds: Uint32Array, molecules?: ArrayLike<number>): BeadPicture['solvent'] {
  const inMolecules = new Set<number>();
  for (const row of bonds) inMolecules.add(types[row]);
  if (molecules && bonds.length === 0) {
    const firstRows = new Map<number, number>();
    for (let row = 0; row < types.length; row++) {
      const first = firstRows.get(molecules[row]);
      if (first !== undefined) inMolecules.add(types[first]).add(types[row]);
      else if (molecules[row] !== 0) firstRows.set(molecules[row], row);
    }
  }
  const counts = countsByType(types);
  const [commonest] = [...counts].filter(([type]) => !inMolecules.has(type)).sort(([, a], [, b]) => b - a);
  // Counterions are single too, but few.
  if (!commonest || counts.size === 1 || commonest[1] < types.length / 3) return undefined;
  return { type: commonest[0], sure: inMolecules.size > 0 };
}

/** The bonds whose two beads have a row. `rowOf` gives -1 for one that has none. */
export function bondRows({ bonds: { members } }: System, rowOf: (id: number) => number): Uint32Array {
  const rows = new Uint32Array(members.length);
  let filled = 0;
  for (let at = 0; at < members.length; at += 2) {
    const first = rowOf(members[at]);
    const second = rowOf(members[at + 1]);
    if (first < 0 || second < 0) continue;
    rows[filled++] = first;
    rows[filled++] = second;
  }
  return rows.subarray(0, filled);
}

/** Adds the length of a vector whose components are columns, such as |v| for vx, vy and vz. */
export function addMagnitude(columns: LazyColumns, letter: string): void {
  const parts = AXIS_NAMES.flatMap((axis) => columns.get(letter + axis) ?? []);
  if (parts.length < 2) return;
  columns.set(`|${letter}|`, () => {
    const [x, y, z] = parts.map((part) => part() ?? []);
    return new Float64Array(x.length).map((_, row) => Math.sqrt(x[row] ** 2 + y[row] ** 2 + (z?.[row] ?? 0) ** 2));
  });
}

type State = ParticleArrays & { readonly box: Box; readonly step?: number; readonly forces?: Float64Array };

/** From a snapshot of a run, or else from the system as it stands. */
export function beadsOfSystem(system: System, snapshot?: State): BeadSource {
  const { ids, types, molecules, charges, positions, velocities } = snapshot ?? system.particles;
  const columns: LazyColumns = new Map([['id', () => ids]]);
  const isUsed = (values: Int32Array | Float64Array): boolean => values.some((value) => value !== 0);
  if (isUsed(molecules)) columns.set('mol', () => molecules);
  if (isUsed(charges)) columns.set('q', () => charges);
  for (const [letter, vectors] of Object.entries({ '': positions, v: velocities, f: snapshot?.forces })) {
    if (!vectors || !isUsed(vectors)) continue;
    for (const axis of AXES.slice(0, system.box.dimension))
      columns.set(letter + AXIS_NAMES[axis], () =>
        new Float64Array(ids.length).map((_, row) => vectors[3 * row + axis]),
      );
    if (letter) addMagnitude(columns, letter);
  }
  return {
    step: snapshot?.step,
    cell: cellOfBox((snapshot ?? system).box),
    positions: new Float32Array(positions),
    types: types.slice(),
    typeNames: system.labels.atom.entries(),
    bonds: bondRows(system, (id) => placeAmong(ids, id)),
    molecules,
    columns,
  };
}
