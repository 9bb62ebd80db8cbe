/** What can be told of umbrella windows before they are joined: how long they are, and whether they overlap. */
import type { SampledWindow, UmbrellaWindow } from '../../../forcefields/collective/umbrella.js';
import { MOST_WINDOWS } from '../../../forcefields/collective/umbrella.js';
import { checkInteger, checkNumber, LamellaError } from '../../errors.js';
import { brief } from '../results.js';
import { seriesStatistics } from './series.js';

export interface WindowSummary extends UmbrellaWindow {
  readonly samples: number;
  readonly mean: number;
  readonly spread: number;
  /** How many samples are worth one independent sample. */
  readonly inefficiency: number;
  /** The area, from 0 to 1, that the best pair of histograms shares across the gap to the next window. NaN for the last. */
  readonly overlap: number;
}

export type SurveyedWindow = WindowSummary & SampledWindow;

const LEAST_SAMPLES = 16;
const LEAST_INDEPENDENT_SAMPLES = 20;
const POOR_OVERLAP = 0.05;
/** How many windows on either side of a gap are tried as a bridge. */
const NEIGHBOURS = 4;

/** The share of the samples in each bin, by its number. */
function histogram(values: Float64Array, width: number): Map<number, number> {
  const shares = new Map<number, number>();
  for (const value of values) {
    const bin = Math.floor(value / width);
    shares.set(bin, (shares.get(bin) ?? 0) + 1 / values.length);
  }
  return shares;
}

function overlapOf(a: Omit<SurveyedWindow, 'overlap'>, b: Omit<SurveyedWindow, 'overlap'>): number {
  const [first, second] = [a, b].map(({ values }) => histogram(values, Math.min(a.spread, b.spread) / 2));
  return [...first].reduce((shared, [bin, share]) => shared + Math.min(share, second.get(bin) ?? 0), 0);
}

const centresOf = (windows: readonly UmbrellaWindow[]): string =>
  windows.map(({ centre }) => brief(centre, 4)).join(', ');

/** The windows in order of their means. `discard` is the share of each that is left out at its start. */
export function survey(
  given: readonly SampledWindow[],
  discard: number,
  warn: (message: string) => void,
): SurveyedWindow[] {
  checkInteger('the number of windows', given.length, 1, 2 * MOST_WINDOWS);
  const kept = given.map(({ centre, stiffness, values }) => {
    if (!values.every(Number.isFinite))
      throw new LamellaError(`a sample of the window at ${centre} is not a number`, 'Leave that window out.');
    return {
      centre: checkNumber('the centre of a window', centre),
      stiffness: checkNumber('the stiffness of a window', stiffness, 'nonNegative'),
      values: values.subarray(Math.floor(discard * values.length)),
    };
  });
  const brisk = kept.filter(({ values }) => values.length < LEAST_SAMPLES);
  if (brisk.length === kept.length)
    throw new LamellaError(`no window has ${LEAST_SAMPLES} samples`, 'Sample for longer, or more often.');
  if (brisk.length > 0) warn(`windows with fewer than ${LEAST_SAMPLES} samples were left out: ${centresOf(brisk)}`);

  const windows = kept
    .filter((window) => !brisk.includes(window))
    .map((window) => {
      const { value: mean, spread, inefficiency } = seriesStatistics(window.values);
      if (spread > 1e-12 * Math.abs(mean))
        return { ...window, samples: window.values.length, mean, spread, inefficiency };
      throw new LamellaError(
        `the variable stays at ${brief(mean)} throughout the window at ${window.centre}`,
        'Check that the particles move, and leave out windows beyond the reach of the variable.',
      );
    })
    .sort((a, b) => a.mean - b.mean);
  const short = windows.filter(({ samples, inefficiency }) => samples < LEAST_INDEPENDENT_SAMPLES * inefficiency);
  if (short.length > 0) {
    warn(
      `these windows hold fewer than ${LEAST_INDEPENDENT_SAMPLES} independent samples, so the errors may be too small: ${centresOf(short)}. Sample them for longer`,
    );
  }

  return windows.map((window, place) => {
    const next = windows[place + 1];
    if (!next) return { ...window, overlap: Number.NaN };
    let overlap = overlapOf(window, next);
    if (overlap < POOR_OVERLAP) {
      for (const below of windows.slice(Math.max(0, place + 1 - NEIGHBOURS), place + 1))
        for (const above of windows.slice(place + 1, place + 1 + NEIGHBOURS))
          overlap = Math.max(overlap, overlapOf(below, above));
    }
    const pair = `the windows at ${brief(window.centre, 4)} and ${brief(next.centre, 4)}`;
    const remedy = `Add windows between them, to sample the variable from ${brief(window.mean)} to ${brief(next.mean)}`;
    if (overlap === 0)
      throw new LamellaError(`${pair} do not overlap, so nothing joins their free energies`, `${remedy}.`);
    if (overlap < POOR_OVERLAP) warn(`${pair} overlap by only ${brief(100 * overlap, 2)}%. ${remedy}`);
    return { ...window, overlap };
  });
}
