import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import type { TypeKind } from '../system/labels.js';
import type { System } from '../system/system.js';
import { ARITY, BONDED_KINDS } from '../system/topology.js';
import { ATOM_STYLE_NAMES, type AtomColumn, type AtomStyle, atomLayout, titleOf } from './atom-styles.js';
import { TYPE_KINDS } from './data-header.js';
import { saveLines } from './text.js';

export interface WriteDataOptions {
  /** By default, the simplest that holds all of the system. */
  readonly atomStyle?: AtomStyle;
  readonly title?: string;
  /** Type labels are listed by default. With `used` they also stand for the types of particles and bonded terms. */
  readonly labels?: 'none' | 'listed' | 'used';
  /** @internal Rows of coefficients, by the title of their section. */
  readonly coefficients?: ReadonlyMap<string, readonly string[]>;
}

/** Writes a LAMMPS data file. Numbers keep every digit, and a file of the same name is replaced only on success. */
export function writeDataFile(path: string, system: System, options: WriteDataOptions = {}): void {
  const { particles } = system;
  const holdsAll = (style: AtomStyle): boolean => {
    const { columns, holds } = atomLayout(style);
    return (
      BONDED_KINDS.every((kind) => holds.includes(kind) || system.terms(kind).typeCount === 0) &&
      (columns.includes('molecule') || particles.molecules.every((molecule) => molecule === 0)) &&
      (columns.includes('charge') || particles.charges.every((charge) => charge === 0))
    );
  };
  const style = options.atomStyle ?? ATOM_STYLE_NAMES.find(holdsAll) ?? 'full';
  if (!holdsAll(style)) {
    throw new LamellaError(`atom style ${style} cannot hold all of this system`, 'Use the style "full".');
  }
  saveLines(path, 'replace', dataLines(system, style, options));
}

/** LAMMPS takes the labels of a kind only if every type has one. */
function completeLabels(system: System, kind: TypeKind): string[] {
  const entries = system.labels[kind].entries();
  return entries.length === system.typeCountOf(kind) ? entries.map(([, label]) => label) : [];
}

function* dataLines(system: System, style: AtomStyle, options: WriteDataOptions): Generator<string> {
  const { title, coefficients, labels = 'listed' } = options;
  const { box, particles, masses } = system;
  const kinds = BONDED_KINDS.filter((kind) => system.terms(kind).typeCount > 0);
  yield* [(title ?? 'LAMMPS data file written by Lamella').replace(/\s+/g, ' '), ''];
  yield* [`${particles.count} atoms`, `${system.typeCount} atom types`];
  for (const kind of kinds)
    yield* [`${system.terms(kind).count} ${kind}s`, `${system.terms(kind).typeCount} ${kind} types`];
  yield '';
  for (const axis of AXES) yield `${box.lo[axis]} ${box.hi[axis]} ${AXIS_NAMES[axis]}lo ${AXIS_NAMES[axis]}hi`;
  if (box.triclinic) yield `${box.tilt.join(' ')} xy xz yz`;

  for (const kind of labels === 'none' ? [] : TYPE_KINDS) {
    const names = completeLabels(system, kind);
    yield* section(`${titleOf(kind)} Type Labels`, names.length, (row) => `${row + 1} ${names[row]}`);
  }
  if (masses.every((mass) => mass !== undefined))
    yield* section('Masses', masses.length, (row) => `${row + 1} ${masses[row]}`);
  for (const [name, rows] of coefficients ?? []) yield* section(name, rows.length, (row) => rows[row]);

  const typeNames = (kind: TypeKind, types: Int32Array): Cell => {
    const names = labels === 'used' ? completeLabels(system, kind) : [];
    return (row) => names[types[row] - 1] ?? types[row];
  };
  const { count, ids, positions, images, velocities } = particles;
  const [x, y, z] = cellsOf(positions, 3);
  const cells: Record<AtomColumn, Cell> = {
    ...{ x, y, z },
    id: (index) => ids[index],
    molecule: (index) => particles.molecules[index],
    type: typeNames('atom', particles.types),
    charge: (index) => particles.charges[index],
    // The pair style works the local density out anew before any force.
    rho: () => 0,
  };
  const columns = atomLayout(style).columns.map((name) => cells[name]);
  yield* section(`Atoms # ${style.split(' ')[0]}`, count, joined([...columns, ...cellsOf(images, 3)]));
  yield* section('Velocities', count, joined([cells.id, ...cellsOf(velocities, 3)]));
  for (const kind of kinds) {
    const { types, members } = system.terms(kind);
    const row = joined([(term) => term + 1, typeNames(kind, types), ...cellsOf(members, ARITY[kind])]);
    yield* section(`${titleOf(kind)}s`, types.length, row);
  }
}

type Cell = (row: number) => number | string;

const cellsOf = (values: ArrayLike<number>, width: number): Cell[] =>
  Array.from({ length: width }, (_, place) => (row) => values[width * row + place]);

const joined =
  ([first, ...rest]: readonly Cell[]) =>
  (row: number): string => {
    let line = `${first(row)}`;
    for (const cell of rest) line += ` ${cell(row)}`;
    return line;
  };

function* section(title: string, rows: number, row: (place: number) => string): Generator<string> {
  if (rows === 0) return;
  yield* ['', title, ''];
  for (let place = 0; place < rows; place++) yield row(place);
}
