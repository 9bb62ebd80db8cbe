import { LamellaError } from '../../errors.js';
import {
  addMolecule,
  type FillOptions,
  fillLattice,
  fillRandomly,
  fillWhere,
  type LatticeFillOptions,
  type MoleculeOptions,
  type MoleculeTemplate,
  type Point,
  type RandomFillOptions,
  type ReadMoleculeOptions,
  readMoleculeFile,
  type System,
} from '../../library.js';
import type { Session } from '../session.js';
import { byId, keysOf, type Words } from '../words.js';
import {
  DEGREE,
  eachOf,
  lengthUnits,
  readAxis,
  readPoint,
  readRegion,
  readRegionOrNull,
  readSeed,
  readStyle,
  type Styles,
  scaledBy,
  styleHolds,
  TERM_KINDS,
  UNITS_USAGE,
  warnOfStrays,
} from './building-words.js';
import type { Action, Commands } from './command.js';

/** What the keywords have said. */
interface Settings extends Pick<FillOptions, 'type' | 'molecule'> {
  readonly lattice: Pick<LatticeFillOptions, 'basisTypes' | 'subset'>;
  readonly random: Pick<RandomFillOptions, 'clearance' | 'tries'>;
  readonly scale: Point;
  readonly remap: boolean;
  readonly test?: (position: Point) => Promise<boolean>;
}

type Creator = (session: Session, settings: Settings) => unknown;

/** The template as the atom style can hold it. */
function templateFor(session: Session, id: string, typeOffset: number): MoleculeTemplate {
  const { system, layout, log } = session;
  const [{ particles, terms }, ...others] = byId('molecule', layout.molecules, id);
  const keepsCharges = styleHolds(session, 'charge');
  if (others.length > 0) log.warn(`only the first file of the molecule "${id}" is used`);
  if (!keepsCharges && particles.some(({ charge }) => charge)) {
    log.warn(`the charges of the molecule "${id}" are dropped, because atom style ${session.atomStyle} holds none`);
  }
  if (particles.some(({ type, mass }) => mass && mass !== system.masses[type + typeOffset - 1])) {
    log.warn(`the masses in the molecule "${id}" are not used: as in LAMMPS, particles have the mass of their type`);
  }
  return { terms, particles: keepsCharges ? particles : particles.map((particle) => ({ ...particle, charge: 0 })) };
}

/** Whether a variable is not 0 once the internal ones have been set to a position. */
function testOf(session: Session, name: string, coordinates: ReadonlyMap<number, string>): Settings['test'] {
  const source = session.references.scalar(`v_${name}`);
  return async (position) => {
    for (const [axis, variable] of coordinates) session.variables.setInternal(variable, position[axis]);
    return (await source.value(session.now())) !== 0;
  };
}

function readSettings(words: Words, typeIn: (system: System) => number): (session: Session) => Settings {
  const { units, scaleIn } = lengthUnits(words);
  const [basis, coordinates] = [new Map<number, (system: System) => number>(), new Map<number, string>()];
  const given: {
    mol?: { id: string; seed: number };
    rotate?: MoleculeOptions['orientation'];
    subset?: LatticeFillOptions['subset'];
    clearance?: number;
    tries?: number;
    variable?: string;
    remap?: boolean;
  } = {};
  words.keywords({
    mol: () => (given.mol = { id: words.use('molecule'), seed: readSeed(words) }),
    rotate: () => (given.rotate = { angle: DEGREE * words.number('the angle'), axis: readPoint(words, 'the axis') }),
    basis: () => basis.set(words.integer('the basis site', 1), words.type('its type')),
    ratio: () => (given.subset = { share: words.number('the fraction', 'nonNegative'), seed: readSeed(words) }),
    subset: () => (given.subset = { count: words.integer('the number of sites'), seed: readSeed(words) }),
    overlap: () => (given.clearance = words.number('the distance', 'nonNegative')),
    maxtry: () => (given.tries = words.integer('the number of tries', 1)),
    remap: () => (given.remap = words.yesNo('remap')),
    var: () => (given.variable = words.use('variable')),
    set: () => coordinates.set(readAxis(words, 'the coordinate'), words.use('variable')),
    units,
  });
  const { mol, rotate, subset, clearance, tries, variable, remap = false } = given;
  if ((variable === undefined) !== (coordinates.size === 0)) {
    throw new LamellaError('one of "var" and "set" is missing', 'Write, for example: var inside set x xx set y yy');
  }
  return (session) => {
    const type = typeIn(session.system);
    const basisTypes = new Map([...basis].map(([site, ownType]) => [site, ownType(session.system)]));
    return {
      ...{ type, remap, scale: scaleIn(session), lattice: { basisTypes, subset }, random: { clearance, tries } },
      molecule: mol && { template: templateFor(session, mol.id, type), orientation: rotate ?? { seed: mol.seed } },
      test: variable === undefined ? undefined : testOf(session, variable, coordinates),
    };
  };
}

