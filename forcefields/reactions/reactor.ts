/**
 * The model of Doi (1976) on frozen positions, by thinning a Poisson process. Each particle of the rarer reactant tries
 * every place among the candidates around it at the rate of the reaction. A try counts if that place holds a partner
 * within the radius. Every pair therefore reacts at exactly that rate, and products react again at once.
 */

import type { Population } from '../../src/engine/population.js';
import { LamellaError } from '../../src/errors.js';
import * as Portable from '../../src/portable/math.js';
import { LongDraws } from '../../src/system/noise.js';
import { BondedPartners } from './bonded-partners.js';
import { Encounters } from './encounters.js';
import { EnergyChange } from './energy-change.js';
import type { Channel } from './network.js';
import { Outcomes } from './outcome.js';
import { Rosters } from './rosters.js';
import type { ChannelCounts } from './statistics.js';

export interface ReactorSettings {
  readonly seed: number;
  readonly groupBit: number;
  readonly kT: number;
  readonly bondedPartners: boolean;
  /** By type, if events are weighted by the change of energy. */
  readonly energies?: readonly number[];
}

/** A step with more would take minutes. */
const MAX_TRIES = 1e9;

interface Track {
  readonly channel: Channel;
  readonly counts: ChannelCounts;
  readonly encounters: Encounters | undefined;
  /** Which of the reactants makes the tries. */
  anchor: number;
  /** Tries in a unit of time. */
  pace: number;
}

export class Reactor {
  private readonly tracks: readonly Track[];
  private readonly encounters: readonly Encounters[];
  private readonly draws = new LongDraws();
  private readonly rosters: Rosters;
  private readonly outcomes: Outcomes;
  private readonly energy: EnergyChange | undefined;
  private readonly partners: BondedPartners | undefined;

  constructor(
    private readonly population: Population,
    channels: readonly Channel[],
    counts: readonly ChannelCounts[],
    private readonly settings: ReactorSettings,
  ) {
    const { context } = population;
    const radii = new Set(channels.flatMap(({ reactants, radius }) => (reactants.length === 2 ? radius : [])));
    this.encounters = [...radii].map((radius) => new Encounters(context.space, radius));
    this.tracks = channels.map((channel, place) => ({
      ...{ channel, counts: counts[place], anchor: 0, pace: 0 },
      encounters:
        channel.reactants.length === 2 ? this.encounters.find(({ radius }) => radius === channel.radius) : undefined,
    }));
    this.rosters = new Rosters(population, settings.groupBit);
    this.outcomes = new Outcomes(population, this.draws, settings.kT);
    this.energy = settings.energies && new EnergyChange(context, settings.energies);
    this.partners = settings.bondedPartners ? undefined : new BondedPartners(context, [0, 1, 1]);
  }

  /** Lets the particles react for a time. */
  advance(duration: number): void {
    const { tracks, draws } = this;
    this.prepare(duration);
    let [time, counted, pace] = [0, 0, this.setPaces(duration)];
    for (;;) {
      time -= Portable.log(draws.uniform()) / pace;
      if (!(time < duration)) break;
      let place = 0;
      let left = pace * draws.uniform();
      while (place < tracks.length - 1 && left >= tracks[place].pace) left -= tracks[place++].pace;
      const slots = tracks[place].pace > 0 ? this.reactantsFor(tracks[place]) : undefined;
      if (!slots) continue;
      this.expose(time - counted);
      counted = time;
      if (this.react(tracks[place], slots)) pace = this.setPaces(duration);
    }
    this.expose(duration - counted);
  }

  private prepare(duration: number): void {
    const { space, clock } = this.population.context;
    const [{ populations }, { box }] = [space.store, space.geometry];
    for (const track of this.tracks) {
      const { reactants, radius, equation } = track.channel;
      track.anchor = Number(reactants.length === 2 && populations[reactants[1]] < populations[reactants[0]]);
      if (box.axes.every((axis) => !box.isPeriodic(axis) || 2 * radius <= box.widths[axis])) continue;
      throw new LamellaError(
        `the radius ${radius} of "${equation}" is more than half the box`,
        'Use a larger box, or a smaller radius.',
      );
    }
    this.draws.restart(this.settings.seed, clock.noiseCounter);
    this.rosters.fill(this.tracks.flatMap(({ channel, anchor }) => channel.reactants[anchor] ?? []));
    for (const encounters of this.encounters) {
      encounters.prepare(
        duration * Math.max(...this.tracks.map((track) => (track.encounters === encounters ? track.channel.rate : 0))),
      );
    }
    for (const { encounters, channel, anchor } of this.tracks) {
      if (encounters) for (const slot of this.rosters.of(channel.reactants[anchor])) encounters.admit(slot);
    }
    this.energy?.prepare();
  }

