/** The statistics of one series of correlated samples. */
import { LamellaError } from '../../errors.js';
import type { Estimate } from '../block-statistics.js';

export interface SeriesStatistics extends Estimate {
  readonly spread: number;
  /** How many samples are worth one independent sample: 1 + 2 tau. */
  readonly inefficiency: number;
}

/** A longer series is first averaged in bins, which also hides the ringing of a stiff restraint. */
const MOST_BINS = 512;

function meanOf(values: ArrayLike<number>, first = 0, end = values.length): number {
  let total = 0;
  for (let at = first; at < end; at++) total += values[at];
  return total / (end - first);
}

function covariance(values: ArrayLike<number>, mean: number, lag: number): number {
  let total = 0;
  for (let at = lag; at < values.length; at++) total += (values[at] - mean) * (values[at - lag] - mean);
  return total / values.length;
}

/** The autocovariance is summed for as long as pairs of lags are positive (Geyer 1992). */
export function seriesStatistics(values: ArrayLike<number>): SeriesStatistics {
  const value = meanOf(values);
  const variance = covariance(values, value, 0);
  const size = Math.ceil(values.length / MOST_BINS);
  const bins = Float64Array.from({ length: Math.floor(values.length / size) }, (_, bin) =>
    meanOf(values, bin * size, (bin + 1) * size),
  );
  let integral = -covariance(bins, value, 0);
  for (let lag = 0; lag < bins.length; lag += 2) {
    const pair = covariance(bins, value, lag) + covariance(bins, value, lag + 1);
    if (!(pair > 0)) break;
    integral += 2 * pair;
  }
  const inefficiency = variance > 0 ? Math.max(1, (size * integral) / variance) : 1;
  const error = Math.sqrt((variance * inefficiency) / Math.max(1, values.length - inefficiency));
  return { value, error: values.length > 1 ? error : Number.NaN, spread: Math.sqrt(variance), inefficiency };
}

/** The standard deviation of the values that are finite, or NaN if over a tenth are not. */
export function scatterOf(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  if (finite.length < Math.max(2, 0.9 * values.length)) return Number.NaN;
  return Math.sqrt((covariance(finite, meanOf(finite), 0) * finite.length) / (finite.length - 1));
}

/** For messages. */
export const brief = (value: number, digits = 3): number => Number(value.toPrecision(digits));

export function checkShare(discard: number): void {
  if (discard >= 0 && discard < 1) return;
  throw new LamellaError(`the share to discard is ${discard}`, 'Give a fraction from 0 to below 1, such as 0.2.');
}
