/** The mean square displacement over a trajectory, and the diffusivity from its slope. */

import { checkNumber, LamellaError } from '../errors.js';
import { triple } from '../kernel/vector.js';
import * as Portable from '../portable/math.js';
import { BeadPaths, type Paths } from './bead-paths.js';
import { type BeadFrame, noBeads } from './beads.js';
import { BlockStatistics, type Estimate, type Profile, total } from './block-statistics.js';
import { FrameBlocks, profileOf } from './frame-blocks.js';

export interface DiffusionOptions {
  readonly timestep: number;
  /** A bead counts over a lag only if it has one of these types in every frame of it. All, by default. */
  readonly types?: readonly number[];
  /** The least and the greatest lag, in time, that the line is fitted to. */
  readonly fit?: readonly number[];
  /** Whether to take the mean displacement of the beads out of each one's. */
  readonly removeDrift?: boolean;
}

export interface Diffusion {
  readonly frames: number;
  readonly blocks: number;
  /** The lags: 1, 2, 3, 4, 6, 8, 12 ... frames. */
  readonly time: number[];
  readonly msd: Profile;
  readonly alongAxes: readonly [x: Profile, y: Profile, z: Profile];
  /** The slope over twice the dimension. */
  readonly diffusivity: Estimate;
  /** The least and the greatest lag that were fitted. */
  readonly fit: readonly [from: number, to: number];
  /** The power of time that the displacement grows with between them. */
  readonly exponent: number;
  readonly warnings: string[];
}

/** The sums of each lag: along x, y and z, in all, and the number of beads. */
const [WHOLE, BEADS, WIDTH] = [3, 4, 5];
const EXPONENT_SLACK = 0.1;

/** In frames. */
const lagAt = (place: number): number => (place < 4 ? place + 1 : (3 + (place % 2)) * 2 ** ((place >> 1) - 1));
/** A lag is taken from origins this many frames apart, so that only two more are held each time that lags double. */
const strideAt = (place: number): number => 2 ** Math.max(0, (place >> 1) - 1);

function isStillNeeded(origin: number, now: number): boolean {
  const stride = origin & -origin;
  return origin === 0 || now < origin + 4 * stride;
}

function addLag(sums: Float64Array, from: Paths, origin: number, to: Paths, removeDrift: boolean): void {
  const drift = [0, 0, 0];
  for (let place = 0, old = 0; place < to.ids.length; place++) {
    if (to.since[place] > origin) continue;
    while (from.ids[old] < to.ids[place]) old++;
    for (let axis = 0; axis < 3; axis++) {
      const move = to.travelled[3 * place + axis] - from.travelled[3 * old + axis];
      sums[axis] += move * move;
      drift[axis] += move;
    }
    sums[BEADS]++;
  }
  if (removeDrift && sums[BEADS] > 0) for (let axis = 0; axis < 3; axis++) sums[axis] -= drift[axis] ** 2 / sums[BEADS];
  sums[WHOLE] = sums[0] + sums[1] + sums[2];
}

function slopeOf(xs: readonly number[], ys: readonly number[]): number {
  const mean = total(xs) / xs.length;
  return total(xs.map((x, at) => (x - mean) * ys[at])) / total(xs.map((x) => (x - mean) ** 2));
}

/** Blocks that are shorter than twice a lag share its displacements, so they are taken together. */
const mergeFor = (place: number, { size }: FrameBlocks): number => Math.ceil((2 * lagAt(place)) / size);

/** The scatter of fewer blocks is too often far below the true error. */
const LEAST_BLOCKS = 4;
const hasError = (place: number, averages: FrameBlocks): boolean =>
  averages.extent.frames - lagAt(place) >= LEAST_BLOCKS * mergeFor(place, averages) * averages.size;

function meanAt(averages: FrameBlocks, place: number, part: number): Estimate {
  const { value, error } = averages.mean(WIDTH * place + part, WIDTH * place + BEADS, mergeFor(place, averages));
  return { value, error: hasError(place, averages) ? error : Number.NaN };
}

/** The error of the slope, from the blocks that have all of the lags. */
function slopeError(averages: FrameBlocks, places: readonly number[], times: readonly number[]): number {
  const blocks = averages.blocks.filter(({ sums }) => places.every((place) => sums[WIDTH * place + BEADS] > 0));
  const last = places[places.length - 1];
  if (!hasError(last, averages)) return Number.NaN;
  const slopes = blocks.map(({ sums }) =>
    slopeOf(
      times,
      places.map((place) => sums[WIDTH * place + WHOLE] / sums[WIDTH * place + BEADS]),
    ),
  );
  const weights = blocks.map(({ sums }) => sums[WIDTH * last + BEADS]);
  return new BlockStatistics(weights, Math.min(blocks.length, mergeFor(last, averages))).estimate(slopes).error;
}

