/** Computes that gather the values of particles, or boil them down. */
import { checkInteger, LamellaError } from '../../errors.js';
import { type Frame, PARTICLE_ATTRIBUTES } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyles } from '../computes.js';
import type { Identity } from '../fix.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import { derivedFrom, perAtomOf, tableOf, valuesOf } from './derived.js';
import { readChoices, readInputs } from './reading.js';

interface Mode {
  readonly kind: 'sum' | 'mean' | 'least' | 'most';
  term(value: number): number;
}

const [same, square] = [(value: number): number => value, (value: number): number => value * value];

const MODES = {
  sum: { kind: 'sum', term: same },
  sumsq: { kind: 'sum', term: square },
  sumabs: { kind: 'sum', term: Math.abs },
  ave: { kind: 'mean', term: same },
  avesq: { kind: 'mean', term: square },
  aveabs: { kind: 'mean', term: Math.abs },
  min: { kind: 'least', term: same },
  minabs: { kind: 'least', term: Math.abs },
  max: { kind: 'most', term: same },
  maxabs: { kind: 'most', term: Math.abs },
} satisfies Record<string, Mode>;

/** What LAMMPS gives for the least of no values. */
export const BEYOND_ALL = 1e20;

/** The result, and for an extreme the index at which it is found. */
function reduce({ kind, term }: Mode, values: Float64Array, members: Int32Array): { value: number; index: number } {
  if (kind === 'sum' || kind === 'mean') {
    let total = 0;
    for (const index of members) total += term(values[index]);
    return { value: kind === 'mean' ? total / Math.max(1, members.length) : total, index: -1 };
  }
  const sign = kind === 'most' ? 1 : -1;
  let [best, found] = [-Infinity, -1];
  for (const index of members) {
    const value = sign * term(values[index]);
    if (value <= best) continue;
    best = value;
    found = index;
  }
  return { value: sign * (found < 0 ? -BEYOND_ALL : best), index: found };
}

/** The members of a group that are in a region, if one is named. */
export async function membersIn(session: Session, frame: Frame, group: string, id?: string): Promise<Int32Array> {
  const members = frame.system.groups.indices(group);
  if (id === undefined) return members;
  const [region, { positions }] = [await session.layout.regionAt(id, frame), await frame.snapshot()];
  const point: [number, number, number] = [0, 0, 0];
  return members.filter((index) => {
    for (let axis = 0; axis < 3; axis++) point[axis] = positions[3 * index + axis];
    return region.contains(point);
  });
}

function readReduce(words: Words, { id, group }: Identity, region?: string): Action<Compute> {
  const mode: Mode = MODES[words.choice('the mode', keysOf(MODES))];
  const names = readInputs(words, PARTICLE_ATTRIBUTES);
  const replacements: [number, number][] = [];
  let given: string | undefined;
  words.keywords({
    replace: () => replacements.push([words.integer('the replaced input', 1), words.integer('the deciding input', 1)]),
    inputs: () => (given = words.choice('inputs', ['peratom', 'local'])),
  });
  if (replacements.length > 0 && (mode.kind === 'sum' || mode.kind === 'mean')) {
    throw new LamellaError('"replace" needs a particle to be picked', 'Use it with min or max.');
  }
  return (session) => {
    const isLocal = given ? given === 'local' : session.references.isLocal(names[0]);
    if (isLocal && region) throw new LamellaError('local values lie in no region', 'Use compute reduce.');
    const inputs = session.references.sources(names, isLocal ? 'local' : 'perAtom');
    for (const place of replacements.flat()) checkInteger('the input in "replace"', place, 1, inputs.length);
    const results = async (frame: Frame): Promise<Float64Array> => {
      const members = isLocal ? undefined : await membersIn(session, frame, group, region);
      const columns = await valuesOf(inputs, frame);
      const found = columns.map((values) => reduce(mode, values, members ?? Int32Array.from(values.keys())));
      const values = Float64Array.from(found, ({ value }) => value);
      for (const [replaced, deciding] of replacements) {
        values[replaced - 1] = columns[replaced - 1][found[deciding - 1].index] ?? 0;
      }
      return values;
    };
    const extensive = mode.kind === 'sum';
    if (inputs.length > 1) {
      return { vector: Object.assign(derivedFrom(id, inputs, results), { extensive, length: inputs.length }) };
    }
    const only = derivedFrom(id, inputs, async (frame) => (await results(frame))[0]);
    return { scalar: Object.assign(only, { extensive }) };
  };
}

const REDUCE_USAGE = `${keysOf(MODES).join('|')} INPUT... [replace INPUT_NUMBER INPUT_NUMBER]... [inputs peratom|local]`;

export const REDUCTION_STYLES: ComputeStyles = {
  reduce: {
    usage: REDUCE_USAGE,
    summary:
      'Boils down attributes, and per-atom computes, fixes and variables, over the group; or all rows of local values.',
    read: (words, identity) => readReduce(words, identity),
  },
  'reduce/region': {
    usage: `REGION ${REDUCE_USAGE}`,
    summary: 'The same, over the members that are in a region.',
    read: (words, identity) => readReduce(words, identity, words.use('region')),
  },
  'property/atom': {
    usage: 'ATTRIBUTE...',
    summary: `Any of \`${PARTICLE_ATTRIBUTES.join(' ')}\`.`,
    read(words, { group }) {
      const names = [words.choice('the attribute', PARTICLE_ATTRIBUTES)];
      names.push(...readChoices(words, 'the attribute', PARTICLE_ATTRIBUTES));
      return ({ references }) => {
        const inputs = references.sources(names, 'perAtom');
        const columns = inputs.length > 1 ? inputs.length : 0;
        return { perAtom: perAtomOf(group, columns, async (frame) => tableOf(await valuesOf(inputs, frame))) };
      };
    },
  },
};