function checkUnused(keywords: string, style: string, ...values: unknown[]): void {
  if (values.every((value) => !value)) return;
  throw new LamellaError(`${keywords} cannot be used with the style ${style}`, 'Leave it out, or use another style.');
}

const onLattice =
  (regionIn: Action<FillOptions['region']>): Creator =>
  async (session, { type, molecule, lattice: choices, random, test }) => {
    const { system, layout } = session;
    const { lattice } = layout;
    checkUnused('"overlap" or "maxtry"', 'box or region', random.clearance, random.tries);
    if (!lattice) throw new LamellaError('there is no lattice to put particles on', 'Put a lattice command first.');
    const options = { type, molecule, lattice, region: await regionIn(session), ...choices };
    return test ? fillWhere(system, options, test) : fillLattice(system, options);
  };

const ON_LATTICE = '[basis SITE TYPE] [ratio FRACTION SEED] [subset N SEED] [var NAME] [set x|y|z NAME]';

const STYLES: Styles<Creator> = {
  box: { usage: ON_LATTICE, summary: 'On the lattice sites in the box.', read: () => onLattice(() => undefined) },
  region: {
    usage: `REGION ${ON_LATTICE}`,
    summary: 'On the lattice sites in a region.',
    read: (words) => onLattice(readRegion(words)),
  },
  single: {
    usage: `X Y Z [remap yes|no] ${UNITS_USAGE}`,
    summary: 'At one position. Outside the box or on an upper face, nothing is made, and there is a warning.',
    read(words) {
      const given = readPoint(words, 'the position');
      return ({ system, log }, { type, molecule, scale, remap, lattice, random, test }) => {
        const { box } = system;
        checkUnused('"ratio", "subset", "overlap" or "var"', 'single', lattice.subset, random.clearance, test);
        const position = remap ? box.wrap(scaledBy(given, scale)).position : scaledBy(given, scale);
        if (box.dimension === 2 && given[2] !== 0)
          throw new LamellaError('z is not 0 in a two-dimensional box', 'Give 0.');
        const [along, lo, hi] = box.triclinic
          ? [box.toFractions(position), [0, 0, 0], [1, 1, 1]]
          : [position, box.lo, box.hi];
        if (box.axes.some((axis) => along[axis] < lo[axis] || along[axis] >= hi[axis])) {
          log.warn(
            `nothing was made at ${position.join(' ')}, which is outside the box; check its units, or add "remap yes"`,
          );
        } else if (molecule) addMolecule(system, position, { ...molecule, typeOffset: type });
        else system.addParticle({ type, position });
      };
    },
  },
  random: {
    usage: 'N SEED REGION|NULL [overlap DISTANCE] [maxtry N] [var NAME] [set x|y|z NAME]',
    summary: 'At random positions. `overlap` is in box units.',
    differs: 'Without `overlap` or `maxtry`, a particle that finds no place in a million tries stops the script.',
    read(words) {
      const [count, seed, regionIn] = [
        words.integer('the number of particles'),
        readSeed(words),
        readRegionOrNull(words),
      ];
      return async (session, { type, molecule, random, lattice, test }) => {
        const { system, log } = session;
        checkUnused('"ratio" or "subset"', 'random', lattice.subset);
        const options = { type, molecule, count, seed, region: await regionIn(session), ...random };
        const made = test ? await fillWhere(system, options, test) : fillRandomly(system, options);
        const placed = made / (molecule?.template.particles.length ?? 1);
        if (placed < count)
          log.warn(`there was room for only ${placed} of the ${count}; lower "overlap" or raise "maxtry"`);
      };
    },
  },
};

