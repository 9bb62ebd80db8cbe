/** Computes of single styles of force, and of the forces between groups and across planes. */
import { LamellaError } from '../../errors.js';
import {
  type Box,
  type Frame,
  type GroupInteraction,
  groupInteraction,
  pressureOnPlanes,
  type TermKind,
} from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyle, ComputeStyles } from '../computes.js';
import type { Output } from '../outputs.js';
import type { Session } from '../session.js';
import { keysOf, type Words, withoutSuffix } from '../words.js';
import { columnsOf, tableOf } from './derived.js';
import { termsOf } from './energies.js';
import { type Origin, readAxis, readChoices, readOrigin } from './reading.js';

const BONDED = ['bond', 'angle', 'dihedral', 'improper'] as const;
const CONSERVATIVE = ['pair', ...BONDED] as const;

/** As in LAMMPS, the drag and noise of a pair thermostat are left out. */
const PLANE_KINDS = {
  kin: ['kinetic'],
  conf: CONSERVATIVE,
  total: ['kinetic', ...CONSERVATIVE],
  pair: ['pair'],
  bond: ['bond'],
  angle: ['angle'],
  dihedral: ['dihedral'],
} as const satisfies Record<string, readonly TermKind[]>;
const PLANE_USAGE = `${keysOf(PLANE_KINDS).join('|')}...`;
const MAX_PLANES = 1_000_000;

/** Reads the terms, and gives the columns: x, y and z for each term, with a row for each plane. */
function readPlaneTerms(words: Words, axis: 0 | 1 | 2, group: string) {
  const terms = [words.choice('the term', keysOf(PLANE_KINDS)), ...readChoices(words, 'the term', keysOf(PLANE_KINDS))];
  const measure = async (frame: Frame, { timestep }: Session, positions: number[]): Promise<Float64Array[]> => {
    const columns: Float64Array[] = [];
    for (const term of terms) {
      const forces = await pressureOnPlanes(frame, { axis, positions, timestep, group, kinds: PLANE_KINDS[term] });
      columns.push(...columnsOf(forces, 3));
    }
    return columns;
  };
  return { count: 3 * terms.length, measure };
}

const placeOf = (origin: Origin, { lo, hi }: Box, axis: number): number =>
  typeof origin === 'number' ? origin : { lower: lo[axis], center: (lo[axis] + hi[axis]) / 2, upper: hi[axis] }[origin];

function readPlane(words: Words, group: string): Action<Compute> {
  const [axis, origin] = [readAxis(words, 'the normal'), readOrigin(words)];
  const { count, measure } = readPlaneTerms(words, axis, group);
  return (session) => {
    const { box } = session.system;
    const position = placeOf(origin, box, axis);
    if (position < box.lo[axis] || position > box.hi[axis]) {
      throw new LamellaError(`the plane at ${position} is outside the box`, `Give ${box.lo[axis]} to ${box.hi[axis]}.`);
    }
    const value = async (frame: Frame): Promise<Float64Array> => tableOf(await measure(frame, session, [position]));
    return { vector: { length: count, needsEnergies: true, value } };
  };
}

function readPlanes(words: Words, group: string): Action<Compute> {
  const [axis, origin, spacing] = [
    readAxis(words, 'the normal'),
    readOrigin(words),
    words.number('the spacing', 'positive'),
  ];
  const { count, measure } = readPlaneTerms(words, axis, group);
  return (session) => {
    const { box } = session.system;
    const zero = placeOf(origin, box, axis);
    const [first, last] = [
      Math.ceil((box.lo[axis] - zero) * (1 / spacing)),
      Math.floor((box.hi[axis] - zero) * (1 / spacing)),
    ];
    const rows = last - first + 1;
    if (rows < 1 || rows > MAX_PLANES) {
      throw new LamellaError(`${rows} planes lie in the box`, `Give a spacing that makes 1 to ${MAX_PLANES}.`);
    }
    const positions = Array.from({ length: rows }, (_, row) => zero + (first + row) * spacing);
    const value = async (frame: Frame): Promise<Float64Array> =>
      tableOf([positions, ...(await measure(frame, session, positions))]);
    return { array: { columns: 1 + count, rows, needsEnergies: true, value } };
  };
}

