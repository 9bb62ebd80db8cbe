/** Computes of single styles of force, and of the forces between groups and across planes. */
import { LamellaError } from '../../errors.js';
import {
  type Box,
  type Frame,
  type GroupInteraction,
  groupInteraction,
  groupMeshInteraction,
  pressureOnPlanes,
  type TermKind,
} from '../../library.js';
import { perAxis } from '../commands/building-words.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyle, ComputeStyles } from '../computes.js';
import type { Output } from '../outputs.js';
import type { Session } from '../session.js';
import { keysOf, type Words, withoutSuffix } from '../words.js';
import { columnsOf, tableOf } from './derived.js';
import { termsOf } from './energies.js';
import { type Origin, readAxis, readChoices, readOrigin } from './reading.js';

const BONDED = ['bond', 'angle', 'dihedral', 'improper'] as const;
const CONSERVATIVE = ['pair', 'coulomb', 'kspace', 'field', ...BONDED] as const;

/** As in LAMMPS, the drag and noise of a pair thermostat are left out. */
const PLANE_KINDS = {
  kin: ['kinetic'],
  conf: CONSERVATIVE,
  total: ['kinetic', ...CONSERVATIVE],
  pair: ['pair', 'coulomb', 'field'],
  kspace: ['kspace'],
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
  const counted = { pair: true, kspace: false, boundary: true };
  words.keywords({
    pair: () => (counted.pair = words.yesNo('pair')),
    kspace: () => (counted.kspace = words.yesNo('kspace')),
    boundary: () => (counted.boundary = words.yesNo('boundary')),
    molecule: () => (molecule = words.choice('molecule', ['off', 'inter', 'intra'])),
  });
  if (counted.kspace && (molecule !== 'off' || !counted.boundary)) {
    throw new LamellaError(
      '"kspace yes" counts all molecules, and the background of a net charge',
      'Leave out "molecule" and "boundary".',
    );
  }
  return ({ system, references, log }) => {
    system.groups.test(other);
    let warned = counted.pair === counted.kspace;
    const both: Output<GroupInteraction> = {
      async value(frame) {
        if (!warned && (await termsOf(frame, ['kspace'])).length > 0) {
          log.warn(
            'compute group/group holds a part of the Coulomb force that depends on the splitting. For all of it, write "pair yes kspace yes"',
          );
        }
        warned = true;
        if (counted.pair && molecule !== 'off' && (await termsOf(frame, ['field'])).length > 0) {
          throw new LamellaError('a force on a mesh cannot tell molecules apart', 'Leave out "molecule".');
        }
        const parts = [
          counted.pair && (await groupInteraction(frame, group, other, molecule === 'off' ? undefined : molecule)),
          counted.pair && (await groupMeshInteraction(frame, group, other, ['field'])),
          counted.kspace && (await groupMeshInteraction(frame, group, other, ['kspace'])),
        ].flatMap((part) => part || []);
        const total = (of: (part: GroupInteraction) => number): number =>
          parts.reduce((sum, part) => sum + of(part), 0);
        return { energy: total(({ energy }) => energy), force: perAxis((axis) => total(({ force }) => force[axis])) };
      },
    };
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
    const terms = await termsOf(frame, ['pair', 'field', 'coulomb']);
    const byKind = [false, true].map((charged) =>
      terms.filter(({ kind, name }) => (kind === 'coulomb') === charged && name === style),
    );
    const count = Math.max(...byKind.map(({ length }) => length));
    const [evdwl, ecoul] = byKind.map((named) => named[(which ?? 1) - 1]?.energy ?? 0);
    if (which ? which <= count : count === 1) return { evdwl, ecoul, epair: evdwl + ecoul }[part];
    throw new LamellaError(
      `compute pair finds ${count} pair styles "${style}"`,
      `Name one of: ${[...new Set(terms.map(({ name }) => name))].join(' ')}. Give its number if it is used more than once.`,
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
    usage: 'GROUP [pair yes|no] [kspace yes|no] [boundary yes|no] [molecule off|inter|intra]',
    summary: 'The conservative pair energy between two groups, and the force on the first.',
    read: (words, { group }) => readGroupGroup(words, group),
  },
  'stress/mop': {
    usage: `x|y|z lower|center|upper|POSITION ${PLANE_USAGE}`,
    summary: 'The force on unit area of a plane, in three components for each term.',
    differs:
      '`conf` and `total` count impropers and the sum over modes too. An interaction counts if any of its members is in the group.',
    read: (words, { group }) => readPlane(words, group),
  },
  'stress/mop/profile': {
    usage: `x|y|z lower|center|upper|ORIGIN SPACING ${PLANE_USAGE}`,
    summary: 'The same, with a row for each plane. The first column is its position.',
    read: (words, { group }) => readPlanes(words, group),
  },
};