function sumLags(
  frames: Iterable<BeadFrame>,
  { types, removeDrift = false }: DiffusionOptions,
): { averages: FrameBlocks; interval: number; dimension: number } {
  const [averages, paths, origins] = [new FrameBlocks(), new BeadPaths(types), new Map<number, Paths>()];
  let [now, lastStep, interval, dimension, anyBead] = [0, 0, 0, 3, false];
  for (const frame of frames) {
    // Two runs both write the step on which they meet.
    if (now > 0 && frame.step === lastStep) continue;
    if (now === 1) interval = frame.step - lastStep;
    if (now > 0 && (frame.step - lastStep !== interval || interval < 0)) {
      throw new LamellaError(
        `the frame of step ${frame.step} follows that of step ${lastStep}, and the first two are ${interval} apart`,
        'Use evenly spaced frames, or skip those that come before them.',
      );
    }
    const present = paths.advance(frame);
    let lags = 0;
    while (lagAt(lags) <= now) lags++;
    const sums = new Float64Array(WIDTH * lags);
    for (let place = 0; place < lags; place++) {
      const from = now % strideAt(place) === 0 && origins.get(now - lagAt(place));
      if (from) addLag(sums.subarray(WIDTH * place), from, now - lagAt(place), present, removeDrift);
    }
    averages.add(sums);
    origins.set(now, present);
    for (const origin of origins.keys()) if (!isStillNeeded(origin, now)) origins.delete(origin);
    [now, lastStep, dimension, anyBead] = [now + 1, frame.step, frame.box.dimension, anyBead || present.ids.length > 0];
  }
  if (now > 0 && !anyBead) throw noBeads(types);
  return { averages, interval, dimension };
}

/** Memory is that of two frames of the chosen beads for each doubling of the trajectory's length. */
export function diffusion(frames: Iterable<BeadFrame>, options: DiffusionOptions): Diffusion {
  const { timestep, fit } = options;
  checkNumber('the time step', timestep, 'positive');
  if (fit && !(fit.length === 2 && fit[0] < fit[1]))
    throw new LamellaError(`the fit is over ${fit.join(' to ')}`, 'Give two times, the shorter first.');
  const { averages, interval, dimension } = sumLags(frames, options);
  const places: number[] = [];
  while (averages.mean(WIDTH * places.length + BEADS).value > 0) places.push(places.length);
  const time = places.map((place) => lagAt(place) * interval * timestep);
  const [x, y, z, msd] = [0, 1, 2, WHOLE].map((part) => profileOf(places.map((at) => meanAt(averages, at, part))));

  // By default, the longest lags that still have an error from every block.
  const longest = Math.min(lagAt(places.length - 1), Math.max(2, averages.size / 2)) * interval * timestep;
  const [from, to] = fit ?? [longest / 4, longest];
  const fitted = places.filter((place) => time[place] >= from * (1 - 1e-9) && time[place] <= to * (1 + 1e-9));
  if (fitted.length < 2) {
    throw new LamellaError(
      `a slope needs two lags, and there ${fitted.length ? 'is one' : 'are none'}${fit ? ` from ${from} to ${to}` : ''}`,
      places.length > 1
        ? `The lags are: ${time.map((lag) => Number(lag.toPrecision(6))).join(' ')}.`
        : 'Use at least three frames, in which some beads keep the chosen types.',
    );
  }
  const [times, values] = [time, msd.values].map((all) => fitted.map((place) => all[place]));
  const exponent = slopeOf(times.map(Portable.log), values.map(Portable.log));
  return {
    ...{ ...averages.extent, time, msd, exponent },
    alongAxes: triple((axis) => [x, y, z][axis]),
    diffusivity: {
      value: slopeOf(times, values) / (2 * dimension),
      error: slopeError(averages, fitted, times) / (2 * dimension),
    },
    fit: [times[0], times[times.length - 1]],
    warnings:
      Math.abs(exponent - 1) > EXPONENT_SLACK
        ? [`the displacement grows as time to the power ${exponent.toFixed(2)}, so the slope may be no diffusivity`]
        : [],
  };
}
