/** Computes that search for neighbours. */
import { LamellaError } from '../../errors.js';
import { clusterIds, coordinationNumbers, type Frame, radialDistribution, type System } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyles } from '../computes.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { perAtomOf, tableOf } from './derived.js';

type TypeRange = (system: System) => number[];

export const EXCLUSION = 'Bonded neighbours whose special weight is zero are left out.';
export const ANY_RANGE =
  'The cutoff may be longer than that of the forces, and holds for all types: LAMMPS may miss pairs of types whose own is shorter.';

export function forceCutoff({ system, forceField }: Session): number {
  const cutoff = Math.max(0, ...forceField.forcesFor(system, () => undefined).map((force) => force.cutoffIn(system)));
  if (cutoff > 0) return cutoff;
  throw new LamellaError(
    'a compute that searches for neighbours has no range, since there is no pair style',
    'Add "cutoff R" to it.',
  );
}

function readRadial(words: Words, group: string): Action<Compute> {
  const bins = words.integer('the number of bins', 1);
  const ranges: [TypeRange, TypeRange][] = [];
  while (!words.done && words.peek() !== 'cutoff') {
    ranges.push([words.typeRange('the central type'), words.typeRange('the surrounding type')]);
  }
  let given: number | undefined;
  words.keywords({ cutoff: () => (given = words.number('the cutoff', 'nonNegative')) });
  return (session) => {
    const { system } = session;
    const pairs = ranges.length > 0 ? ranges.map(([a, b]) => [a(system), b(system)] as const) : undefined;
    const value = async (frame: Frame): Promise<Float64Array> => {
      const options = { bins, pairs, group, cutoff: given || forceCutoff(session) };
      const { radii, curves } = radialDistribution(await frame.snapshot(), frame.system, options);
      return tableOf([radii, ...curves.flatMap(({ g, coordination }) => [g, coordination])]);
    };
    return { array: { columns: 1 + 2 * Math.max(1, ranges.length), rows: bins, value } };
  };
}

function readCoordination(words: Words, group: string): Action<Compute> {
  words.choice('the kind of coordination', ['cutoff']);
  const cutoff = words.number('the cutoff', 'positive');
  const around = words.take('group') ? words.use('group') : 'all';
  const ranges: TypeRange[] = [];
  while (!words.done) ranges.push(words.typeRange('the type'));
  return ({ system }) => {
    system.groups.test(around);
    const options = {
      cutoff,
      group: around,
      types: ranges.length > 0 ? ranges.map((range) => range(system)) : undefined,
    };
    const measure = async (frame: Frame): Promise<Float64Array> =>
      coordinationNumbers(await frame.snapshot(), frame.system, options);
    return { perAtom: perAtomOf(group, ranges.length > 1 ? ranges.length : 0, measure) };
  };
}

export const STRUCTURE_STYLES: ComputeStyles = {
  rdf: {
    usage: 'BINS [TYPES TYPES]... [cutoff R]',
    summary: `The radius, then g(r) and the coordination number for each pair of types. ${EXCLUSION}`,
    differs: ANY_RANGE,
    read: (words, { group }) => readRadial(words, group),
  },
  'coord/atom': {
    usage: 'cutoff R [group GROUP] [TYPES]...',
    summary: `The number of each particle's neighbours. ${EXCLUSION}`,
    differs: ANY_RANGE,
    read: (words, { group }) => readCoordination(words, group),
  },
  'cluster/atom': {
    usage: 'CUTOFF',
    summary: `The lowest id in each particle's cluster. ${EXCLUSION}`,
    differs: ANY_RANGE,
    read(words, { group }) {
      const options = { group, cutoff: words.number('the cutoff', 'positive') };
      const measure = async (frame: Frame): Promise<Float64Array> =>
        new Float64Array(clusterIds(await frame.snapshot(), frame.system, options));
      return () => ({ perAtom: perAtomOf(group, 0, measure) });
    },
  },
};
