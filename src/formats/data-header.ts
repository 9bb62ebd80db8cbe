/** The header of a LAMMPS data file, and the sections that it calls for. */
import { checkInteger, LamellaError, located, type SourceLocation } from '../errors.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import { Box, type BoxOptions, type Point } from '../system/box.js';
import type { TypeKind } from '../system/labels.js';
import { MAX_PARTICLES } from '../system/particles.js';
import { BONDED_KINDS } from '../system/topology.js';
import { titleOf } from './atom-styles.js';
import { parseInteger, parseReal } from './numbers.js';

export const TYPE_KINDS: readonly TypeKind[] = ['atom', ...BONDED_KINDS];

/** More bonded terms of one kind cannot fit in one WebAssembly memory. */
const MAX_TERMS = 100_000_000;

const EXTRAS = [...BONDED_KINDS, 'special'].map((kind) => `extra ${kind} per atom`);
const COUNTS = TYPE_KINDS.flatMap((kind) => [`${kind}s`, `${kind} types`]);
/** Tools write these with a count of zero. */
const UNSUPPORTED = ['ellipsoids', 'lines', 'triangles', 'bodies', 'crossterms'];
const SHAPES = ['xlo xhi', 'ylo yhi', 'zlo zhi', 'xy xz yz'];

/** Sections of the class 2 force field, with the kind whose types they follow. */
export const CROSS_TERMS: Readonly<Record<string, TypeKind>> = {
  'BondBond Coeffs': 'angle',
  'BondAngle Coeffs': 'angle',
  'MiddleBondTorsion Coeffs': 'dihedral',
  'EndBondTorsion Coeffs': 'dihedral',
  'AngleTorsion Coeffs': 'dihedral',
  'AngleAngleTorsion Coeffs': 'dihedral',
  'BondBond13 Coeffs': 'dihedral',
  'AngleAngle Coeffs': 'improper',
};

export interface SectionKind {
  readonly holds: 'particles' | 'velocities' | 'terms' | 'masses' | 'labels' | 'coefficients';
  readonly kind: TypeKind;
}

export const SECTIONS: ReadonlyMap<string, SectionKind> = new Map<string, SectionKind>([
  ['Masses', { holds: 'masses', kind: 'atom' }],
  ['Atoms', { holds: 'particles', kind: 'atom' }],
  ['Velocities', { holds: 'velocities', kind: 'atom' }],
  ['Pair Coeffs', { holds: 'coefficients', kind: 'atom' }],
  ['PairIJ Coeffs', { holds: 'coefficients', kind: 'atom' }],
  ...BONDED_KINDS.map((kind) => [`${titleOf(kind)}s`, { holds: 'terms', kind }] as const),
  ...BONDED_KINDS.map((kind) => [`${titleOf(kind)} Coeffs`, { holds: 'coefficients', kind }] as const),
  ...TYPE_KINDS.map((kind) => [`${titleOf(kind)} Type Labels`, { holds: 'labels', kind }] as const),
  ...Object.entries(CROSS_TERMS).map(([name, kind]) => [name, { holds: 'coefficients', kind }] as const),
]);

interface Entry {
  readonly values: readonly number[];
  readonly location: SourceLocation;
}

export class DataHeader {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly file: string) {}

  add(words: readonly string[], location: SourceLocation): void {
    const shape = SHAPES.find((name) => words.slice(name.split(' ').length).join(' ') === name);
    const name = shape ?? words.slice(1).join(' ');
    const values = shape?.split(' ').map((part, place) => parseReal(part, words[place])) ?? [readCount(name, words)];
    this.entries.set(name, { values, location });
  }

  count(name: string): number {
    return this.entries.get(name)?.values[0] ?? 0;
  }

  locationOf(name: string): SourceLocation {
    return this.entries.get(name)?.location ?? { file: this.file, line: 1 };
  }

  required(name: string): Entry {
    const entry = this.entries.get(name);
    if (entry) return entry;
    throw new LamellaError(
      `the header has no "${name}" line`,
      'Check that this is a LAMMPS data file. Its first line is only a title.',
      this.locationOf(name),
    );
  }

  box({ boundaries, dimension }: Pick<BoxOptions, 'boundaries' | 'dimension'>, shift: Point): Box {
    const bounds = triple((axis) => {
      const name = `${AXIS_NAMES[axis]}lo ${AXIS_NAMES[axis]}hi`;
      const flat = axis === dimension && !this.entries.has(name);
      return flat ? { values: [-0.5, 0.5], location: this.locationOf(name) } : this.required(name);
    });
    const tilt = this.entries.get('xy xz yz')?.values;
    const [lo, hi] = [0, 1].map((end) => triple((axis) => bounds[axis].values[end] + shift[axis]));
    return located(
      (bounds.find(({ values }) => values[0] >= values[1]) ?? bounds[0]).location,
      () => new Box({ lo, hi, tilt: tilt && triple((place) => tilt[place]), boundaries, dimension }),
    );
  }
}

function readCount(name: string, words: readonly string[]): number {
  if (/^([abc]vec|abc origin)$/.test(words.slice(3).join(' '))) {
    throw new LamellaError('the box is a general triclinic one', 'Write the file without triclinic/general.');
  }
  if (![...COUNTS, ...EXTRAS, ...UNSUPPORTED].includes(name)) {
    throw new LamellaError(
      'this is not a line of a data file header',
      'Header lines look like "100 atoms", "2 atom types" and "0 10 xlo xhi". A section needs its title first.',
    );
  }
  const [what, most] = [`the number of ${name}`, name === 'atoms' ? MAX_PARTICLES : MAX_TERMS];
  const count = checkInteger(what, parseInteger(what, words[0]), 0, most);
  if (count === 0 || !UNSUPPORTED.includes(name)) return count;
  throw new LamellaError(
    `the file has ${name}, which Lamella does not`,
    'Use a model of point particles without them.',
  );
}