  private setPaces(duration: number): number {
    const { counts } = this.rosters;
    let total = 0;
    for (const track of this.tracks) {
      const { channel, encounters, anchor } = track;
      const { reactants, rate } = channel;
      const tries =
        reactants.length === 0 ? this.population.context.space.geometry.box.volume : counts[reactants[anchor]];
      // A pair of one type is offered from both its ends.
      const places = encounters
        ? counts[reactants[1 - anchor]] > 0
          ? encounters.places / (reactants[0] === reactants[1] ? 2 : 1)
          : 0
        : 1;
      track.pace = rate * tries * places;
      total += track.pace;
      if (track.pace * duration <= MAX_TRIES) continue;
      throw new LamellaError(
        `"${channel.equation}" would take ${(track.pace * duration).toExponential(0)} tries in one step, and the limit is ${MAX_TRIES.toExponential(0)}`,
        `Check the unit of its rate. Past a few over the time step, ${duration}, a higher rate changes little.`,
      );
    }
    return total;
  }

  /** Adds to the integrals over time that the rate constants follow from. */
  private expose(time: number): void {
    const [{ counts: members }, { volume }] = [this.rosters, this.population.context.space.geometry.box];
    for (const { channel, counts, anchor } of this.tracks) {
      const { reactants } = channel;
      const anchors = reactants.length === 0 ? volume : members[reactants[anchor]];
      if (reactants.length < 2) counts.exposure += time * anchors;
      else {
        const alike = Number(reactants[0] === reactants[1]);
        counts.exposure += (time * anchors * (members[reactants[1 - anchor]] - alike)) / volume;
        if (members[reactants[1 - anchor]] > 0)
          counts.exposureToAll += (time * anchors * (this.population.context.space.store.count - 1)) / volume;
      }
    }
  }

  /** One try. It returns the slots of the reactants, in the order of the channel. */
  private reactantsFor({ channel: { reactants }, encounters, anchor, counts }: Track): number[] | undefined {
    if (reactants.length === 0) return [];
    const slot = this.rosters.pick(reactants[anchor], this.draws.uniform());
    if (!encounters) return [slot];
    const other = encounters.draw(slot, this.draws.uniform());
    if (other < 0) return undefined;
    const { store } = this.population.context.space;
    counts.meetingsWithAll++;
    if (
      store.typeAt[other] !== reactants[1 - anchor] ||
      !this.rosters.holds(other) ||
      this.partners?.weightOf(slot, other) === 0
    )
      return undefined;
    return anchor === 0 ? [slot, other] : [other, slot];
  }

  /** Returns whether anything has changed. */
  private react({ channel, counts }: Track, slots: readonly number[]): boolean {
    const { population, rosters, outcomes, energy, settings } = this;
    counts.meetings++;
    const products = outcomes.productsOf(channel, slots);
    if (!products) return false;
    if (energy && !(this.draws.uniform() < Portable.exp(-energy.of(slots, products) / settings.kT))) return false;
    counts.events++;
    const velocities = outcomes.velocitiesOf(channel, slots, products);
    const mask = slots.length > 0 ? population.maskAt(slots[0]) : settings.groupBit | 1;
    for (const slot of slots) {
      rosters.leave(slot);
      if (!products.some((product) => product.slot === slot)) population.remove(slot);
    }
    for (const [place, { type, slot, position, image = [0, 0, 0] as const }] of products.entries()) {
      const own = slot ?? population.add(type, { position, image }, velocities?.[place] ?? [0, 0, 0], mask);
      if (slot === undefined) for (const each of [...this.encounters, energy]) each?.vicinity.include(own);
      else {
        if (population.context.space.store.typeAt[slot] !== type) population.retype(slot, type);
        if (velocities) population.setVelocity(slot, velocities[place]);
      }
      rosters.enter(own);
      for (const track of this.tracks) if (track.channel.reactants[track.anchor] === type) track.encounters?.admit(own);
    }
    return true;
  }
}
