/** The mean of a time series over the part that is in equilibrium, with an error that allows for correlation. */
import type { Estimate } from './block-statistics.js';

export type SeriesVerdict =
  | ({ readonly kind: 'settled'; readonly independent: number } & Estimate)
  | { readonly kind: 'constant'; readonly value: number }
  | { readonly kind: 'drifting' | 'short' | 'notFinite' };

export const LEAST_SAMPLES = 8;
const LEAST_INDEPENDENT = 12;
/** Longer series are averaged in blocks first, which leaves the error of their mean as it is. */
const MOST_BLOCKS = 2048;
/** A slope of more standard errors than this is a drift. */
const DRIFT = 3.5;

export const meanOf = (values: Float64Array): number => values.reduce((a, b) => a + b, 0) / values.length;

export function centred(values: Float64Array): Float64Array {
  const mean = meanOf(values);
  return values.map((value) => value - mean);
}

export function covariance(deviations: Float64Array, lag: number): number {
  let sum = 0;
  for (let at = lag; at < deviations.length; at++) sum += deviations[at] * deviations[at - lag];
  return sum / deviations.length;
}

/**
 * How many samples to drop: the number that makes variance / length of the rest least (White 1997). A gain that noise
 * could give counts for nothing. That rule stops where the transient sinks into the noise of one sample, and its tail
 * still shifts the mean of many, so half as much again is dropped.
 */
export function transientLength(values: Float64Array): number {
  const count = values.length;
  let [mean, squares, best, least, whole] = [0, 0, 0, Infinity, 0];
  for (let kept = 1; kept <= count; kept++) {
    const change = values[count - kept] - mean;
    mean += change / kept;
    squares += change * (values[count - kept] - mean);
    whole = squares / (kept * (kept - 1));
    if (kept >= Math.max(LEAST_SAMPLES, count / 4) && whole <= least) [least, best] = [whole, count - kept];
  }
  const independent = least > 0 ? independentSamples(centred(values.subarray(best))) : Infinity;
  return whole > least * (1 + 10 / independent) ? Math.floor(1.5 * best) : 0;
}

/**
 * The variance of the mean, from covariances summed in pairs for as long as those are positive and fall (Geyer 1992).
 * `fitted` parameters were taken out of the series, and each lowers every covariance by about the result.
 */
export function varianceOfMean(deviations: Float64Array, fitted = 1): number {
  const width = Math.ceil(deviations.length / MOST_BLOCKS);
  const blocks = new Float64Array(Math.floor(deviations.length / width)).map((_, block) =>
    meanOf(deviations.subarray(width * block, width * (block + 1))),
  );
  const [count, variance] = [blocks.length, covariance(blocks, 0)];
  let [sum, lag] = [-variance, 0];
  for (let before = Infinity; lag + 1 < count; lag += 2) {
    const pair = Math.min(before, covariance(blocks, lag) + covariance(blocks, lag + 1));
    if (pair <= 0) break;
    [sum, before] = [sum + 2 * pair, pair];
  }
  // Samples are never taken to be better than independent.
  return Math.max(variance / (count - fitted), sum / Math.max(count / 2, count - fitted * (2 * lag - 1)));
}

const independentSamples = (deviations: Float64Array): number =>
  Math.min(deviations.length, 1 + covariance(deviations, 0) / varianceOfMean(deviations));

/** Whether a straight line through the series slopes by more than the scatter about it allows. */
function drifts(deviations: Float64Array): boolean {
  const times = centred(deviations.map((_, at) => at));
  const spread = covariance(times, 0);
  const slope = meanOf(times.map((time, at) => time * deviations[at])) / spread;
  const residuals = deviations.map((value, at) => value - slope * times[at]);
  return slope ** 2 * spread > DRIFT ** 2 * varianceOfMean(residuals, 2);
}

const isMonotonic = (values: Float64Array): boolean =>
  [1, -1].some((sense) => values.every((value, at) => at === 0 || sense * (value - values[at - 1]) >= 0));

/** Of evenly spaced samples, all of which count. */
export function judgeSeries(values: Float64Array): SeriesVerdict {
  if (!values.every(Number.isFinite)) return { kind: 'notFinite' };
  if (values.length > 1 && values.every((value) => value === values[0])) return { kind: 'constant', value: values[0] };
  if (values.length < LEAST_SAMPLES) return { kind: 'short' };
  const deviations = centred(values);
  const independent = independentSamples(deviations);
  if (isMonotonic(values) || drifts(deviations)) return { kind: 'drifting' };
  // A few correlated samples understate their own correlation.
  if (independent < Math.min(LEAST_INDEPENDENT, values.length / 2)) return { kind: 'short' };
  return { kind: 'settled', value: meanOf(values), error: Math.sqrt(varianceOfMean(deviations)), independent };
}

/**
 * Judges series that were measured together, from one start: the latest of those that settle within the first half.
 * A noisy series may hide a transient that a quiet one shows.
 */
export function judgeTogether(series: readonly Float64Array[]): { start: number; verdicts: SeriesVerdict[] } {
  const starts = series.map((values) => (values.every(Number.isFinite) ? transientLength(values) : 0));
  const isLate = (place: number): boolean =>
    starts[place] > Math.min(series[place].length / 2, series[place].length - LEAST_SAMPLES);
  const settles = (place: number): boolean =>
    !isLate(place) && judgeSeries(series[place].subarray(starts[place])).kind !== 'drifting';
  const start = Math.max(0, ...starts.filter((_, place) => settles(place)));
  const verdictOf = (values: Float64Array, place: number): SeriesVerdict => {
    const verdict = judgeSeries(values.subarray(start));
    return verdict.kind === 'settled' && starts[place] > start ? { kind: 'drifting' } : verdict;
  };
  return { start, verdicts: series.map(verdictOf) };
}
