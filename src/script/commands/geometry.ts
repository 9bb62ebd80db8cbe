import { LamellaError } from '../../errors.js';
import { ATOM_STYLE_NAMES, ATOM_STYLES } from '../../formats/atom-styles.js';
import {
  Box,
  blockRegion,
  type Face,
  Lattice,
  type LatticeStyle,
  outsideOf,
  type Point,
  prismRegion,
  System,
  sphereRegion,
  UNITS,
} from '../../library.js';
import { BONDED_STYLES, type BondedKind } from '../bonded-style.js';
import type { ScriptRegion } from '../layout.js';
import type { Session } from '../session.js';
import { byId, keysOf, type Words } from '../words.js';
import type { DirectCommands } from './command.js';

const FACES: Readonly<Record<string, Face>> = { p: 'periodic', f: 'fixed', s: 'shrink', m: 'shrinkWithMinimum' };
const REGION_USAGES = {
  block: 'XLO XHI YLO YHI ZLO ZHI',
  prism: 'XLO XHI YLO YHI ZLO ZHI XY XZ YZ',
  sphere: 'X Y Z RADIUS',
};

export const perAxis = <T>(value: (axis: number, name: string) => T): [T, T, T] => [
  value(0, 'x'),
  value(1, 'y'),
  value(2, 'z'),
];

/** Reads the value of a "units" keyword, and returns what lengths are multiplied by. */
export const readScale = (words: Words, session: Session): Point =>
  words.choice('units', ['box', 'lattice']) === 'box' ? [1, 1, 1] : session.layout.spacings;

function readFaces(words: Words, name: string): readonly [Face, Face] {
  const letters = words.next(`the ${name} boundary`);
  if (/^(pp?|[fsm]{1,2})$/.test(letters)) return [FACES[letters[0]], FACES[letters[letters.length - 1]]];
  throw new LamellaError(`the ${name} boundary is "${letters}"`, 'Give p, or one or two of f, s and m.');
}

/** Bounds are scaled only once the keywords after them have been read. */
function readBound(words: Words, session: Session, axis: number, name: string): (scale: Point) => number {
  const upper = name.endsWith('hi');
  if (words.take('INF')) return () => (upper ? Infinity : -Infinity);
  if (words.take('EDGE')) return () => session.system.box.bounds[upper ? 'hi' : 'lo'][axis];
  const value = words.number(name);
  return (scale) => value * scale[axis];
}

function readShape(style: keyof typeof REGION_USAGES, words: Words, session: Session): (scale: Point) => ScriptRegion {
  if (style === 'sphere') {
    const [centre, radius] = [perAxis((_, name) => words.number(name)), words.number('the radius')];
    return (scale) => ({
      region: sphereRegion(
        perAxis((axis) => centre[axis] * scale[axis]),
        radius * scale[0],
      ),
    });
  }
  const bounds = perAxis((axis, name) => ['lo', 'hi'].map((end) => readBound(words, session, axis, name + end)));
  const tilts = style === 'prism' ? ['xy', 'xz', 'yz'].map((name) => words.number(name)) : undefined;
  return (scale) => {
    const [lo, hi] = [0, 1].map((end) => perAxis((axis) => bounds[axis][end](scale)));
    if (!tilts) return { region: blockRegion(lo, hi), shape: { lo, hi } };
    const shape = { lo, hi, tilt: perAxis((place) => tilts[place] * scale[place < 2 ? 0 : 1]) };
    return { region: prismRegion(new Box(shape)), shape };
  };
}

export function describeBox({ lo, hi, tilt, triclinic }: Box): string {
  const point = (values: Point): string => `(${values.map((value) => Number(value.toPrecision(8))).join(' ')})`;
  const corners = `${point(lo)} to ${point(hi)}`;
  return triclinic ? `triclinic box = ${corners} with tilt ${point(tilt)}` : `orthogonal box = ${corners}`;
}

