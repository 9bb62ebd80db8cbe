/** The headline numbers of an analysis, in the one shape that the terminal, JSON files and reports share. */
import type { Estimate } from './block-statistics.js';

export interface Quantity extends Estimate {
  readonly name: string;
  /** Such as "energy/length^2", or empty for a pure number. */
  readonly unit: string;
}

/** In JSON, a value or error that is not known is null. An analysis may add members of its own. */
export interface Results {
  readonly format: 'lamella-results';
  readonly version: 1;
  readonly title: string;
  readonly quantities: readonly Quantity[];
  readonly warnings: readonly string[];
}

/** @internal */
export const resultsOf = (title: string, quantities: readonly Quantity[], warnings: readonly string[]): Results => ({
  format: 'lamella-results',
  version: 1,
  title,
  quantities,
  warnings,
});

/** @internal For messages. */
export const brief = (value: number, digits = 3): number => Number(value.toPrecision(digits));
