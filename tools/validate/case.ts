export interface Check {
  readonly quantity: string;
  readonly expected: number;
  readonly measured: number;
  readonly tolerance: number;
}

export interface ValidationCase {
  /** GROUP/CASE. */
  readonly name: string;
  /** Further groups that it belongs to. */
  readonly alsoIn?: readonly string[];
  /** The environment variables that it cannot run without. Their values are passed to `run`. */
  readonly needs?: readonly string[];
  run(...needed: string[]): Promise<Check[]>;
}

export const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0) / values.length;

/** The standard error of the mean of a correlated series, from the scatter of its blocks. */
export function blockError(values: readonly number[], blocks = 10): number {
  const size = Math.floor(values.length / blocks);
  const means = Array.from({ length: blocks }, (_, block) => mean(values.slice(size * block, size * (block + 1))));
  const centre = mean(means);
  return Math.sqrt(mean(means.map((value) => (value - centre) ** 2)) / (blocks - 1));
}

/** The mean of a correlated series, held to four standard errors. `spread` is that of the expected value. */
export const meanCheck = (quantity: string, expected: number, values: readonly number[], spread = 0): Check => ({
  quantity,
  expected,
  measured: mean(values),
  tolerance: 4 * Math.hypot(blockError(values, 20), spread),
});

/** A series whose mean is the variance. */
export function squaredDeviations(values: readonly number[]): number[] {
  const centre = mean(values);
  return values.map((value) => (value - centre) ** 2);
}

export const within = (quantity: string, expected: number, measured: number, tolerance: number): Check => ({
  quantity,
  expected,
  measured,
  tolerance,
});
