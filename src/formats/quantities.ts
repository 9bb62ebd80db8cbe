/** Numbers with their errors, as text. */

import type { Estimate } from '../analysis/block-statistics.js';
import type { Quantity } from '../analysis/results.js';
import * as Portable from '../portable/math.js';
import { formatNumber } from './printf.js';

/** To the second digit of the error. */
export function withError({ value, error }: Estimate): string {
  // What is constant has an error of rounding alone.
  if (!(error > 1e-13 * Math.abs(value))) return formatNumber(Math.abs(value) < 1e5 ? '%.5g' : '%.0f', value);
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Portable.log10(error))));
  return `${value.toFixed(decimals)} +- ${error.toFixed(decimals)}`;
}

export function quantityLines(quantities: readonly Quantity[]): string[] {
  const width = Math.max(...quantities.map(({ name }) => name.length));
  return quantities.map((quantity) => {
    const shown = Number.isNaN(quantity.value) ? 'not measured' : `${withError(quantity)} ${quantity.unit}`;
    return `${quantity.name.padEnd(width)}  ${shown}`.trimEnd();
  });
}
