/** Plots as plain data, for pages to draw. */
import type { Estimate } from '../analysis/block-statistics.js';

export type Numbers = readonly number[] | Float64Array;

export interface Curve {
  readonly label: string;
  readonly values: Numbers;
  /** Drawn as a band. */
  readonly errors?: Numbers;
  /** By default, the next of the palette. */
  readonly colour?: string;
  readonly bold?: boolean;
}

export interface Chart {
  /** What is plotted, with its unit. */
  readonly title: string;
  /** Shown beside the title. */
  readonly remark?: string;
  readonly xLabel: string;
  /** They must not fall. */
  readonly x: Numbers;
  readonly curves: readonly Curve[];
  /** Stretches that are shaded, each with its mean. */
  readonly means?: readonly (Estimate & { readonly from: number; readonly to: number })[];
  /** Where upright lines go. */
  readonly breaks?: readonly number[];
  /** Whether the first point may lie off the scale, if it would flatten the rest. */
  readonly startsFarOff?: boolean;
}

const MOST_BUCKETS = 1000;

/** The rows to draw of a long series: its ends, and the extremes of each short stretch, so that no spike is lost. */
export function outlineRows(values: Numbers): number[] {
  if (values.length <= 2 * MOST_BUCKETS) return [...values.keys()];
  const [rows, width] = [new Set([0, values.length - 1]), Math.ceil(values.length / MOST_BUCKETS)];
  for (let start = 0; start < values.length; start += width) {
    let [lowest, highest] = [start, start];
    for (let row = start + 1; row < Math.min(values.length, start + width); row++) {
      if (values[row] < values[lowest]) lowest = row;
      if (values[row] > values[highest]) highest = row;
    }
    rows.add(lowest).add(highest);
  }
  return [...rows].sort((a, b) => a - b);
}
