/** What a reaction says, and what it does to the particles that take part. */
import { kinOf, type Transmutations } from '../../src/engine/population.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import type { System } from '../../src/system/system.js';
import { BONDED_KINDS } from '../../src/system/topology.js';

/** A type's number, or its label. */
export type Species = number | string;

export interface Reaction {
  /** Up to two of each. If there are as many of both, each reactant becomes the product in its place. */
  readonly reactants: readonly Species[];
  readonly products: readonly Species[];
  /** For a pair within the radius, or for a particle, in a unit of time. Without reactants, also in a unit of volume. */
  readonly rate: number;
  readonly reverseRate?: number;
  /** Two reactants must be within it, and a second product is placed within it. */
  readonly radius?: number;
}

/** One direction of a reaction. Types are counted from 0. */
export interface Channel {
  readonly equation: string;
  readonly reactants: readonly number[];
  readonly products: readonly number[];
  readonly rate: number;
  readonly radius: number;
  /** If the number of particles changes: a type that is on both sides, and is left as it is. */
  readonly catalyst: number | undefined;
}

const sideOf = (species: readonly Species[]): string => species.join(' + ') || '0';

export function checkReaction({ reactants, products, rate, reverseRate, radius }: Reaction): Reaction {
  const equation = `${sideOf(reactants)} ${reverseRate === undefined ? '->' : '<->'} ${sideOf(products)}`;
  const refuse = (problem: string, remedy: string): never => {
    throw new LamellaError(`the reaction "${equation}" ${problem}`, remedy);
  };
  if (Math.max(reactants.length, products.length) > 2)
    refuse('has more than two species on a side', 'Write it as several steps.');
  if (sideOf(reactants) === sideOf(products)) refuse('changes nothing', 'Check its products.');
  for (const each of [rate, reverseRate ?? 0]) checkNumber(`the rate of "${equation}"`, each, 'nonNegative');
  const hasPair = Math.max(reactants.length, products.length) === 2;
  if (hasPair && radius === undefined)
    refuse('has no radius', 'Give the distance within which a pair reacts, or is made.');
  if (radius !== undefined) checkNumber(`the radius of "${equation}"`, radius, 'positive');
  return {
    reactants: [...reactants],
    products: [...products],
    rate,
    reverseRate,
    radius: hasPair ? radius : undefined,
  };
}

export function typeOf(species: Species, system: System, where: string): number {
  const type = typeof species === 'number' ? species : system.labels.atom.typeOf(species);
  if (type !== undefined && Number.isInteger(type) && type >= 1 && type <= system.typeCount) return type - 1;
  const labels = system.labels.atom.entries().map(([, label]) => label);
  throw new LamellaError(
    `${where} names the unknown type "${species}"`,
    `The types are 1 to ${system.typeCount}${labels.length > 0 ? `, with the labels ${labels.join(', ')}` : ''}. A product needs a type too, even if no particle has it yet.`,
  );
}

export const channelsOf = (reactions: readonly Reaction[], system: System): Channel[] =>
  reactions.flatMap(({ reactants: left, products: right, rate, reverseRate, radius = 0 }) => {
    const directions = [
      [left, right, rate] as const,
      ...(reverseRate === undefined ? [] : [[right, left, reverseRate] as const]),
    ];
    return directions.map(([from, to, own]): Channel => {
      const equation = `${sideOf(from)} -> ${sideOf(to)}`;
      const [reactants, products] = [from, to].map((side) =>
        side.map((each) => typeOf(each, system, `the reaction "${equation}"`)),
      );
      const catalyst =
        reactants.length === products.length ? undefined : reactants.find((type) => products.includes(type));
      return { equation, reactants, products, rate: own, radius, catalyst };
    });
  });

export const keepsCount = ({ reactants, products }: Channel): boolean => reactants.length === products.length;

const without = (types: readonly number[], one: number | undefined): number[] =>
  types.filter((_, place) => place !== types.indexOf(one ?? -1));

/** The types that a channel makes or destroys. */
const transientIn = (channel: Channel): number[] =>
  keepsCount(channel) ? [] : [channel.reactants, channel.products].flatMap((side) => without(side, channel.catalyst));

export const transmutationsOf = (channels: readonly Channel[]): Transmutations => ({
  links: channels
    .filter(keepsCount)
    .flatMap(({ reactants, products }) => reactants.map((type, place) => [type, products[place]] as const)),
  transient: channels.flatMap(transientIn),
});

/** Bonds and charges belong to their particles, so those can change type and nothing else. `kin` is that of all stages. */
export function checkTransients(
  channels: readonly Channel[],
  system: System,
  kin = kinOf(system.typeCount, transmutationsOf(channels).links),
): void {
  if (channels.every(keepsCount)) return;
  const { types, ids, charges } = system.particles;
  const held = new Map<number, readonly [index: number, quality: string]>();
  for (const index of system.particles.where((each) => charges[each] !== 0))
    held.set(types[index] - 1, [index, 'charged']);
  for (const kind of BONDED_KINDS)
    for (const index of system.terms(kind).memberIndices()) held.set(types[index] - 1, [index, 'bonded']);
  for (const channel of channels) {
    for (const type of transientIn(channel)) {
      const [index, quality] = kin[type].flatMap((each) => (held.has(each) ? [held.get(each) ?? []] : []))[0] ?? [];
      if (index === undefined) continue;
      const link = types[index] === type + 1 ? 'has' : 'can react to';
      throw new LamellaError(
        `the reaction "${channel.equation}" would create or destroy a ${quality} bead: particle ${ids[index]} is ${quality}, and ${link} type ${type + 1}`,
        `Give free, neutral beads types of their own. A ${quality} bead can only change its type, or be a catalyst.`,
      );
    }
  }
}
