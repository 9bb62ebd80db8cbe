import type { Estimate } from '../analysis/block-statistics.js';
import { formatNumber } from '../formats/printf.js';

export type NamedColumn = readonly [name: string, values: readonly number[]];

/** To the second digit of the error. */
export function withError({ value, error }: Estimate): string {
  // What is constant has an error of rounding alone.
  if (!(error > 1e-13 * Math.abs(value))) return formatNumber(Math.abs(value) < 1e5 ? '%.5g' : '%.0f', value);
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(error))));
  return `${value.toFixed(decimals)} +- ${error.toFixed(decimals)}`;
}

export function* csvLines(columns: readonly NamedColumn[]): Generator<string> {
  // Names may come from a file, and must not be able to start a formula or a new cell.
  yield columns.map(([name]) => name.replace(/\W/g, '_')).join(',');
  // A spreadsheet takes -Infinity for a formula.
  for (const row of columns[0][1].keys())
    yield columns.map(([, values]) => (Number.isFinite(values[row]) ? values[row] : '')).join(',');
}
