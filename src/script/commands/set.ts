import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { parseInteger } from '../../formats/numbers.js';
import { type RandomChoice, selectInRegion, selectRandomly } from '../../library.js';
import type { Session } from '../session.js';
import type { Varying, Words } from '../words.js';
import {
  AXIS_NAMES,
  checkStyleHolds,
  eachOf,
  perAxis,
  perParticle,
  readRegion,
  readSeed,
  readStyle,
  type Styles,
  TERM_KINDS,
  warnOfStrays,
} from './building-words.js';
import type { Action, Commands } from './command.js';

const LARGEST = 2 ** 31 - 1;

/** One id, or *, N*, *N or M*N. */
function byRange(words: Words, property: 'ids' | 'molecules'): Action<Int32Array> {
  const ends = words.next('the id').split(/\*(.*)/, 2);
  const [first, last] = [ends[0] || '0', ends.at(-1) || String(LARGEST)].map((end) => parseInteger('the id', end));
  checkInteger('the last id', last, first);
  return (session) => {
    if (property === 'molecules') checkStyleHolds(session, 'molecule');
    const { particles } = session.system;
    const values = particles[property];
    return particles.where((index) => values[index] >= first && values[index] <= last);
  };
}

const SELECTIONS: Styles<Action<Int32Array>> = {
  atom: { usage: 'IDS KEYWORD VALUES...', summary: 'An id, or a range.', read: (words) => byRange(words, 'ids') },
  mol: {
    usage: 'IDS KEYWORD VALUES...',
    summary: 'A molecule id, or a range.',
    read: (words) => byRange(words, 'molecules'),
  },
  type: {
    usage: 'TYPES KEYWORD VALUES...',
    summary: 'A type, or a range.',
    read(words) {
      const typesIn = words.typeRange('the type');
      return ({ system, system: { particles } }) => {
        const wanted = new Set(typesIn(system));
        return particles.where((index) => wanted.has(particles.types[index]));
      };
    },
  },
  group: {
    usage: 'GROUP KEYWORD VALUES...',
    summary: 'The members of a group.',
    read(words) {
      const group = words.use('group');
      return ({ system }) => system.groups.indices(group);
    },
  },
  region: {
    usage: 'REGION KEYWORD VALUES...',
    summary: 'The particles in a region.',
    read(words) {
      const regionIn = readRegion(words);
      return async (session) => selectInRegion(session.system, await regionIn(session));
    },
  },
};

/** Returns how many particles or terms it set. */
type Change = (session: Session, selected: Int32Array) => number | Promise<number>;

/** Where a value goes, and what it must be. */
interface Field {
  readonly array: 'types' | 'molecules' | 'charges' | 'positions' | 'velocities' | 'images';
  /** Of a vector. */
  readonly axis?: number;
  check(value: number, session: Session): number;
}

const TYPE: Field = { array: 'types', check: (value, { system }) => system.checkType(Math.trunc(value)) };
const MOLECULE: Field = {
  array: 'molecules',
  check: (value) => checkInteger('the molecule id', Math.trunc(value), 0, LARGEST),
};
const CHARGE: Field = { array: 'charges', check: (value) => checkNumber('the charge', value) };

const component = (array: 'positions' | 'velocities', axis: number, name: string): Field => ({
  array,
  axis,
  check(value, { system }) {
    if (axis < system.box.dimension || value === 0) return checkNumber(name, value);
    throw new LamellaError(`${name} is ${value} in a two-dimensional box`, 'Give 0.');
  },
});

const imageFlag = (axis: 0 | 1 | 2): Field => ({
  array: 'images',
  axis,
  check(value, { system: { box } }) {
    const flag = checkInteger('the image flag', Math.trunc(value), -LARGEST, LARGEST);
    if (flag === 0 || (axis < box.dimension && box.isPeriodic(axis))) return flag;
    throw new LamellaError(
      `the image flag is ${flag} along ${AXIS_NAMES[axis]}, which has no images`,
      'Give 0 or NULL.',
    );
  },
});

