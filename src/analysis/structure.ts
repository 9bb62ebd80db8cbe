/** Who is near whom. */
import { checkInteger } from '../errors.js';
import type { System } from '../system/system.js';
import type { Configuration } from '../system/thermometer.js';
import { ballSize } from './bins.js';
import { forEachPair, type NeighbourOptions } from './neighbours.js';

const MAX_BINS = 1_000_000;

type Types = readonly number[];

export interface RadialOptions extends NeighbourOptions {
  readonly bins: number;
  /** The types at the centre, and those around it. By default, all around all. */
  readonly pairs?: readonly (readonly [centres: Types, others: Types])[];
}

export interface RadialDistribution {
  /** The middles of the bins. */
  readonly radii: Float64Array;
  /** For each pair of sets of types: g(r), and the mean number of neighbours up to the outer edge of each bin. */
  readonly curves: readonly { readonly g: Float64Array; readonly coordination: Float64Array }[];
}

/** Indexed by type. */
function flagsOf(system: System, types?: Types): Uint8Array {
  const flags = new Uint8Array(system.typeCount + 1).fill(types ? 0 : 1);
  for (const type of types ?? []) flags[system.checkType(type)] = 1;
  return flags;
}

/** A particle is not its own neighbour, so g(r) of an ideal gas is 1 for any number of particles. */
export function radialDistribution(state: Configuration, system: System, options: RadialOptions): RadialDistribution {
  const { bins, cutoff, pairs = [[undefined, undefined]], group = 'all' } = options;
  const [{ types, box }, width] = [state, cutoff / checkInteger('the number of bins', bins, 1, MAX_BINS)];
  const sets = pairs.map(([centres, others]) => ({
    centres: flagsOf(system, centres),
    others: flagsOf(system, others),
    counts: new Float64Array(bins),
  }));
  forEachPair(state, system, options, (first, second, squared) => {
    const bin = Math.min(bins - 1, Math.floor(Math.sqrt(squared) / width));
    const a = types[first];
    const b = types[second];
    for (const { centres, others, counts } of sets) counts[bin] += (centres[a] & others[b]) + (centres[b] & others[a]);
  });
  const members = system.groups.indices(group);
  const population = (flag: (type: number) => number): number =>
    members.reduce((total, index) => total + flag(types[index]), 0);
  const share = (bin: number): number =>
    (ballSize((bin + 1) * width, box.dimension) - ballSize(bin * width, box.dimension)) / box.volume;
  const curves = sets.map(({ centres, others, counts }) => {
    const origins = population((type) => centres[type]);
    const couples = origins * population((type) => others[type]) - population((type) => centres[type] & others[type]);
    let within = 0;
    return {
      g: counts.map((count, bin) => (couples > 0 ? count / (couples * share(bin)) : 0)),
      coordination: counts.map((count) => {
        within += count;
        return couples > 0 ? within / origins : 0;
      }),
    };
  });
  return { radii: new Float64Array(bins).map((_, bin) => (bin + 0.5) * width), curves };
}

/** How many members of the group, of each set of types, are near each particle: a number for each set. */
export function coordinationNumbers(
  state: Configuration,
  system: System,
  {
    group = 'all',
    types = [undefined],
    ...search
  }: NeighbourOptions & { readonly types?: readonly (Types | undefined)[] },
): Float64Array {
  const [sets, isMember] = [types.map((set) => flagsOf(system, set)), system.groups.test(group)];
  const counts = new Float64Array(sets.length * state.count);
  const add = (centre: number, other: number): void => {
    if (!isMember(other)) return;
    for (let set = 0; set < sets.length; set++) counts[sets.length * centre + set] += sets[set][state.types[other]];
  };
  forEachPair(state, system, search, (first, second) => {
    add(first, second);
    add(second, first);
  });
  return counts;
}

/** For each particle, the lowest id that a chain of neighbours in the group leads to. */
export function clusterIds(state: Configuration, system: System, options: NeighbourOptions): Int32Array {
  const parents = new Int32Array(state.count).map((_, index) => index);
  const rootOf = (index: number): number => {
    let at = index;
    while (parents[at] !== at) at = parents[at] = parents[parents[at]];
    return at;
  };
  forEachPair(state, system, options, (first, second) => {
    const a = rootOf(first);
    const b = rootOf(second);
    parents[Math.max(a, b)] = Math.min(a, b);
  });
  return parents.map((_, index) => state.ids[rootOf(index)]);
}
