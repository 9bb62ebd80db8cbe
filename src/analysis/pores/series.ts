/** The statistics of one series of correlated samples. */
import { LamellaError } from '../../errors.js';
import type { Estimate } from '../block-statistics.js';
import { centred, covariance, meanOf, varianceOfMean } from '../settled-mean.js';

export interface SeriesStatistics extends Estimate {
  readonly spread: number;
  /** How many samples are worth one independent sample: 1 + 2 tau. */
  readonly inefficiency: number;
}

export function seriesStatistics(series: ArrayLike<number>): SeriesStatistics {
  const values = Float64Array.from(series);
  const deviations = centred(values);
  const [variance, ofMean] = [covariance(deviations, 0), varianceOfMean(deviations)];
  return {
    ...{
      value: meanOf(values),
      error: values.length > 1 ? Math.sqrt(ofMean) : Number.NaN,
      spread: Math.sqrt(variance),
    },
    inefficiency: variance > 0 ? Math.max(1, (values.length * ofMean) / (variance + ofMean)) : 1,
  };
}

/** The standard deviation of the values that are finite, or NaN if over a tenth are not. */
export function scatterOf(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  if (finite.length < Math.max(2, 0.9 * values.length)) return Number.NaN;
  return Math.sqrt((covariance(centred(Float64Array.from(finite)), 0) * finite.length) / (finite.length - 1));
}

export function checkShare(discard: number): void {
  if (discard >= 0 && discard < 1) return;
  throw new LamellaError(`the share to discard is ${discard}`, 'Give a fraction from 0 to below 1, such as 0.2.');
}
