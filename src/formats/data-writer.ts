import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import { vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import { ARITY, BONDED_KINDS } from '../system/topology.js';
import { ATOM_STYLE_NAMES, type AtomStyle, atomLayout, titleOf } from './atom-styles.js';
import { saveLines } from './text.js';

export interface WriteDataOptions {
  /** By default, the simplest that holds all of the system. */
  readonly atomStyle?: AtomStyle;
  readonly title?: string;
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

function* dataLines(system: System, style: AtomStyle, { title, coefficients }: WriteDataOptions): Generator<string> {
  const { box, particles, masses } = system;
  const kinds = BONDED_KINDS.filter((kind) => system.terms(kind).typeCount > 0);
  yield* [(title ?? 'LAMMPS data file written by Lamella').replace(/\s+/g, ' '), ''];
  yield* [`${particles.count} atoms`, `${system.typeCount} atom types`];
  for (const kind of kinds)
    yield* [`${system.terms(kind).count} ${kind}s`, `${system.terms(kind).typeCount} ${kind} types`];
  yield '';
  for (const axis of AXES) yield `${box.lo[axis]} ${box.hi[axis]} ${AXIS_NAMES[axis]}lo ${AXIS_NAMES[axis]}hi`;
  if (box.triclinic) yield `${box.tilt.join(' ')} xy xz yz`;

  if (masses.every((mass) => mass !== undefined))
    yield* section('Masses', masses.length, (row) => `${row + 1} ${masses[row]}`);
  for (const [name, rows] of coefficients ?? []) yield* section(name, rows.length, (row) => rows[row]);
  const { count, ids, positions, images, velocities } = particles;
  const arrays = { id: ids, molecule: particles.molecules, type: particles.types, charge: particles.charges };
  const { columns } = atomLayout(style);
  const cell = (name: (typeof columns)[number], index: number): number =>
    name === 'x' || name === 'y' || name === 'z'
      ? positions[3 * index + 'xyz'.indexOf(name)]
      : name === 'rho'
        ? 0
        : arrays[name][index];
  yield* section(`Atoms # ${style}`, count, (index) =>
    [...columns.map((name) => cell(name, index)), ...vectorAt(images, index)].join(' '),
  );
  yield* section('Velocities', count, (index) => `${ids[index]} ${vectorAt(velocities, index).join(' ')}`);
  for (const kind of kinds) {
    const [{ types, members }, arity] = [system.terms(kind), ARITY[kind]];
    yield* section(
      `${titleOf(kind)}s`,
      types.length,
      (term) => `${term + 1} ${types[term]} ${members.subarray(arity * term, arity * (term + 1)).join(' ')}`,
    );
  }
}

function* section(title: string, rows: number, row: (place: number) => string): Generator<string> {
  if (rows === 0) return;
  yield* ['', title, ''];
  for (let place = 0; place < rows; place++) yield row(place);
}
