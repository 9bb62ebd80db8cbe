import { LamellaError, located, warnOnConsole } from '../errors.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import { Box, type BoxOptions } from '../system/box.js';
import { System } from '../system/system.js';
import { ARITY, BONDED_KINDS, type BondedKind } from '../system/topology.js';
import type { Units } from '../system/units.js';
import { ATOM_STYLE_NAMES, type AtomStyle, atomLayout, titleOf } from './atom-styles.js';
import { type DataLine, type DataOutline, type DataSection, dataLines, outlineData } from './data-outline.js';
import { parseInteger, parseReal } from './numbers.js';

/** What a data file does not say about itself. */
export interface ReadDataOptions extends Pick<BoxOptions, 'boundaries' | 'dimension'> {
  /** By default, the style named in the comment after "Atoms". */
  readonly atomStyle?: AtomStyle;
  readonly units?: Units;
  onWarning?(message: string): void;
}

/** Reads the box, masses, particles and topology of a LAMMPS data file. */
export async function readDataFile(path: string, options: ReadDataOptions = {}): Promise<System> {
  return readDataSections(path, options).system;
}

type RowReader = (words: readonly string[]) => void;

/** @internal Also returns the rows of the sections with coefficients, which only a script can make sense of. */
export function readDataSections(
  path: string,
  options: ReadDataOptions,
): { system: System; coefficients: ReadonlyMap<DataSection, readonly DataLine[]> } {
  const outline = outlineData(path, options.onWarning ?? warnOnConsole);
  const system = emptySystem(outline, path, options);
  // Rows come in any order, so every particle is given its place first.
  system.particles.reserve(outline.ids.length);
  for (const [index, id] of outline.ids.entries()) {
    if (id !== outline.ids[index - 1]) system.particles.push({ id, type: 1, position: system.box.lo });
  }
  const readers: Record<string, (section: DataSection) => RowReader> = {
    Masses: () => massReader(system),
    Atoms: (section) => atomReader(system, chooseStyle(section, options.atomStyle, system)),
    Velocities: () => velocityReader(system),
    ...Object.fromEntries(BONDED_KINDS.map((kind) => [`${titleOf(kind)}s`, () => termReader(system, kind)])),
  };
  const coefficients = new Map<DataSection, DataLine[]>();
  let read: RowReader | undefined;
  for (const { words, location, section } of dataLines(path)) {
    if (section?.location === location) {
      read = located(location, () => readers[section.name]?.(section));
      if (!read) coefficients.set(section, []);
    } else if (read) located(location, () => read?.(words));
    else if (section) coefficients.get(section)?.push({ words, location });
  }
  return { system, coefficients };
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
  return located(
    types.location,
    () =>
      new System({
        box,
        units,
        particleTypes: types.values[0],
        ...Object.fromEntries(BONDED_KINDS.map((kind) => [`${kind}Types`, count(`${kind} types`)])),
      }),
  );
}

function checkColumns(words: readonly string[], columns: readonly string[]): void {
  if (words.length === columns.length) return;
  throw new LamellaError(`the line has ${words.length} columns`, `Give ${columns.length}: ${columns.join(' ')}.`);
}

function massReader(system: System): RowReader {
  return (words) => {
    checkColumns(words, ['type', 'mass']);
    const type = system.checkType(parseInteger('the type', words[0]));
    if (system.masses[type - 1]) throw new LamellaError(`type ${type} has a mass already`, 'List each type once.');
    system.setMass(type, parseReal('the mass', words[1]));
  };
}

function velocityReader({ particles, box }: System): RowReader {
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

function termReader(system: System, kind: BondedKind): RowReader {
  const columns = ['id', 'type', ...Array.from({ length: ARITY[kind] }, (_, place) => `atom${place + 1}`)];
  return (words) => {
    checkColumns(words, columns);
    const [, type, ...ids] = words.map((word, place) => parseInteger(`the ${kind}'s ${columns[place]}`, word));
    system.terms(kind).add(type, ids);
  };
}

function chooseStyle(atoms: DataSection, given: AtomStyle | undefined, system: System): AtomStyle {
  const named = ATOM_STYLE_NAMES.find((name) => name === atoms.style);
  const style = given ?? named;
  if (!style) throw new LamellaError('the file does not name its atom style', 'Give the atomStyle option.');
  // Some layouts have as many columns as others, so the wrong one could be read without complaint.
  if (named && atomLayout(named).columns.join() !== atomLayout(style).columns.join()) {
    throw new LamellaError(
      `the file is in atom style ${named}, and is being read as ${style}`,
      `Put "atom_style ${named}" before read_data, or correct the comment on this line.`,
    );
  }
  const unheld = BONDED_KINDS.find(
    (kind) => system.terms(kind).typeCount > 0 && !atomLayout(style).holds.includes(kind),
  );
  if (!unheld) return style;
  throw new LamellaError(
    `the file has ${unheld} types, which atom style ${style} does not hold`,
    'Put "atom_style molecular" before read_data, or "atom_style full" if the file has charges.',
  );
}

function atomReader(system: System, style: AtomStyle): RowReader {
  const { particles } = system;
  const columns = [...atomLayout(style).columns, 'ix', 'iy', 'iz'];
  const seen = new Uint8Array(particles.count);
  let expected: number | undefined;
  return (words) => {
    expected ??= words.length;
    if (words.length !== expected || (expected !== columns.length && expected !== columns.length - 3)) {
      throw new LamellaError(
        `the line has ${words.length} columns${words.length === expected ? '' : `, and the first has ${expected}`}`,
        `Atom style ${style} has: ${columns.slice(0, -3).join(' ')}, then three image flags on every line or on none.`,
      );
    }
    const word = (name: string): string => words[columns.indexOf(name)] ?? '0';
    const whole = (name: string): number => parseInteger(name, word(name));
    const real = (name: string): number => parseReal(name, word(name));
    const index = particles.indexOf(whole('id'));
    if (seen[index]++) throw new LamellaError(`the id ${words[0]} is used twice`, 'Give each particle its own id.');
    particles.place(
      index,
      system.fitted({
        type: whole('type'),
        molecule: whole('molecule'),
        charge: real('charge'),
        position: [real('x'), real('y'), real('z')],
        image: [whole('ix'), whole('iy'), whole('iz')],
      }),
    );
  };
}