const assign =
  ({ array, axis, check }: Field, given: Varying): Change =>
  async (session, selected) => {
    if (array === 'molecules' || array === 'charges')
      checkStyleHolds(session, array === 'charges' ? 'charge' : 'molecule');
    const valueAt = await perParticle(given, session);
    const values = new Float64Array(selected).map((index) => check(valueAt(index), session));
    const target = session.system.particles[array];
    for (let place = 0; place < selected.length; place++) {
      target[axis === undefined ? selected[place] : 3 * selected[place] + axis] = values[place];
    }
    return selected.length;
  };

function readChanges(words: Words): [keyword: string, change: Change][] {
  const changes: [string, Change][] = [];
  const isVariable = (): boolean => words.peek()?.startsWith('v_') ?? false;
  const whole = (what: string, least: number): Varying =>
    isVariable() ? words.varying(what) : words.integer(what, least);
  const retype = (readChoice?: () => RandomChoice): Change => {
    const [typeIn, choice] = [words.type('the type'), readChoice?.()];
    return (session, selected) =>
      assign(TYPE, typeIn(session.system))(
        session,
        choice ? selectRandomly(session.system, selected, choice) : selected,
      );
  };
  const fraction = (): number => words.number('the fraction', 'nonNegative');
  const readers: Record<string, () => Change> = {
    type: () => (isVariable() ? assign(TYPE, words.varying('the type')) : retype()),
    'type/fraction': () => retype(() => ({ probability: fraction(), seed: readSeed(words), keyedBy: 'position' })),
    'type/ratio': () => retype(() => ({ share: fraction(), seed: readSeed(words) })),
    'type/subset': () => retype(() => ({ count: words.integer('the number'), seed: readSeed(words) })),
    mol: () => assign(MOLECULE, whole('the molecule id', 0)),
    charge: () => assign(CHARGE, words.varying('the charge')),
    image() {
      const flags = perAxis((axis) =>
        words.take('NULL') ? undefined : assign(imageFlag(axis), whole('the image flag', -LARGEST)),
      );
      return async (session, selected) => {
        for (const change of flags) await change?.(session, selected);
        return selected.length;
      };
    },
    mass() {
      throw new LamellaError('a particle cannot have a mass of its own', 'Give it a type of its own, and use "mass".');
    },
  };
  for (const [axis, name] of AXIS_NAMES.entries()) {
    readers[name] = () => assign(component('positions', axis, name), words.varying(name));
    readers[`v${name}`] = () => assign(component('velocities', axis, `v${name}`), words.varying(`v${name}`));
  }
  for (const kind of TERM_KINDS) {
    readers[kind] = () => {
      const typeIn = words.type(`the ${kind} type`, kind);
      return ({ system }, selected) => {
        const [terms, type] = [system.terms(kind), typeIn(system)];
        const found = terms.among(selected);
        for (const term of found) terms.types[term] = type;
        return found.length;
      };
    };
  }
  if (words.done) words.next('the keyword');
  words.keywords(eachOf(Object.keys(readers), (keyword) => changes.push([keyword, readers[keyword]()])));
  return changes;
}

export const SET_COMMANDS: Commands = {
  set: {
    usage:
      'STYLE WHICH [type T] [type/fraction T F SEED] [type/ratio T F SEED] [type/subset T N SEED] [mol M] [charge Q] ' +
      '[x|y|z|vx|vy|vz VALUE] [image IX IY IZ] [bond|angle|dihedral|improper T]',
    summary: 'Sets properties of particles, or the types of the terms among them. A value may be v_NAME.',
    differs: 'A variable may also be equal-style. Particles that are put outside a periodic box are wrapped at once.',
    styles: SELECTIONS,
    read(words) {
      const select = readStyle(words, 'set', SELECTIONS).read(words);
      const changes = readChanges(words);
      return async (session) => {
        const selected = await select(session);
        for (const [keyword, change] of changes) {
          session.log.print(`  ${await change(session, selected)} settings made for ${keyword}`);
        }
        if (!changes.some(([keyword]) => /^[xyz]$/.test(keyword))) return;
        session.system.wrapParticles();
        warnOfStrays(session);
      };
    },
  },
};
