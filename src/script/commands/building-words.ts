/** Arguments that several of the building commands share. */
import { LamellaError } from '../../errors.js';
import { atomLayout } from '../../formats/atom-styles.js';
import type { Point, Region, System, TypeKind } from '../../library.js';
import type { Session } from '../session.js';
import { keysOf, type Varying, type Words } from '../words.js';
import type { Action, Documented } from './command.js';

export const AXIS_NAMES = ['x', 'y', 'z'] as const;
export const DEGREE = Math.PI / 180;
export const TERM_KINDS = ['bond', 'angle', 'dihedral', 'improper'] as const;

export const perAxis = <T>(value: (axis: 0 | 1 | 2, name: string) => T): [T, T, T] => [
  value(0, 'x'),
  value(1, 'y'),
  value(2, 'z'),
];

/** Keyword handlers that differ only in their name. */
export const eachOf = <K extends string>(
  names: readonly K[],
  read: (name: K) => unknown,
  keyword = (name: K): string => name,
): Record<string, () => unknown> => Object.fromEntries(names.map((name) => [keyword(name), () => read(name)]));

/** The styles of a command. Each reads the words after its name, given what came before. */
export type Styles<T, Before = void> = Readonly<Record<string, Documented & { read(words: Words, before: Before): T }>>;

/** Reads the name of a style, and narrows the usage to it. `start` is how the command is written up to there. */
export function readStyle<S extends Documented>(words: Words, start: string, styles: Readonly<Record<string, S>>): S {
  const name = words.choice(`the ${start.split(' ')[0]} style`, keysOf(styles));
  words.usage = `${start} ${name} ${styles[name].usage}`;
  return styles[name];
}

export const UNITS_USAGE = '[units box|lattice]';

/** The handler of the "units" keyword, and what lengths are multiplied by once it has had its turn. */
export function lengthUnits(words: Words): { units(): void; scaleIn(session: Session): Point } {
  let inLattice = true;
  return {
    units() {
      inLattice = words.choice('units', ['box', 'lattice']) === 'lattice';
    },
    scaleIn: ({ layout }) => (inLattice ? layout.spacings : [1, 1, 1]),
  };
}

export const readSeed = (words: Words): number => words.integer('the seed', 1, 2 ** 31 - 1);

export const readPoint = (words: Words, what: string): Point =>
  perAxis((_, name) => words.number(`${name} of ${what}`));

export const scaledBy = (point: Point, scale: Point): Point => perAxis((axis) => point[axis] * scale[axis]);

export function readAxis(words: Words, what: string, prefix = ''): 0 | 1 | 2 {
  const names = AXIS_NAMES.map((name) => prefix + name);
  return names.indexOf(words.choice(what, names)) as 0 | 1 | 2;
}

export function readRegion(words: Words): (session: Session) => Promise<Region> {
  const id = words.use('region');
  return (session) => session.layout.regionAt(id, session.now());
}

export const readRegionOrNull = (words: Words): Action<Region | undefined> =>
  words.take('NULL') ? () => undefined : readRegion(words);

/** A number for the particle at an index. */
export type PerParticle = (index: number) => number;

/** A number, or the present values of an equal-style or atom-style variable. */
export async function perParticle(given: Varying, session: Session): Promise<PerParticle> {
  if (typeof given === 'number') return () => given;
  const [{ references, variables }, word] = [session, `v_${given.variable}`];
  if (variables.outputsOf(given.variable).perAtom) {
    const values = await references.perAtom(word).value(session.now());
    return (index) => values[index];
  }
  const value = await references.scalar(word).value(session.now());
  return () => value;
}

/** "COMPONENT FROM TO AXIS LO HI": a component that changes linearly between two planes, and is level beyond them. */
export function readRamp(
  words: Words,
  prefix: string,
): { readonly axis: number; valuesIn(session: Session, scale: Point): PerParticle } {
  const axis = readAxis(words, 'the component', prefix);
  const values = [words.number('the first value'), words.number('the last value')];
  const along = readAxis(words, 'the axis');
  const ends = [words.number('the start of the ramp'), words.number('the end of the ramp')];
  if (ends[0] === ends[1]) throw new LamellaError('the ramp ends where it starts', 'Give two different coordinates.');
  return {
    axis,
    valuesIn({ system: { particles } }, scale) {
      const [[from, to], [lo, hi]] = [
        values.map((value) => value * scale[axis]),
        ends.map((end) => end * scale[along]),
      ];
      const { positions } = particles;
      return (index) => from + Math.max(0, Math.min(1, (positions[3 * index + along] - lo) / (hi - lo))) * (to - from);
    },
  };
}

type Property = 'molecule' | 'charge' | Exclude<TypeKind, 'atom'>;

export function styleHolds({ atomStyle }: Session, property: Property): boolean {
  const { columns, holds } = atomLayout(atomStyle);
  return [...columns, ...holds].includes(property);
}

export function checkStyleHolds(session: Session, property: Property): void {
  if (styleHolds(session, property)) return;
  throw new LamellaError(
    `atom style ${session.atomStyle} holds no ${property}s`,
    `Put "atom_style ${property === 'charge' ? 'full' : 'molecular'}" before the box is made.`,
  );
}

/** The system, with the special weights that the script has set by now. */
export function systemWithWeights({ system, forceField }: Session): System {
  system.specialWeights = forceField.specialWeights;
  return system;
}

/** A later command may still mend this, so only a run refuses it. */
export function warnOfStrays({ system: { box, particles }, log }: Session): void {
  if (!box.boundaries.flat().includes('fixed')) return;
  const { ids, positions } = particles;
  const strays = particles.where(
    (index) => box.faceCrossedBy(perAxis((axis) => positions[3 * index + axis])) !== undefined,
  );
  if (strays.length > 0)
    log.warn(`${strays.length} particles are beyond a fixed face; the first has the id ${ids[strays[0]]}`);
}
