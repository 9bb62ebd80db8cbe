/** A run, cut into the stretches over which its area is fixed, each with its tension and its pore. */
import { LamellaError } from '../../errors.js';
import type { BeadFrame } from '../beads.js';
import type { Estimate } from '../block-statistics.js';
import { noFrames } from '../frame-blocks.js';
import { brief } from '../results.js';
import { findHoles, type HoleOptions } from './holes.js';
import { seriesStatistics } from './series.js';

/** Lz (Pzz - (Pxx + Pyy) / 2), as energy over area, at rising steps. A value may be the mean since the step before. */
export interface TensionSeries {
  readonly steps: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export interface TensionRun {
  readonly frames: Iterable<BeadFrame>;
  readonly tension: TensionSeries;
}

/** `changing` is a stage that is in none of the other states for nine tenths of its frames. */
export type MembraneState = 'intact' | 'one pore' | 'several pores' | 'torn' | 'changing';

export interface AreaStage {
  readonly area: number;
  readonly state: MembraneState;
  readonly frames: number;
  readonly tension: Estimate;
  /** NaN unless there is one pore. */
  readonly radius: Estimate;
}

type Sighting = { readonly step: number; readonly state: MembraneState; readonly radius: number };

/** Fewer frames at one area are a passage between two stages. */
const LEAST_FRAMES = 5;
const LEAST_TENSIONS = 8;
const LEAST_INDEPENDENT = 10;
const SAME_AREA = 1e-7;

function* stretches(frames: Iterable<BeadFrame>, options: HoleOptions): Generator<[area: number, Sighting[]]> {
  let [area, seen]: [number, Sighting[]] = [Number.NaN, []];
  for (const frame of frames) {
    const { step, box } = frame;
    const last = seen.at(-1)?.step ?? -Infinity;
    if (step < last) {
      throw new LamellaError(
        `the trajectory goes back from step ${last} to ${step}, so its frames cannot be matched with tensions`,
        'Let the steps run on from one area to the next, or write a pair of files for each.',
      );
    }
    if (!(Math.abs(box.lengths[0] * box.lengths[1] - area) < SAME_AREA * area)) {
      if (seen.length > 0) yield [area, seen];
      [area, seen] = [box.lengths[0] * box.lengths[1], []];
    }
    const { radii, isTorn } = findHoles(frame, options);
    const state = isTorn ? 'torn' : radii.length > 1 ? 'several pores' : radii.length > 0 ? 'one pore' : 'intact';
    seen.push({ step, state, radius: radii[0] });
  }
  if (seen.length === 0) throw noFrames();
  yield [area, seen];
}

/** `discard` is the share of each stage that is left out at its start. */
export function areaStages(
  { frames, tension: { steps, values } }: TensionRun,
  options: HoleOptions & { readonly discard: number },
  warn: (message: string) => void,
): AreaStage[] {
  const stages: AreaStage[] = [];
  for (const [area, all] of stretches(frames, options)) {
    const seen = all.slice(Math.floor(options.discard * all.length));
    if (seen.length < LEAST_FRAMES) continue;
    const [first, last] = [seen[0].step, seen[seen.length - 1].step];
    const tensions = Array.from(values).filter((_, row) => steps[row - 1] >= first && steps[row] <= last);
    if (tensions.length < LEAST_TENSIONS) {
      throw new LamellaError(
        `there are ${tensions.length} tensions from step ${first} to ${last}, where the area is ${brief(area, 5)}`,
        `Write at least ${LEAST_TENSIONS} for each area, in the run that wrote the trajectory.`,
      );
    }
    const holds = (own: MembraneState): boolean =>
      seen.filter((each) => each.state === own).length >= 0.9 * seen.length;
    const state = [...new Set(seen.map((each) => each.state))].find(holds) ?? 'changing';
    const radii = seen.flatMap((each) => (each.state === 'one pore' ? each.radius : []));
    const [tension, radius] = [seriesStatistics(tensions), state === 'one pore' ? seriesStatistics(radii) : undefined];
    if (tensions.length < LEAST_INDEPENDENT * tension.inefficiency)
      warn(
        `at the area ${brief(area, 5)} the tension drifts or is slow, so its error may be too small: run for longer`,
      );
    stages.push({
      ...{ area, state, frames: seen.length },
      tension: { value: tension.value, error: tension.error },
      radius: { value: radius?.value ?? Number.NaN, error: radius?.error ?? Number.NaN },
    });
  }
  if (stages.length > 0) return stages;
  throw new LamellaError(
    `the area is never the same for ${LEAST_FRAMES} frames`,
    'Hold it fixed, with no barostat along x or y, and write more frames at each area.',
  );
}
