/** Computes with a row for each bonded term, which LAMMPS calls local. */

import { LamellaError } from '../../errors.js';
import {
  type BondedTerm,
  coordinateOf,
  type Frame,
  type Point,
  type Snapshot,
  type TermEnergy,
  termsWithin,
} from '../../library.js';
import * as Portable from '../../portable/math.js';
import { DEGREE, perAxis } from '../commands/building-words.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyle, ComputeStyles } from '../computes.js';
import type { BondedKind } from '../forces/style.js';
import { termEnergies } from '../forces/term-energies.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { tableOf } from './derived.js';
import { readChoices } from './reading.js';

/** Gives what is to be said of each term in one frame. */
type Quantity = (state: Snapshot, session: Session) => (term: BondedTerm) => number;
type Quantities = Readonly<Record<string, Quantity>>;

const degrees: Quantity = () => (term) => coordinateOf(term) / DEGREE;

const fromPotential =
  (kind: 'bond' | 'angle', use: (own: TermEnergy, coordinate: number, term: BondedTerm) => number): Quantity =>
  (_, { forceField, system }) => {
    const byType = termEnergies(kind, system.terms(kind).count > 0 ? forceField.forcesInUse(kind) : []);
    return (term) => {
      const own = byType.get(term.type);
      return own ? use(own, coordinateOf(term), term) : 0;
    };
  };

interface BondMotion {
  readonly totalMass: number;
  readonly reducedMass: number;
  readonly drift: number;
  /** The relative speed along the bond and across it. */
  readonly along: number;
  readonly across: number;
  readonly length: number;
}

const ofMotion =
  (use: (motion: BondMotion) => number): Quantity =>
  ({ velocities, types }, { system }) => {
    const inertias = system.inertias();
    return ({ members: [first, second], links: [link] }) => {
      const [a, b] = [inertias[types[first] - 1], inertias[types[second] - 1]];
      const blend = (ofFirst: number, ofSecond: number): Point =>
        perAxis((axis) => ofFirst * velocities[3 * first + axis] + ofSecond * velocities[3 * second + axis]);
      const [relative, length] = [blend(1, -1), Portable.hypot(...link)];
      const along = relative.reduce((sum, part, axis) => sum + part * link[axis], 0) / length;
      const across = Portable.hypot(...relative.map((part, axis) => part - (along * link[axis]) / length));
      const drift = Portable.hypot(...blend(a, b)) / (a + b);
      return use({ totalMass: a + b, reducedMass: (a * b) / (a + b), drift, along, across, length });
    };
  };

const components = (prefix: string, along: (axis: number) => Quantity): Quantities =>
  Object.fromEntries(perAxis((axis, name) => [prefix + name, along(axis)] as const));

const OF_BONDS: Quantities = {
  dist: () => coordinateOf,
  ...components('d', (axis) => () => (term) => term.links[0][axis]),
  engpot: fromPotential('bond', ({ energy }, length) => energy(length)),
  force: fromPotential('bond', ({ slope }, length) => -slope(length)),
  ...components('f', (axis) =>
    fromPotential('bond', ({ slope }, length, { links }) => (-slope(length) * links[0][axis]) / length),
  ),
  engvib: ofMotion(({ reducedMass, along }) => (reducedMass * along ** 2) / 2),
  engrot: ofMotion(({ reducedMass, across }) => (reducedMass * across ** 2) / 2),
  engtrans: ofMotion(({ totalMass, drift }) => (totalMass * drift ** 2) / 2),
  omega: ofMotion(({ across, length }) => across / length),
  velvib: ofMotion(({ along }) => along),
};

function localCompute(kind: BondedKind, group: string, quantities: readonly Quantity[]): Action<Compute> {
  return (session) => {
    const value = async (frame: Frame): Promise<Float64Array> => {
      const state = await frame.snapshot();
      const terms = termsWithin(state, frame.system, kind, group);
      return tableOf(quantities.map((quantity) => terms.map(quantity(state, session))));
    };
    return { local: { columns: quantities.length > 1 ? quantities.length : 0, value } };
  };
}

const readNames = (words: Words, names: readonly string[]): string[] => [
  words.choice('the quantity', names),
  ...readChoices(words, 'the quantity', names),
];

const localStyle = (kind: BondedKind, quantities: Quantities, summary: string): ComputeStyle => ({
  usage: `${Object.keys(quantities).join('|')}...`,
  summary,
  read: (words, { group }) =>
    localCompute(
      kind,
      group,
      readNames(words, Object.keys(quantities)).map((name) => quantities[name]),
    ),
});

/** Such as btype and batom1. */
const PROPERTIES = new Map(
  (['bond', 'angle', 'dihedral', 'improper'] as const).flatMap((kind, place) => {
    const members = Array.from({ length: Math.min(4, place + 2) }, (_, member): [string, Quantity] => [
      `atom${member + 1}`,
      (state) => (term) => state.ids[term.members[member]],
    ]);
    const type: Quantity = () => (term) => term.type;
    return [...members, ['type', type] as const].map(([name, quantity]) => [kind[0] + name, { kind, quantity }]);
  }),
);

export const LOCAL_STYLES: ComputeStyles = {
  'property/local': {
    usage: `${[...PROPERTIES.keys()].join('|')}...`,
    summary:
      'The ids and types in each bonded term that lies in the group. Such local values are for `dump local`, `compute reduce` and `fix ave/histo`.',
    differs: 'There are none for pairs. Rows keep their order from step to step.',
    read(words, { group }) {
      const chosen = readNames(words, [...PROPERTIES.keys()]).flatMap((name) => PROPERTIES.get(name) ?? []);
      const [{ kind }] = chosen;
      const other = chosen.find((each) => each.kind !== kind);
      if (other) throw new LamellaError(`${kind}s and ${other.kind}s are mixed`, 'Use one compute for each.');
      return localCompute(
        kind,
        group,
        chosen.map(({ quantity }) => quantity),
      );
    },
  },
  'bond/local': {
    ...localStyle('bond', OF_BONDS, 'Local values of bonds. Vectors are those of the first member.'),
    differs:
      'Motion is split along the bond itself. In LAMMPS of 2021 it is wrong for a bond that crosses a periodic face.',
  },
  'angle/local': localStyle(
    'angle',
    { theta: degrees, eng: fromPotential('angle', ({ energy }, theta) => energy(theta)) },
    'Each angle in degrees, and its energy.',
  ),
  'dihedral/local': localStyle('dihedral', { phi: degrees }, 'Each dihedral, from −180 to 180 degrees.'),
  'improper/local': localStyle(
    'improper',
    { chi: () => (term) => Math.abs(coordinateOf(term)) / DEGREE },
    'Each improper, from 0 to 180 degrees.',
  ),
};
