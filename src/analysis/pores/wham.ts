/** The free energy along a collective variable, from umbrella windows. */

import seedrandom from 'seedrandom';
import type { SampledWindow } from '../../../forcefields/collective/umbrella.js';
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import type { Estimate, Profile } from '../block-statistics.js';
import { profileOf } from '../frame-blocks.js';
import { brief, type Quantity, type Results, resultsOf } from '../results.js';
import { type ProfileGrid, type ResampledProfile, resampledProfile } from './resampled-profile.js';
import { checkShare, scatterOf } from './series.js';
import { type SurveyedWindow, survey, type WindowSummary } from './windows.js';

export interface WhamOptions {
  /** In the units of the stiffnesses. */
  readonly kT: number;
  /** A second set of windows to compare with, such as those of the way back. */
  readonly against?: readonly SampledWindow[];
  readonly bins?: number;
  /** By default, from the lowest mean of a window to the highest, and a standard deviation beyond. */
  readonly range?: readonly number[];
  /** The share of each window that is left out at its start. */
  readonly discard?: number;
  /** For a distance in this many dimensions: takes out the entropy of its circle or sphere. */
  readonly radial?: number;
  readonly resamples?: number;
  readonly seed?: number;
}

export interface WindowSet {
  /** In kT. It is zero, with no error, in the lowest bin of the first set, and NaN where samples are too few. */
  readonly freeEnergy: Profile;
  readonly windows: readonly WindowSummary[];
}

export interface Hysteresis extends WindowSet {
  /** This set less the first. */
  readonly difference: Profile;
  readonly largestDifference: Estimate;
  /** The chance that sampling alone gives, in some bin, a difference of as many errors. */
  readonly chance: number;
}

export interface FreeEnergyProfile extends Results, WindowSet {
  /** The middles of the bins. */
  readonly position: number[];
  readonly against?: Hysteresis;
}

export const WHAM_DEFAULTS = { bins: 50, discard: 0, resamples: 200, seed: 1 } as const;
/** Differences with a smaller chance than this are reported. */
const UNLIKELY = 0.01;
/** In kT. A lower hump is no barrier, and a smaller drift is no cause for alarm. */
const [LEAST_BARRIER, LEAST_DRIFT] = [1, 0.5];

function gridFor(sets: readonly SurveyedWindow[][], bins: number, range?: readonly number[]): ProfileGrid {
  const [start, end] = range ?? [
    Math.max(...sets.map(([lowest]) => lowest.mean - lowest.spread)),
    Math.min(...sets.map((windows) => Math.max(...windows.map(({ mean, spread }) => mean + spread)))),
  ];
  if (end > start && Number.isFinite(end - start) && (range?.length ?? 2) === 2)
    return { start, width: (end - start) / bins, bins };
  throw range
    ? new LamellaError(`the range is ${range.join(', ')}`, 'Give two numbers, the lower one first.')
    : new LamellaError('the two sets of windows have no range in common', 'Compare sets that cover the same values.');
}

const mapped = (
  { best, halves, resampled }: ResampledProfile,
  change: (each: number[]) => number[],
): ResampledProfile => ({
  best: change(best),
  halves: halves.map(change),
  resampled: resampled.map(change),
});

const estimateOf = (profile: Omit<ResampledProfile, 'halves'>, pick: (each: number[]) => number): Estimate => ({
  value: pick(profile.best),
  error: scatterOf(profile.resampled.map(pick)),
});

const withErrors = (profile: Omit<ResampledProfile, 'halves'>): Profile =>
  profileOf(profile.best.map((_, bin) => estimateOf(profile, (each) => each[bin])));

const less = (a: readonly number[], b: readonly number[]): number[] => a.map((value, bin) => value - b[bin]);

/** The place of the least of the values that are numbers, or -1. */
const lowestOf = (values: readonly number[], first = 0, end = values.length): number =>
  values.reduce((best, value, at) => (at >= first && at < end && value < (values[best] ?? Infinity) ? at : best), -1);

const farthestOf = (values: readonly number[]): number => lowestOf(values.map((value) => -Math.abs(value)));

/** How often a resampling strays as far from the best profile, in errors and in any bin, as `deviation` does from zero. */
function chanceOf(deviation: readonly number[], profile: Omit<ResampledProfile, 'halves'>): number {
  const { errors } = withErrors(profile);
  const size = (each: readonly number[]): number =>
    Math.max(...each.map((part, bin) => Math.abs(part) / errors[bin] || 0));
  const asFar = profile.resampled.filter((each) => size(less(each, profile.best)) >= size(deviation));
  return (asFar.length + 1) / (profile.resampled.length + 1);
}

function driftWarning(profile: ResampledProfile, position: readonly number[]): string | undefined {
  const drift = less(profile.halves[1], profile.halves[0]);
  const bin = farthestOf(drift);
  // Half of the difference between halves varies as much as the whole does.
  const halved = drift.map((part) => part / 2);
  if (!(Math.abs(drift[bin]) > LEAST_DRIFT && chanceOf(halved, profile) < UNLIKELY)) return undefined;
  return `the two halves of the samples differ by ${brief(Math.abs(drift[bin]), 2)} kT at ${brief(position[bin])}, which is more than chance: let the windows settle for longer, or discard their start`;
}

