/** Stochastic reactions at physical rates (Donev, Yang and Kim 2018; Zhu, Scott and Tree 2021). */
import type { IntegratorStage } from '../../src/engine/contracts.js';
import { checkSeed } from '../../src/engine/step-values.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { mix } from '../../src/system/noise.js';
import { MAX_PARTICLES } from '../../src/system/particles.js';
import type { System } from '../../src/system/system.js';
import {
  type Channel,
  channelsOf,
  checkReaction,
  checkTransients,
  keepsCount,
  type Reaction,
  transmutationsOf,
  typeOf,
} from './network.js';
import { Reactor } from './reactor.js';
import { type ChannelCounts, noCounts, type ReactionStatistics, statisticsOf } from './statistics.js';

export interface ReactionOptions {
  readonly reactions: readonly Reaction[];
  readonly seed: number;
  /** Only its members react. */
  readonly group?: string;
  /** Whether two beads that share a bond react with each other. They do, by default. */
  readonly bondedPartners?: boolean;
  /** For the energy factor, and for the velocities of new particles. */
  readonly temperature?: number;
  /** Accepts each event with the probability min(1, exp(-dU / kT)), which gives detailed balance. */
  readonly energyFactor?: boolean;
  /** What a particle of a type, by number or label, adds to that energy. */
  readonly energies?: Readonly<Record<string, number>>;
  /** How many more particles there may be during a run. By default, as many again, and at least 20,000. */
  readonly room?: number;
}

export interface Reactions extends IntegratorStage {
  /** Throws if the reactions do not suit a system, as a run would. */
  check(system: System): void;
  /** For each direction of each reaction, since they began. */
  statistics(system: System): ReactionStatistics[];
}

type SavedReactions = {
  readonly nextId: number;
  readonly counts: readonly (ChannelCounts & { readonly equation: string })[];
};

const [MAX_REACTIONS, LEAST_ROOM] = [1000, 20_000];

/** On each step, particles react where the move has left them, and then feel the forces of their new types. */
export function reactions(options: ReactionOptions): Reactions {
  const { seed, group = 'all', bondedPartners = true, temperature, energyFactor, room } = options;
  checkInteger('the number of reactions', options.reactions.length, 1, MAX_REACTIONS);
  const [list, energies] = [options.reactions.map(checkReaction), Object.entries(options.energies ?? {})];
  checkSeed(seed);
  if (room !== undefined) checkInteger('the room for new particles', room, 0, MAX_PARTICLES);
  if (temperature !== undefined) checkNumber('the temperature', temperature, energyFactor ? 'positive' : 'nonNegative');
  const counts = list.flatMap(({ reverseRate }) =>
    reverseRate === undefined ? [noCounts()] : [noCounts(), noCounts()],
  );
  const equations = list.flatMap(({ reactants, products, reverseRate }) => [
    `${reactants}>${products}`,
    ...(reverseRate === undefined ? [] : [`${products}>${reactants}`]),
  ]);
  let nextId = 1;

  const energiesIn = (system: System): number[] => {
    const byType = system.masses.map(() => 0);
    for (const [name, energy] of energies) {
      byType[typeOf(/^\d+$/.test(name) ? Number(name) : name, system, 'an energy of the reactions')] = checkNumber(
        `the energy of ${name}`,
        energy,
      );
    }
    return byType;
  };
  const checked = (system: System, kin?: number[][]): Channel[] => {
    const channels = channelsOf(list, system);
    const creating = channels.find(({ reactants, products }) => products.length > reactants.length);
    if (temperature === undefined && (energyFactor || creating)) {
      const user = energyFactor
        ? 'the energy factor'
        : `"${creating?.equation}", which gives new particles their velocities,`;
      throw new LamellaError(`${user} needs a temperature`, 'Give the reactions that of the thermostat.');
    }
    energiesIn(system);
    checkTransients(channels, system, kin);
    return channels;
  };
  return {
    name: 'reactions',
    group,
    check: (system) => void checked(system),
    statistics: (system) =>
      channelsOf(list, system).map((channel, place) => statisticsOf(channel, counts[place], system.box.dimension)),
    transmutations: (system) => ({
      ...transmutationsOf(channelsOf(list, system)),
      room: room ?? Math.max(LEAST_ROOM, system.particles.count),
    }),
    save: (): SavedReactions => ({
      nextId,
      counts: counts.map((own, place) => ({ ...own, equation: equations[place] })),
    }),
    restore(state) {
      const saved = state as SavedReactions;
      nextId = checkInteger('the next id', saved.nextId, 1);
      // Counts go on for the reactions that are still the same.
      for (const [place, own] of counts.entries()) {
        const earlier = saved.counts[place]?.equation === equations[place] ? saved.counts[place] : noCounts();
        for (const name of Object.keys(own) as (keyof ChannelCounts)[])
          own[name] = checkNumber('a count of reactions', earlier[name], 'nonNegative');
      }
    },
    prepare({ population, settingUp, system, timestep, warn }) {
      const channels = checked(system, population.context.kin as number[][]);
      const masses = system.inertias();
      if (energies.length > 0 && !energyFactor)
        warn('the energies of types have no effect on reactions without the energy factor');
      const changesMotion = channels.find(
        (each) =>
          !keepsCount(each) || each.reactants.some((type, place) => masses[type] !== masses[each.products[place]]),
      );
      const reactor = new Reactor(population, channels, counts, {
        // Two networks with one seed are still independent.
        seed: channels
          .flatMap(({ reactants, products }) => [...reactants, -1, ...products])
          .reduce((hash, type) => mix(hash + type), seed),
        ...{ groupBit: system.groups.bit(group), bondedPartners, kT: system.units.boltzmann * (temperature ?? 0) },
        energies: energyFactor ? energiesIn(system) : undefined,
      });
      const react = (): void => {
        if (changesMotion && population.context.space.geometry.box.rate) {
          throw new LamellaError(
            `"${changesMotion.equation}" changes velocities, and cannot tell heat from the flow of a deforming box`,
            'Keep the number and the masses of the particles.',
          );
        }
        reactor.advance(timestep);
        nextId = population.commit(nextId);
      };
      return { beforeForces: population.changing(() => !settingUp(), react) };
    },
  };
}
