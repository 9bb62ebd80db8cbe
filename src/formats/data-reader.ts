import { checkInteger, LamellaError, located, warnOnConsole } from '../errors.js';
import { triple } from '../kernel/vector.js';
import type { Box, BoxOptions, Point } from '../system/box.js';
import type { TypeKind } from '../system/labels.js';
import { MAX_ID } from '../system/particles.js';
import { System } from '../system/system.js';
import { BONDED_KINDS, type BondedKind } from '../system/topology.js';
import type { Units } from '../system/units.js';
import { type AtomStyle, titleOf } from './atom-styles.js';
import { TYPE_KINDS } from './data-header.js';
import type { DataLine, DataSection } from './data-outline.js';
import { type DataFile, parseDataFile, type Table } from './data-sections.js';
import { FileTypes } from './data-types.js';
import { parseReal } from './numbers.js';
import { orderOf, renameLast } from './particle-ids.js';
import { locationOfLine } from './rows.js';

/** What a data file does not say about itself. */
export interface ReadDataOptions extends Pick<BoxOptions, 'boundaries' | 'dimension'> {
  /** By default, the style named in the comment after "Atoms". */
  readonly atomStyle?: AtomStyle;
  readonly units?: Units;
  onWarning?(message: string): void;
}

/** @internal How a file is fitted to others. */
export interface DataPlacement {
  /** A system to add to, whose box grows to hold the file's. */
  readonly into?: System;
  readonly idOffset?: number;
  readonly moleculeOffset?: number;
  readonly typeOffsets?: Partial<Record<TypeKind, number>>;
  /** Room in a new system for the types of files to come. */
  readonly extraTypes?: Partial<Record<TypeKind, number>>;
  readonly shift?: Point;
  readonly group?: string;
}

/** Reads the box, masses, type labels, particles and topology of a LAMMPS data file. */
export async function readDataFile(path: string, options: ReadDataOptions = {}): Promise<System> {
  return readDataSections(path, options).system;
}

/** @internal Also returns the rows of the sections with coefficients, which only a script can make sense of. */
export function readDataSections(
  path: string,
  options: ReadDataOptions & DataPlacement,
): { system: System; coefficients: ReadonlyMap<DataSection, readonly DataLine[]> } {
  const warn = options.onWarning ?? warnOnConsole;
  const file = parseDataFile(path, options.atomStyle, warn);
  const system = systemFor(file, options);
  const types = new FileTypes(file, system, options.typeOffsets);
  const loader = new Loader(file, system, types, options);
  loader.setMasses();
  if (loader.addParticles()) warn(`"${path}" has image flags along an axis that is not periodic, which were set to 0`);
  loader.setVelocities();
  for (const kind of BONDED_KINDS) loader.addTerms(kind);
  const sections = [...file.sections.values()].filter(({ holds }) => holds === 'coefficients');
  return { system, coefficients: new Map(sections.map((section) => [section, types.renumbered(section)])) };
}

function systemFor({ header }: DataFile, options: ReadDataOptions & DataPlacement): System {
  const { into, units, extraTypes, shift = [0, 0, 0] } = options;
  if (into) {
    const box = header.box(into.box, shift);
    into.box = located(header.locationOf('xy xz yz'), () => boxAround(into.box, box));
    return into;
  }
  const { location } = header.required('atom types');
  const box = header.box(options, shift);
  const [particleTypes, bondTypes, angleTypes, dihedralTypes, improperTypes] = TYPE_KINDS.map(
    (kind) => header.count(`${kind} types`) + (extraTypes?.[kind] ?? 0),
  );
  return located(
    location,
    () => new System({ box, units, particleTypes, bondTypes, angleTypes, dihedralTypes, improperTypes }),
  );
}

function boxAround(first: Box, second: Box): Box {
  if (first.tilt.some((tilt, place) => tilt !== second.tilt[place])) {
    throw new LamellaError(
      `the tilt is ${second.tilt.join(' ')} in the file, and ${first.tilt.join(' ')} in the box`,
      'Give both the same tilt.',
    );
  }
  return first.resized({
    lo: triple((axis) => Math.min(first.lo[axis], second.lo[axis])),
    hi: triple((axis) => Math.max(first.hi[axis], second.hi[axis])),
  });
}

class Loader {
  private readonly idOffset: number;

  constructor(
    private readonly file: DataFile,
    private readonly system: System,
    private readonly types: FileTypes,
    private readonly placement: DataPlacement,
  ) {
    this.idOffset = placement.idOffset ?? 0;
  }

  setMasses(): void {
    const seen = new Set<number>();
    for (const { words, location } of this.file.sections.get('Masses')?.rows ?? []) {
      located(location, () => {
        // Some tools put the name of the element last, without a #.
        if (words.length < 2 || /^[\d.+-]/.test(words[2] ?? ''))
          throw new LamellaError(`the line has ${words.length} columns`, 'Give 2: type mass.');
        const type = this.types.named('atom', words[0]);
        if (seen.has(type)) throw new LamellaError(`type ${words[0]} has a mass already`, 'List each type once.');
        seen.add(type);
        this.system.setMass(type, parseReal('the mass', words[1]));
      });
    }
  }