export const GEOMETRY_COMMANDS: DirectCommands = {
  units: {
    usage: keysOf(UNITS).join('|'),
    run(words, session) {
      session.checkNoBox();
      session.units = UNITS[words.choice('the unit system', keysOf(UNITS))];
      session.timestep = session.units.defaultTimestep;
    },
  },
  dimension: {
    usage: '2|3',
    run(words, session) {
      session.checkNoBox();
      session.dimension = words.choice('the dimension', ['2', '3']) === '2' ? 2 : 3;
    },
  },
  boundary: {
    usage: 'X Y Z, each p, f, s or m',
    run(words, session) {
      session.checkNoBox();
      session.boundaries = perAxis((_, name) => readFaces(words, name));
    },
  },
  atom_style: {
    usage: ATOM_STYLE_NAMES.join('|'),
    run(words, session) {
      session.checkNoBox();
      session.atomStyle = words.style('the atom style', ATOM_STYLE_NAMES);
    },
  },
  lattice: {
    usage: 'STYLE SCALE',
    run(words, session) {
      const [style, scale] = [words.next('the style'), words.number('the scale', 'positive')];
      const size = session.units.name === 'lj' ? { density: scale } : { constant: scale };
      session.layout.lattice = style === 'none' ? undefined : new Lattice(style as LatticeStyle, size);
      session.layout.spacings = session.layout.lattice?.spacings ?? [scale, scale, scale];
      const spacings = session.layout.spacings.map((spacing) => Number(spacing.toPrecision(8)));
      session.log.print(`Lattice spacing in x,y,z = ${spacings.join(' ')}`);
    },
  },
  region: {
    usage: 'ID block|prism|sphere ... | ID delete',
    run(words, session) {
      const { regions } = session.layout;
      const id = words.next('the id');
      if (words.take('delete')) return void (byId('region', regions, id) && regions.delete(id));
      if (regions.has(id))
        throw new LamellaError(`the region "${id}" exists already`, `Put "region ${id} delete" first.`);
      const style = words.choice('the region style', keysOf(REGION_USAGES));
      words.usage = `region ID ${style} ${REGION_USAGES[style]} [side in|out] [units box|lattice]`;
      const shapeAt = readShape(style, words, session);
      let [scale, outside] = [session.layout.spacings, false];
      words.keywords({
        side: () => (outside = words.choice('the side', ['in', 'out']) === 'out'),
        units: () => (scale = readScale(words, session)),
      });
      const inside = shapeAt(scale);
      regions.set(id, outside ? { region: outsideOf(inside.region) } : inside);
    },
  },
  create_box: {
    usage: 'TYPES REGION [bond/types N] [angle/types N]',
    run(words, session) {
      session.checkNoBox();
      const { boundaries, dimension, units, atomStyle } = session;
      const particleTypes = words.integer('the number of types', 1);
      const { shape } = byId('region', session.layout.regions, words.next('the region'));
      if (!shape) throw new LamellaError('a box cannot take the shape of this region', 'Use a block or a prism.');
      const types: Record<string, number> = {};
      const readTypes = (kind: BondedKind): void => {
        types[`${kind}Types`] = words.integer(`the number of ${kind} types`);
        if (types[`${kind}Types`] === 0 || ATOM_STYLES[atomStyle].holds.includes(kind)) return;
        throw new LamellaError(`atom style ${atomStyle} holds no ${kind}s`, 'Put "atom_style molecular" first.');
      };
      words.keywords({
        ...Object.fromEntries(keysOf(BONDED_STYLES).map((kind) => [`${kind}/types`, () => readTypes(kind)])),
        ...roomKeywords(words),
      });
      const box = new Box({ ...shape, boundaries, dimension });
      session.adopt(new System({ box, units, particleTypes, ...types }));
      session.log.print(`Created ${describeBox(box)}`);
    },
  },
};

/** Keywords that reserve room in LAMMPS's arrays. Ours grow by themselves. */
export function roomKeywords(words: Words): Record<string, () => number> {
  const kinds = [...keysOf(BONDED_STYLES), 'special'];
  return Object.fromEntries(kinds.map((kind) => [`extra/${kind}/per/atom`, () => words.integer('the extra room')]));
}