/** The hump that stands highest above the lowest points on both sides, if it is more than noise. */
function barrierQuantities(profile: ResampledProfile, position: readonly number[]): Quantity[] {
  const { best } = profile;
  const wells = best.map((_, bin) => [lowestOf(best, 0, bin), lowestOf(best, bin + 1)]);
  const top = lowestOf(best.map((value, bin) => Math.max(best[wells[bin][0]], best[wells[bin][1]]) - value));
  const heights = (wells[top] ?? []).map((well) => ({
    name: `barrier at ${brief(position[top])}, from ${brief(position[well])}`,
    unit: 'kT',
    ...estimateOf(profile, (each) => each[top] - each[well]),
  }));
  return heights.every(({ value, error }) => value > Math.max(LEAST_BARRIER, 3 * error)) ? heights : [];
}

function quantitiesOf(profile: ResampledProfile, position: readonly number[]): Quantity[] {
  const ends = [profile.best.findIndex(Number.isFinite), profile.best.findLastIndex(Number.isFinite)];
  const lowest = estimateOf(profile, (each) => position[lowestOf(each)]);
  const resolution = (position[1] - position[0]) / Math.sqrt(12);
  return [
    { name: 'lowest point', unit: '', value: lowest.value, error: Portable.hypot(lowest.error, resolution) },
    ...ends.map((bin) => ({
      name: `free energy at ${brief(position[bin])}`,
      unit: 'kT',
      ...estimateOf(profile, (each) => each[bin]),
    })),
    ...barrierQuantities(profile, position),
  ];
}

function compare(
  first: ResampledProfile,
  second: ResampledProfile,
): Omit<Hysteresis, keyof WindowSet> & { bin: number } {
  const change = {
    best: less(second.best, first.best),
    resampled: second.resampled.map((each, place) => less(each, first.resampled[place])),
  };
  const bin = farthestOf(change.best);
  return {
    bin,
    difference: withErrors(change),
    largestDifference: estimateOf(change, (each) => each[bin]),
    chance: chanceOf(change.best, change),
  };
}

function checkOptions({
  kT,
  bins,
  discard,
  radial,
  resamples,
  seed,
}: Required<Omit<WhamOptions, 'against' | 'range'>>): void {
  checkNumber('kT', kT, 'positive');
  checkInteger('the number of bins', bins, 2, 2000);
  checkInteger('the number of dimensions of the distance', radial, 1, 3);
  checkInteger('the number of resamplings', resamples, 100, 10_000);
  checkInteger('the seed', seed, 0);
  checkShare(discard);
}

export function wham(given: readonly SampledWindow[], options: WhamOptions): FreeEnergyProfile {
  const { kT, against, range, radial = 1, bins = WHAM_DEFAULTS.bins, discard = WHAM_DEFAULTS.discard } = options;
  const { resamples = WHAM_DEFAULTS.resamples, seed = WHAM_DEFAULTS.seed } = options;
  checkOptions({ kT, bins, discard, radial, resamples, seed });
  const warnings: string[] = [];
  const inSet = (set: number, message: string): string => `${set > 0 ? 'in the second set, ' : ''}${message}`;
  const forSet = <T>(set: number, work: () => T): T => {
    try {
      return work();
    } catch (error) {
      throw error instanceof LamellaError ? new LamellaError(inSet(set, error.problem), error.remedy) : error;
    }
  };
  const sets = [given, ...(against ? [against] : [])].map((windows, set) =>
    forSet(set, () => survey(windows, discard, (message) => warnings.push(inSet(set, message)))),
  );
  const grid = gridFor(sets, bins, range);
  const position = Array.from({ length: bins }, (_, bin) => grid.start + (bin + 0.5) * grid.width);
  const shells = position.map((middle) => {
    const [inner, outer] = [-0.5, 0.5].map((side) => Portable.pow(Math.max(0, middle + side * grid.width), radial));
    return radial > 1 ? Portable.log(outer - inner) : 0;
  });
  const random = seedrandom(String(seed));
  const unshifted = sets.map((windows, set) =>
    mapped(
      forSet(set, () => resampledProfile(windows, grid, { kT, resamples, random })),
      (each) => each.map((value, bin) => (shells[bin] > -Infinity ? value + shells[bin] : Number.NaN)),
    ),
  );
  const zero = lowestOf(unshifted[0].best.map((value, bin) => value + 0 * unshifted[sets.length - 1].best[bin]));
  if (zero < 0) throw new LamellaError('no bin has enough samples', 'Check the range, or use fewer bins.');
  const profiles = unshifted.map((profile) => mapped(profile, (each) => each.map((value) => value - each[zero])));
  for (const [set, profile] of profiles.entries()) {
    const drift = driftWarning(profile, position);
    if (drift) warnings.push(inSet(set, drift));
  }

  const [first, second] = profiles.map((profile, set) => ({
    freeEnergy: withErrors(profile),
    windows: sets[set].map(({ values: _, ...summary }) => summary),
  }));
  const quantities = quantitiesOf(profiles[0], position);
  const results = { ...resultsOf('Free energy from umbrella windows', quantities, warnings), position, ...first };
  if (!second) return results;
  const { bin, ...comparison } = compare(profiles[0], profiles[1]);
  const { largestDifference, chance } = comparison;
  quantities.push({
    name: `largest difference of the sets, at ${brief(position[bin])}`,
    unit: 'kT',
    ...largestDifference,
  });
  if (chance < UNLIKELY) {
    warnings.push(
      `the two sets differ by up to ${brief(Math.abs(largestDifference.value), 2)} kT, which is more than chance: something that the variable does not see has not settled, and neither set is better than that. Use longer windows`,
    );
  }
  return { ...results, against: { ...second, ...comparison } };
}
