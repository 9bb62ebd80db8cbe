import type { Quantity } from '../analysis/results.js';
import { withError } from './columns.js';

export function quantityLines(quantities: readonly Quantity[]): string[] {
  const width = Math.max(...quantities.map(({ name }) => name.length));
  return quantities.map((quantity) => {
    const shown = Number.isNaN(quantity.value) ? 'not measured' : `${withError(quantity)} ${quantity.unit}`;
    return `${quantity.name.padEnd(width)}  ${shown}`.trimEnd();
  });
}
