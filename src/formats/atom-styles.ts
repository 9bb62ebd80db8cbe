import { LamellaError } from '../errors.js';
import { BONDED_KINDS, type BondedKind } from '../system/topology.js';

type PlainStyle = 'atomic' | 'charge' | 'bond' | 'angle' | 'molecular' | 'full' | 'mdpd';

/** A hybrid is written as in a script: "hybrid molecular charge". */
export type AtomStyle = PlainStyle | `hybrid ${string}`;

/** @internal */
export type AtomColumn = 'id' | 'molecule' | 'type' | 'charge' | 'rho' | 'x' | 'y' | 'z';

/** @internal */
export interface AtomLayout {
  /** The columns of the Atoms section, up to the image flags. */
  readonly columns: readonly AtomColumn[];
  readonly holds: readonly BondedKind[];
}

const plain = (holds: readonly BondedKind[], ...leading: AtomColumn[]): AtomLayout => ({
  columns: [...leading, 'x', 'y', 'z'],
  holds,
});

/** @internal In order of how much they hold. Hybrids are not in it: look a style up with `atomLayout`. */
export const ATOM_STYLES: Readonly<Record<AtomStyle, AtomLayout>> = {
  atomic: plain([], 'id', 'type'),
  charge: plain([], 'id', 'type', 'charge'),
  bond: plain(['bond'], 'id', 'molecule', 'type'),
  angle: plain(['bond', 'angle'], 'id', 'molecule', 'type'),
  molecular: plain(BONDED_KINDS, 'id', 'molecule', 'type'),
  full: plain(BONDED_KINDS, 'id', 'molecule', 'type', 'charge'),
  mdpd: plain([], 'id', 'type', 'rho'),
};

/** @internal */
export const ATOM_STYLE_NAMES = Object.keys(ATOM_STYLES) as PlainStyle[];

const UNSUPPORTED: readonly (readonly [RegExp, string])[] = [
  [/^(sphere|ellipsoid|line|tri|body|dipole|bpm\/sphere)$/, 'particles are points, with no size or orientation'],
  [/^template$/, 'each particle keeps its own bonds'],
  [/^([et]?dpd|sph|smd|peri|spin|electron)$/, 'particles have no inner state'],
];

function plainStyle(word: string): PlainStyle {
  const style = ATOM_STYLE_NAMES.find((name) => name === word.replace(/\/kk(\/\w+)?$/, ''));
  if (style) return style;
  const reason = UNSUPPORTED.find(([names]) => names.test(word))?.[1];
  throw new LamellaError(
    reason ? `atom style ${word} is not supported: in Lamella ${reason}` : `the atom style is "${word}"`,
    `Lamella knows: ${ATOM_STYLE_NAMES.join(', ')}, and hybrid with any of those.`,
  );
}

/** @internal The style that the words of an atom_style command name. */
export function readAtomStyle([first = '', ...rest]: readonly string[]): AtomStyle {
  if (first === 'hybrid') {
    if (rest.length > 0) return `hybrid ${rest.map(plainStyle).join(' ')}`;
    throw new LamellaError('the sub-styles are missing', 'Write, for example: atom_style hybrid molecular charge');
  }
  const style = plainStyle(first);
  if (rest.length === 0) return style;
  throw new LamellaError(`"${rest.join(' ')}" is left over`, 'To combine styles, put "hybrid" before them.');
}

/** @internal A hybrid has the columns of atomic, and then the others of each sub-style in turn. */
export function atomLayout(style: AtomStyle): AtomLayout {
  const [first, ...rest] = readAtomStyle(style.trim().split(/\s+/)).split(' ');
  if (first !== 'hybrid') return ATOM_STYLES[plainStyle(first)];
  const parts = ['atomic', ...rest].map((word) => ATOM_STYLES[plainStyle(word)]);
  return {
    columns: [...new Set(parts.flatMap(({ columns }) => columns))],
    holds: BONDED_KINDS.filter((kind) => parts.some(({ holds }) => holds.includes(kind))),
  };
}

/** @internal As it starts the title of a section: Bonds, Bond Coeffs. */
export const titleOf = (kind: BondedKind | 'atom'): string => kind[0].toUpperCase() + kind.slice(1);
