/** What must be said before there is a box, and making one. */
import { LamellaError } from '../../errors.js';
import { ATOM_STYLE_NAMES, readAtomStyle } from '../../formats/atom-styles.js';
import { Box, type Face, Lattice, type LatticeOptions, type Point, System, UNITS } from '../../library.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import { checkStyleHolds, eachOf, perAxis, readAxis, readPoint, TERM_KINDS } from './building-words.js';
import type { Action, Commands } from './command.js';

export { perAxis };

const FACES: Readonly<Record<string, Face>> = { p: 'periodic', f: 'fixed', s: 'shrink', m: 'shrinkWithMinimum' };
const LATTICES = ['none', 'sc', 'bcc', 'fcc', 'hcp', 'diamond', 'sq', 'sq2', 'hex', 'custom'] as const;

/** Reads the value of a "units" keyword, and returns what lengths are multiplied by. */
export const readScale = (words: Words, session: Session): Point =>
  words.choice('units', ['box', 'lattice']) === 'box' ? [1, 1, 1] : session.layout.spacings;

export const readBoundaries = (words: Words): Box['boundaries'] =>
  perAxis((_, name) => {
    const letters = words.next(`the ${name} boundary`);
    if (/^(pp?|[fsm]{1,2})$/.test(letters)) return [FACES[letters[0]], FACES[letters[letters.length - 1]]];
    throw new LamellaError(`the ${name} boundary is "${letters}"`, 'Give p, or one or two of f, s and m.');
  });

export function describeBox({ lo, hi, tilt, triclinic }: Box): string {
  const point = (values: Point): string => `(${values.map((value) => Number(value.toPrecision(8))).join(' ')})`;
  const corners = `${point(lo)} to ${point(hi)}`;
  return triclinic ? `triclinic box = ${corners} with tilt ${point(tilt)}` : `orthogonal box = ${corners}`;
}

/** Keywords that reserve room in LAMMPS's arrays. Ours grow by themselves. */
export const roomKeywords = (words: Words): Record<string, () => unknown> =>
  eachOf(
    [...TERM_KINDS, 'special'],
    () => words.integer('the extra room'),
    (kind) => `extra/${kind}/per/atom`,
  );

const beforeBox =
  (settings: Partial<Pick<Session, 'units' | 'timestep' | 'dimension' | 'boundaries' | 'atomStyle'>>): Action =>
  (session) => {
    session.checkNoBox();
    Object.assign(session, settings);
  };

function readLattice(words: Words): Action {
  const [style, scale] = [words.choice('the lattice style', LATTICES), words.number('the scale', 'positive')];
  const [edges, orientation] = [0, 1].map(() => perAxis((row): Point => perAxis((column) => Number(row === column))));
  const basis: Point[] = [];
  let options: LatticeOptions = { orientation };
  const ofAnyCell = {
    origin: () => (options = { ...options, origin: readPoint(words, 'the origin') }),
    orient: () => (orientation[readAxis(words, 'the axis')] = readPoint(words, 'the direction')),
    spacing: () => (options = { ...options, spacings: readPoint(words, 'the spacing') }),
  };
  const ofCustomCell = {
    ...eachOf(['a1', 'a2', 'a3'], (name) => (edges[Number(name[1]) - 1] = readPoint(words, name))),
    basis: () => basis.push(readPoint(words, 'the basis site')),
  };
  if (style !== 'none') words.keywords(style === 'custom' ? { ...ofAnyCell, ...ofCustomCell } : ofAnyCell);
  return ({ layout, units, dimension, log }) => {
    const size = units.name === 'lj' ? { density: scale } : { constant: scale };
    const cell = style === 'custom' ? { dimension, edges, basis } : style;
    layout.lattice = cell === 'none' ? undefined : new Lattice(cell, size, options);
    layout.spacings = layout.lattice?.spacings ?? [scale, scale, scale];
    log.print(
      `Lattice spacing in x,y,z = ${layout.spacings.map((spacing) => Number(spacing.toPrecision(8))).join(' ')}`,
    );
  };
}

function readCreateBox(words: Words): Action {
  const [particleTypes, id] = [words.integer('the number of types', 1), words.use('region')];
  const types: Record<string, number> = {};
  words.keywords({
    ...eachOf(
      TERM_KINDS,
      (kind) => (types[`${kind}Types`] = words.integer(`the number of ${kind} types`)),
      (kind) => `${kind}/types`,
    ),
    ...roomKeywords(words),
  });
  return async (session) => {
    const { layout, boundaries, dimension, units } = session;
    session.checkNoBox();
    for (const kind of TERM_KINDS) if (types[`${kind}Types`] > 0) checkStyleHolds(session, kind);
    const shape = layout.regions.get(id)?.cell ?? (await layout.regionAt(id, session.now())).bounds;
    if (!shape) throw new LamellaError(`the region "${id}" has no bounds to make a box of`, 'Use a block or a prism.');
    const box = new Box({ ...shape, boundaries, dimension });
    session.adopt(new System({ box, units, particleTypes, ...types }));
    session.log.print(`Created ${describeBox(box)}`);
  };
}

export const GEOMETRY_COMMANDS: Commands = {
  units: {
    usage: keysOf(UNITS).join('|'),
    summary:
      "Chooses the units, and sets the time step to their default. `nm-ps-bar` is Lamella's own, with u, e, kJ/mol and K.",
    read(words) {
      const units = UNITS[words.choice('the unit system', keysOf(UNITS))];
      return beforeBox({ units, timestep: units.defaultTimestep });
    },
  },
  dimension: {
    usage: '2|3',
    summary: 'Chooses the number of dimensions.',
    differs: 'In two dimensions z is always 0.',
    read: (words) => beforeBox({ dimension: words.choice('the dimension', ['2', '3']) === '2' ? 2 : 3 }),
  },
  boundary: {
    usage: 'X Y Z, each p, or one or two of f, s and m',
    summary: 'Makes faces periodic, fixed, shrink-wrapped, or shrink-wrapped with a minimum.',
    read: (words) => beforeBox({ boundaries: readBoundaries(words) }),
  },
  atom_style: {
    usage: `${ATOM_STYLE_NAMES.join('|')} | hybrid STYLE...`,
    summary: 'Says what particles hold, and so the columns of data files.',
    read: (words) => beforeBox({ atomStyle: readAtomStyle(words.list('the atom style')) }),
  },
  lattice: {
    usage: `${LATTICES.join('|')} SCALE [origin X Y Z] [orient x|y|z I J K] [spacing DX DY DZ] [a1|a2|a3 X Y Z] [basis X Y Z]`,
    summary: 'Defines sites, and the lattice units. In lj units the scale is a density. Only `custom` takes a cell.',
    read: readLattice,
  },
  create_box: {
    usage:
      'TYPES REGION [bond|angle|dihedral|improper/types N] [extra/bond|angle|dihedral|improper|special/per/atom N]',
    summary: 'Makes an empty box: a tilted one from a prism, and otherwise the upright one around the region.',
    differs: 'The `extra` keywords are not needed.',
    read: readCreateBox,
  },
};
