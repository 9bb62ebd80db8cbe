import { checkInteger, LamellaError, located } from '../errors.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import { Box, type BoxOptions } from '../system/box.js';
import { MAX_ID } from '../system/particles.js';
import { System } from '../system/system.js';
import { ARITY, BONDED_KINDS, type BondedKind } from '../system/topology.js';
import type { Units } from '../system/units.js';
import { ATOM_STYLE_NAMES, ATOM_STYLES, type AtomStyle } from './atom-styles.js';
import { type DataLine, type DataOutline, type DataSection, outlineData } from './data-outline.js';
import { parseInteger, parseReal } from './numbers.js';
import { readText } from './text.js';

/** What a data file does not say about itself. */
export interface ReadDataOptions extends Pick<BoxOptions, 'boundaries' | 'dimension'> {
  /** By default, the style named in the comment after "Atoms". */
  readonly atomStyle?: AtomStyle;
  readonly units?: Units;
  onWarning?(message: string): void;
}

/** Reads the box, masses, particles and topology of a LAMMPS data file. */
export async function readDataFile(path: string, options: ReadDataOptions = {}): Promise<System> {
  return (await readDataSections(path, options)).system;
}

/** @internal Also returns the sections, for the sake of those with coefficients. */
export async function readDataSections(
  path: string,
  options: ReadDataOptions,
): Promise<{ system: System; sections: DataOutline['sections'] }> {
  const warn = options.onWarning ?? ((message: string): void => console.warn(`Warning: ${message}`));
  const outline = outlineData(await readText(path), path, warn);
  const { sections } = outline;
  const system = emptySystem(outline, path, options);
  const forRows = (name: string, read: (words: readonly string[]) => void): void => {
    for (const { words, location } of sections.get(name)?.rows() ?? []) located(location, () => read(words));
  };
  forRows('Masses', massReader(system));
  const atoms = sections.get('Atoms');
  if (atoms) {
    const style = located(atoms.title.location, () => chooseStyle(atoms, options.atomStyle, system));
    readAtoms(system, atoms, style);
  }
  forRows('Velocities', velocityReader(system));
  forRows('Bonds', (words) => readTerm(system, 'bond', words));
  forRows('Angles', (words) => readTerm(system, 'angle', words));
  return { system, sections };
}

function emptySystem({ header }: DataOutline, file: string, { boundaries, dimension, units }: ReadDataOptions): System {
  const required = (name: string): NonNullable<ReturnType<typeof header.get>> => {
    const entry = header.get(name);
    if (entry) return entry;
    throw new LamellaError(
      `the header has no "${name}" line`,
      'Check that this is a LAMMPS data file. Its first line is only a title.',
      { file, line: 1 },
    );
  };
  const count = (name: string): number => header.get(name)?.values[0] ?? 0;
  const types = required('atom types');
  const bounds = triple((axis) => {
    const name = `${AXIS_NAMES[axis]}lo ${AXIS_NAMES[axis]}hi`;
    return axis === dimension && !header.has(name) ? { ...types, values: [-0.5, 0.5] } : required(name);
  });
  const tilt = header.get('xy xz yz')?.values;
  const [lo, hi] = [0, 1].map((end) => triple((axis) => bounds[axis].values[end]));
  const box = located(
    (bounds.find(({ values }) => values[0] >= values[1]) ?? bounds[0]).location,
    () => new Box({ lo, hi, tilt: tilt && triple((place) => tilt[place]), boundaries, dimension }),
  );
  const system = located(
    types.location,
    () =>
      new System({
        box,
        units,
        particleTypes: types.values[0],
        bondTypes: count('bond types'),
        angleTypes: count('angle types'),
      }),
  );
  located(header.get('atoms')?.location ?? types.location, () => system.particles.reserve(count('atoms')));
  return system;
}

function checkColumns(words: readonly string[], columns: readonly string[]): void {
  if (words.length === columns.length) return;
  throw new LamellaError(`the line has ${words.length} columns`, `Give ${columns.length}: ${columns.join(' ')}.`);
}

function massReader(system: System): (words: readonly string[]) => void {
  return (words) => {
    checkColumns(words, ['type', 'mass']);
    const type = system.checkType(parseInteger('the type', words[0]));
    if (system.masses[type - 1]) throw new LamellaError(`type ${type} has a mass already`, 'List each type once.');
    system.setMass(type, parseReal('the mass', words[1]));
  };
}

