import type { TensionSeries } from '../analysis/pores/area-stages.js';
import { checkInteger, LamellaError, warnOnConsole } from '../errors.js';
import { readNumberTable } from './number-table.js';

/** Reads what fix ave/time or fix print wrote: the step, then the tension. `column` counts from 1, and is needed if there are more. */
export function readTensionFile(
  path: string,
  { column, onWarning = warnOnConsole }: { readonly column?: number; onWarning?(message: string): void } = {},
): TensionSeries {
  if (column !== undefined) checkInteger('the column of the tension', column, 2);
  const [steps, values]: number[][] = [[], []];
  readNumberTable(path, {
    warn: onWarning,
    row(numbers) {
      if (column === undefined ? numbers.length !== 2 : numbers.length < column) {
        throw new LamellaError(
          `the rows have ${numbers.length} columns`,
          'Write the step and the tension, or say which column holds the tension, counting the step as 1.',
        );
      }
      const [step, last] = [checkInteger('the step', numbers[0], 0), steps.at(-1) ?? -1];
      if (step < last)
        throw new LamellaError(
          `the steps go back from ${last} to ${step}`,
          'Give the file of one run, whose steps rise.',
        );
      // Where two runs meet, both may write the step.
      if (step === last) return;
      steps.push(step);
      values.push(numbers[(column ?? 2) - 1]);
    },
  });
  return { steps, values };
}