function readGroupGroup(words: Words, group: string): Action<Compute> {
  const other = words.use('group');
  let molecule: 'off' | 'inter' | 'intra' = 'off';
  words.keywords({
    pair: () => words.choice('pair', ['yes']),
    kspace: () => words.choice('kspace', ['no']),
    boundary: () => words.yesNo('boundary'),
    molecule: () => (molecule = words.choice('molecule', ['off', 'inter', 'intra'])),
  });
  const both: Output<GroupInteraction> = {
    value: (frame) => groupInteraction(frame, group, other, molecule === 'off' ? undefined : molecule),
  };
  return ({ system, references }) => {
    system.groups.test(other);
    const kind = { extensive: true, needsEnergies: true };
    return {
      scalar: { ...kind, value: async (frame) => (await references.valueOf(both, frame)).energy },
      vector: {
        ...kind,
        length: 3,
        value: async (frame) => Float64Array.from((await references.valueOf(both, frame)).force),
      },
    };
  };
}

function readPair(words: Words): Action<Compute> {
  const style = withoutSuffix(words.next('the pair style'));
  const which = /^\d/.test(words.peek() ?? '') ? words.integer('the number of the sub-style', 1) : undefined;
  const part = words.done ? 'epair' : words.choice('the energy', ['epair', 'evdwl', 'ecoul']);
  const value = async (frame: Frame): Promise<number> => {
    const terms = await termsOf(frame, ['pair']);
    const named = terms.filter(({ name }) => name === style);
    const term = named.length > 1 && !which ? undefined : named[(which ?? 1) - 1];
    if (term) return part === 'ecoul' ? 0 : term.energy;
    throw new LamellaError(
      `compute pair finds ${named.length} pair styles "${style}"`,
      `Name one of: ${terms.map(({ name }) => name).join(' ')}. Give its number if it is used more than once.`,
    );
  };
  return () => ({ scalar: { extensive: true, needsEnergies: true, value } });
}

const bondedStyle = (kind: TermKind): ComputeStyle => ({
  usage: '',
  summary: `The energy of each sub-style of \`${kind}_style hybrid\`.`,
  read: () => () => ({
    vector: {
      extensive: true,
      needsEnergies: true,
      value: async (frame) => Float64Array.from(await termsOf(frame, [kind]), ({ energy }) => energy),
    },
  }),
});

export const FORCE_STYLES: ComputeStyles = {
  pair: { usage: 'STYLE [NUMBER] [epair|evdwl|ecoul]', summary: 'The energy of one pair style.', read: readPair },
  ...Object.fromEntries(BONDED.map((kind) => [kind, bondedStyle(kind)])),
  'group/group': {
    usage: 'GROUP [pair yes] [kspace no] [boundary yes|no] [molecule off|inter|intra]',
    summary: 'The conservative pair energy between two groups, and the force on the first.',
    read: (words, { group }) => readGroupGroup(words, group),
  },
  'stress/mop': {
    usage: `x|y|z lower|center|upper|POSITION ${PLANE_USAGE}`,
    summary: 'The force on unit area of a plane, in three components for each term.',
    differs: '`conf` and `total` count impropers too. An interaction counts if any of its members is in the group.',
    read: (words, { group }) => readPlane(words, group),
  },
  'stress/mop/profile': {
    usage: `x|y|z lower|center|upper|ORIGIN SPACING ${PLANE_USAGE}`,
    summary: 'The same, with a row for each plane. The first column is its position.',
    read: (words, { group }) => readPlanes(words, group),
  },
};