function velocityReader({ particles, box }: System): (words: readonly string[]) => void {
  const seen = new Uint8Array(particles.count);
  return (words) => {
    checkColumns(words, ['id', 'vx', 'vy', 'vz']);
    const index = particles.indexOf(parseInteger('the id', words[0]));
    if (index < 0 || seen[index]++) {
      const fault = index < 0 ? 'does not exist' : 'has a velocity already';
      throw new LamellaError(`particle ${words[0]} ${fault}`, 'List each id of the Atoms section once.');
    }
    const velocity = triple((axis) => parseReal(`v${AXIS_NAMES[axis]}`, words[1 + axis]));
    particles.velocities.set(velocity.slice(0, box.dimension), 3 * index);
  };
}

function readTerm(system: System, kind: BondedKind, words: readonly string[]): void {
  const columns = ['id', 'type', ...Array.from({ length: ARITY[kind] }, (_, place) => `atom${place + 1}`)];
  checkColumns(words, columns);
  const [, type, ...ids] = words.map((word, place) => parseInteger(`the ${kind}'s ${columns[place]}`, word));
  system.terms(kind).add(type, ids);
}

function chooseStyle(atoms: DataSection, given: AtomStyle | undefined, system: System): AtomStyle {
  const named = ATOM_STYLE_NAMES.find((name) => name === atoms.style);
  const style = given ?? named;
  if (!style) throw new LamellaError('the file does not name its atom style', 'Give the atomStyle option.');
  // Some layouts have as many columns as others, so the wrong one could be read without complaint.
  if (named && ATOM_STYLES[named].columns.join() !== ATOM_STYLES[style].columns.join()) {
    throw new LamellaError(
      `the file is in atom style ${named}, and is being read as ${style}`,
      `Put "atom_style ${named}" before read_data, or correct the comment on this line.`,
    );
  }
  const unheld = BONDED_KINDS.find(
    (kind) => system.terms(kind).typeCount > 0 && !ATOM_STYLES[style].holds.includes(kind),
  );
  if (!unheld) return style;
  throw new LamellaError(
    `the file has ${unheld} types, which atom style ${style} does not hold`,
    'Put "atom_style molecular" before read_data, or "atom_style full" if the file has charges.',
  );
}

/** Rows come in any order, and the system wants them by id, so they are first read into one table. */
function readAtoms(system: System, atoms: DataSection, style: AtomStyle): void {
  const columns = [...ATOM_STYLES[style].columns, 'x', 'y', 'z', 'ix', 'iy', 'iz'];
  const parsers = columns.map((name) => (['x', 'y', 'z', 'charge'].includes(name) ? parseReal : parseInteger));
  const width = columns.length + 1;
  const table: number[] = [];
  let firstRow: DataLine | undefined;
  for (const row of atoms.rows()) {
    const { words, location } = row;
    firstRow ??= row;
    const expected = firstRow.words.length;
    located(location, () => {
      if (words.length !== expected || ![columns.length - 3, columns.length].includes(expected)) {
        throw new LamellaError(
          `the line has ${words.length} columns${words.length === expected ? '' : `, and the first has ${expected}`}`,
          `Atom style ${style} has: ${columns.slice(0, -3).join(' ')}, then three image flags on every line or on none.`,
        );
      }
      for (const [place, name] of columns.entries())
        table.push(place < expected ? parsers[place](name, words[place]) : 0);
      table.push(location.line);
    });
  }
  const order = Int32Array.from({ length: table.length / width }, (_, row) => row);
  order.sort((a, b) => table[width * a] - table[width * b] || a - b);
  let lastId = 0;
  for (const row of order) {
    const value = (name: string): number => (columns.includes(name) ? table[width * row + columns.indexOf(name)] : 0);
    located({ file: atoms.title.location.file, line: table[width * (row + 1) - 1] }, () => {
      const id = checkInteger('the particle id', value('id'), 1, MAX_ID);
      if (id === lastId) throw new LamellaError(`the id ${id} is used twice`, 'Give each particle its own id.');
      lastId = system.addParticle({
        id,
        type: value('type'),
        molecule: value('molecule'),
        charge: value('charge'),
        position: [value('x'), value('y'), value('z')],
        image: [value('ix'), value('iy'), value('iz')],
      });
    });
  }
}