  /** Returns whether it cleared any image flag. */
  addParticles(): boolean {
    const { system, types } = this;
    const { moleculeOffset = 0, shift = [0, 0, 0], group } = this.placement;
    const { particles, box } = system;
    const table = this.file.sections.get('Atoms')?.table;
    if (group !== undefined) system.groups.add(group, () => false);
    if (!table) return false;
    const { columns, values } = table;
    const [typeAt, moleculeAt, chargeAt, xAt, imageAt] = ['type', 'molecule', 'charge', 'x', 'ix'].map((name) =>
      columns.indexOf(name),
    );
    const [position, image] = [triple(() => 0), triple(() => 0)];
    const particle = { id: undefined as number | undefined, type: 0, molecule: 0, charge: 0, position, image };
    const [before, periodic] = [particles.count, triple((axis) => box.isPeriodic(axis) && axis < box.dimension)];
    const { order, ids } = this.sortedIds(table);
    const interleaved = ids[0] < (particles.ids.at(-1) ?? 0);
    let cleared = false;
    located(this.file.header.locationOf('atoms'), () => particles.reserve(ids.length));
    this.forEachRow(table, order, (at, place) => {
      if (!interleaved) particle.id = ids[place];
      particle.type = types.numbered('atom', values[at + typeAt]);
      if (moleculeAt >= 0)
        particle.molecule = checkInteger('the molecule id', values[at + moleculeAt] + moleculeOffset, 0, MAX_ID);
      if (chargeAt >= 0) particle.charge = values[at + chargeAt];
      for (let axis = 0; axis < box.dimension; axis++) {
        position[axis] = values[at + xAt + axis] + shift[axis];
        const flag = imageAt < 0 ? 0 : values[at + imageAt + axis];
        image[axis] = periodic[axis] ? flag : 0;
        cleared ||= flag !== image[axis];
      }
      particles.push(isInside(box, position) ? particle : system.fitted(particle));
    });
    if (group !== undefined) system.groups.add(group, (index) => index >= before);
    if (interleaved) renameLast(particles, ids);
    return cleared;
  }

  private sortedIds(table: Table): { order: Int32Array; ids: Int32Array } {
    const [{ values, columns, lines }, { idOffset }, { particles }] = [table, this, this.system];
    const order = orderOf(new Int32Array(lines.length).map((_, row) => values[columns.length * row]));
    const ids = new Int32Array(order.length);
    this.forEachRow(table, order, (at, place) => {
      ids[place] = checkInteger('the id', values[at], 1, MAX_ID - idOffset) + idOffset;
      if (place > 0 && ids[place] === ids[place - 1])
        throw new LamellaError(`the id ${values[at]} is used twice`, 'Give each particle its own id.');
      if (particles.count > 0 && particles.indexOf(ids[place]) >= 0)
        throw new LamellaError(`the id ${ids[place]} is in use already`, 'Use "add append", or a larger offset.');
    });
    return { order, ids };
  }

  setVelocities(): void {
    const table = this.file.sections.get('Velocities')?.table;
    if (!table) return;
    const { particles, box } = this.system;
    const [{ values }, { velocities }, seen] = [table, particles, new Uint8Array(particles.count)];
    this.forEachRow(table, undefined, (at) => {
      const index = particles.indexOf(values[at] + this.idOffset);
      if (index < 0 || seen[index]++) {
        const fault = index < 0 ? 'does not exist' : 'has a velocity already';
        throw new LamellaError(`particle ${values[at]} ${fault}`, 'List each id of the Atoms section once.');
      }
      for (let axis = 0; axis < box.dimension; axis++) velocities[3 * index + axis] = values[at + 1 + axis];
    });
  }

  addTerms(kind: BondedKind): void {
    const table = this.file.sections.get(`${titleOf(kind)}s`)?.table;
    if (!table) return;
    const [{ values }, terms, ids] = [table, this.system.terms(kind), table.columns.slice(2).map(() => 0)];
    this.forEachRow(table, undefined, (at) => {
      for (let place = 0; place < ids.length; place++) ids[place] = values[at + 2 + place] + this.idOffset;
      terms.add(this.types.numbered(kind, values[at + 1]), ids);
    });
  }

  /** `visit` is given where the row starts among the values, and its place in the order. */
  private forEachRow(table: Table, order: Int32Array | undefined, visit: (at: number, place: number) => void): void {
    let row = 0;
    try {
      for (let done = 0; done < table.lines.length; done++) {
        row = order ? order[done] : done;
        visit(table.columns.length * row, done);
      }
    } catch (error) {
      throw error instanceof LamellaError ? error.at(locationOfLine(this.file.path, table.lines[row])) : error;
    }
  }
}

/** The common case, which needs no wrapping. */
function isInside({ lo, inverse, dimension }: Box, position: Point): boolean {
  for (let axis = 0; axis < dimension; axis++) {
    const row = inverse[axis];
    const share = row[0] * (position[0] - lo[0]) + row[1] * (position[1] - lo[1]) + row[2] * (position[2] - lo[2]);
    if (!(share >= 0 && share < 1)) return false;
  }
  return true;
}
