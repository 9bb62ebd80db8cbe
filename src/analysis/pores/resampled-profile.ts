/** One set of windows, joined into a free energy: from all samples, from halves of them, and from resamplings. */
import * as Portable from '../../portable/math.js';
import { type Counts, WhamEquations } from './wham-equations.js';
import type { SurveyedWindow } from './windows.js';

export interface ProfileGrid {
  readonly start: number;
  readonly width: number;
  readonly bins: number;
}

/** Each is in kT on the bins of a grid, up to a constant, and NaN where there are too few samples. */
export interface ResampledProfile {
  readonly best: number[];
  readonly halves: number[][];
  readonly resampled: number[][];
}

/** The bias is taken as constant over a bin this many times narrower than the stiffest window. */
const FINENESS = 16;
const MOST_FINE_BINS = 50_000;
const LEAST_SAMPLES_IN_BIN = 10;
/** A block is this many inefficiencies long, as far as the limits on their number allow. */
const BLOCK_LENGTH = 5;
const [LEAST_BLOCKS, MOST_BLOCKS] = [4, 20];

type Stretch = readonly [first: number, length: number];

/** Between neighbours, the mean of the two first-order estimates of the difference. */
function firstGuess(windows: readonly SurveyedWindow[], kT: number): Float64Array {
  const meanBias = ({ centre, stiffness }: SurveyedWindow, { mean, spread }: SurveyedWindow): number =>
    (stiffness * ((mean - centre) ** 2 + spread ** 2)) / (2 * kT);
  const f = new Float64Array(windows.length);
  for (let place = 1; place < windows.length; place++) {
    const [a, b] = [windows[place - 1], windows[place]];
    f[place] = f[place - 1] + (meanBias(b, a) - meanBias(a, a) + meanBias(b, b) - meanBias(a, b)) / 2;
  }
  return f;
}

/** Blocks that wrap around the end. Drawing one fewer than fit undoes the bias of their variance. */
function randomBlocks({ samples, inefficiency }: SurveyedWindow, random: () => number): Stretch[] {
  const count = Math.max(LEAST_BLOCKS, Math.min(MOST_BLOCKS, Math.floor(samples / (BLOCK_LENGTH * inefficiency))));
  return Array.from({ length: count - 1 }, () => [Math.floor(random() * samples), Math.floor(samples / count)]);
}

export function resampledProfile(
  windows: readonly SurveyedWindow[],
  grid: ProfileGrid,
  { kT, resamples, random }: { kT: number; resamples: number; random(): number },
): ResampledProfile {
  const narrowest = Math.sqrt(kT / Math.max(...windows.map(({ stiffness }) => stiffness)));
  const extent = windows.reduce((total, { spread }) => total + 8 * spread, 0);
  const parts = Math.ceil(grid.width / Math.max(Math.min(grid.width, narrowest / FINENESS), extent / MOST_FINE_BINS));
  /** The place of each fine bin that holds a sample, by its number. */
  const places = new Map<number, number>();
  const binned = windows.map(({ values }) =>
    Int32Array.from(values, (value) => {
      const number = Math.floor(((value - grid.start) * parts) / grid.width);
      return places.get(number) ?? places.set(number, places.size).size - 1;
    }),
  );
  const numbers = [...places.keys()];

  const countsOf = (choose: (window: SurveyedWindow) => readonly Stretch[]): Counts => {
    const [byBin, byWindow] = [new Float64Array(numbers.length), new Float64Array(windows.length)];
    for (const [place, bins] of binned.entries()) {
      for (const [first, length] of choose(windows[place])) {
        for (let at = first; at < first + length; at++) byBin[bins[at < bins.length ? at : at - bins.length]]++;
        byWindow[place] += length;
      }
    }
    return { byBin, byWindow };
  };
  const bias = (window: number, bin: number): number => {
    const value = grid.start + ((numbers[bin] + 0.5) * grid.width) / parts;
    return (windows[window].stiffness * (value - windows[window].centre) ** 2) / (2 * kT);
  };
  const all = countsOf(({ samples }) => [[0, samples]]);
  const equations = WhamEquations.about(all, bias, firstGuess(windows, kT));

  const members = Array.from({ length: grid.bins }, (): number[] => []);
  for (const [place, number] of numbers.entries()) members[Math.floor(number / parts)]?.push(place);
  const isSampled = members.map((own) => own.reduce((sum, bin) => sum + all.byBin[bin], 0) >= LEAST_SAMPLES_IN_BIN);
  const profileOf = (counts: Counts): number[] => {
    const logarithms = equations.solve(counts);
    return members.map((own, bin) => {
      const largest = own.reduce((most, fine) => Math.max(most, logarithms[fine]), -Infinity);
      const total = own.reduce((sum, fine) => sum + Portable.exp(logarithms[fine] - largest), 0);
      return isSampled[bin] && total > 0 ? -largest - Portable.log(total) : Number.NaN;
    });
  };
  return {
    best: profileOf(all),
    halves: [0, 1].map((half) => profileOf(countsOf(({ samples }) => [[half * (samples >> 1), samples >> 1]]))),
    resampled: Array.from({ length: resamples }, () => profileOf(countsOf((window) => randomBlocks(window, random)))),
  };
}