const OFFSETS = { toff: 'atom', boff: 'bond', aoff: 'angle', doff: 'dihedral', ioff: 'improper' } as const;

function readMoleculeFiles(words: Words): [path: string, options: ReadMoleculeOptions][] {
  const files: ReturnType<typeof readMoleculeFiles> = [];
  do {
    const path = words.next('the file name');
    const options = { offsets: { atom: 0, bond: 0, angle: 0, dihedral: 0, improper: 0 }, scale: 1 };
    const readOffset = (kind: keyof typeof options.offsets): number =>
      (options.offsets[kind] = words.integer(`the offset of ${kind} types`));
    const keywords = new Map(
      Object.entries({
        offset: () => (['atom', ...TERM_KINDS] as const).map(readOffset),
        scale: () => (options.scale = words.number('the scale', 'positive')),
        ...eachOf(keysOf(OFFSETS), (keyword) => readOffset(OFFSETS[keyword])),
      }),
    );
    while (keywords.has(words.peek() ?? '')) keywords.get(words.next('the keyword'))?.();
    files.push([path, options]);
  } while (!words.done);
  return files;
}

export const CREATE_ATOMS_COMMANDS: Commands = {
  create_atoms: {
    usage: 'TYPE STYLE ... [mol MOLECULE SEED] [rotate DEGREES RX RY RZ]',
    summary:
      "Adds particles, or copies of a molecule, to whose types TYPE is then added. Seeds give LAMMPS's positions.",
    styles: STYLES,
    read(words) {
      const typeIn = words.take('0') ? () => 0 : words.type('the type');
      const create = readStyle(words, 'create_atoms TYPE', STYLES).read(words);
      const settingsIn = readSettings(words, typeIn);
      return async (session) => {
        const { particles } = session.system;
        const before = particles.count;
        const settings = settingsIn(session);
        await create(session, settings);
        if (settings.molecule) {
          session.system.settle();
          warnOfStrays(session);
        }
        session.log.print(`Created ${particles.count - before} atoms`);
      };
    },
  },
  molecule: {
    usage: 'ID FILE [offset T B A D I] [toff|boff|aoff|doff|ioff N] [scale S] FILE...',
    summary: 'Reads templates for create_atoms.',
    differs: 'Special sections must agree with the bonds. Diameters, Dipoles and Body sections are refused.',
    read(words) {
      const [id, files] = [words.define('molecule'), readMoleculeFiles(words)];
      return ({ layout, created, log }) => {
        if (layout.molecules.has(id)) throw new LamellaError(`the molecule "${id}" exists already`, 'Use another id.');
        const shared = { labels: created?.system.labels, onWarning: (message: string) => log.warn(message) };
        const templates = files.map(([path, options]) => readMoleculeFile(path, { ...options, ...shared }));
        layout.molecules.set(id, templates);
        for (const { particles, terms } of templates) {
          const counts = TERM_KINDS.map((kind) => `${terms[kind]?.length} ${kind}s`);
          log.print(`Read molecule template ${id}: ${particles.length} atoms, ${counts.join(', ')}`);
        }
      };
    },
  },
};
