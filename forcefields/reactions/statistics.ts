/** From what a reactor counts to rate constants. */
import * as Portable from '../../src/portable/math.js';
import type { Channel } from './network.js';

/** Sums since the reactions began. Their names are part of the checkpoint format. */
export type ChannelCounts = {
  events: number;
  /** The tries that found their reactants, and those that found a particle of any type within the radius. */
  meetings: number;
  meetingsWithAll: number;
  /** The integral over time of the volume times the concentrations of the reactants; and with any particle for the second. */
  exposure: number;
  exposureToAll: number;
};

export const noCounts = (): ChannelCounts => ({
  events: 0,
  meetings: 0,
  meetingsWithAll: 0,
  exposure: 0,
  exposureToAll: 0,
});

export interface ReactionStatistics {
  /** Of one direction, as in "A + B -> C". */
  readonly equation: string;
  /** The microscopic one, as it was given. */
  readonly rate: number;
  readonly events: number;
  /** The integral over time of the volume times the concentrations of the reactants. */
  readonly exposure: number;
  /** k in the law of mass action, which is events over exposure, and its error if events are independent. */
  readonly constant: number;
  readonly error: number;
  /** What k would be for ideal particles that are well mixed, without an energy factor. */
  readonly wellMixed: number;
  /** How often the reactants meet, over how often they would if they were spread as all particles are. */
  readonly mixing: number;
  /** Whether that is clearly below two thirds. */
  readonly limitedByDiffusion: boolean;
}

const POORLY_MIXED = 2 / 3;

export function statisticsOf(
  { equation, rate, reactants, radius }: Channel,
  counts: ChannelCounts,
  dimension: number,
): ReactionStatistics {
  const { events, meetings, meetingsWithAll, exposure, exposureToAll } = counts;
  const ball = dimension === 3 ? (4 / 3) * Math.PI * Portable.pow(radius, 3) : Math.PI * radius ** 2;
  const wellMixed = reactants.length < 2 ? rate : (rate * ball) / (reactants[0] === reactants[1] ? 2 : 1);
  // Cores keep all particles out of a part of the ball. Without other particles, that cannot be told from depletion.
  const open = exposureToAll > 2 * exposure ? Math.min(1, meetingsWithAll / (wellMixed * exposureToAll)) : 1;
  const expected = wellMixed * exposure * open;
  return {
    ...{ equation, rate, events, exposure, wellMixed },
    constant: events / exposure,
    error: Math.sqrt(events) / exposure,
    mixing: meetings / expected,
    limitedByDiffusion:
      reactants.length === 2 && meetings + 3 * Math.sqrt(POORLY_MIXED * expected) < POORLY_MIXED * expected,
  };
}
