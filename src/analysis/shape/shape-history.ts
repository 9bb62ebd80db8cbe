/** The largest cluster along a trajectory. */
import { type BeadFrame, noBeads } from '../beads.js';
import { type Estimate, lagCorrelation } from '../block-statistics.js';
import { FrameBlocks } from '../frame-blocks.js';
import { type ClusterShape, clusterShape, type ShapeOptions } from './cluster-shape.js';

type Reading = (frame: ClusterShape) => number | undefined;

const QUANTITIES = {
  clusters: ({ sizes }) => sizes.length,
  largest: ({ sizes }) => sizes[0] ?? 0,
  wraps: ({ wraps }) => Number(wraps.includes(true)),
  radiusOfGyration: ({ shape }) => shape?.radiusOfGyration,
  moment1: ({ shape }) => shape?.moments[0],
  moment2: ({ shape }) => shape?.moments[1],
  moment3: ({ shape }) => shape?.moments[2],
  asphericity: ({ shape }) => shape?.asphericity,
  anisotropy: ({ shape }) => shape?.anisotropy,
  aspectRatio: ({ shape }) => shape?.aspectRatio,
  outerVolume: ({ shape }) => shape?.outerVolume,
  enclosedVolume: ({ shape }) => shape?.enclosedVolume,
  leastCurvature: ({ shape }) => shape?.outline && Math.min(...shape.outline.curvature),
  meanCurvature: ({ shape }) => shape?.outline && (2 * Math.PI) / shape.outline.perimeter,
  greatestCurvature: ({ shape }) => shape?.outline && Math.max(...shape.outline.curvature),
} satisfies Record<string, Reading>;

export type ShapeQuantity = keyof typeof QUANTITIES;

export interface ShapeHistory {
  readonly frames: number;
  readonly blocks: number;
  readonly steps: number[];
  /** By frame, with NaN where a frame has no such value. */
  readonly series: Record<ShapeQuantity, number[]>;
  /** Over the frames that have one. */
  readonly means: Record<ShapeQuantity, Estimate>;
  /** The mean number of clusters of each size that occurs, smallest first. */
  readonly distribution: { readonly size: number; readonly clusters: number }[];
  /** The first and the last frame in full. */
  readonly first: Omit<ClusterShape, 'members'>;
  readonly last: Omit<ClusterShape, 'members'>;
  readonly warnings: string[];
}

/** Between independent blocks, 10 to 20 of them, chance seldom gives more. */
const MOST_CORRELATION = 0.6;

const NAMES = Object.keys(QUANTITIES) as ShapeQuantity[];
const byQuantity = <T>(value: (name: ShapeQuantity, place: number) => T): Record<ShapeQuantity, T> =>
  Object.fromEntries(NAMES.map((name, place) => [name, value(name, place)])) as Record<ShapeQuantity, T>;

function warningsAbout(series: ShapeHistory['series'], averages: FrameBlocks): string[] {
  const frames = series.wraps.length;
  const wrapping = series.wraps.filter(Boolean).length;
  const folded = series.meanCurvature.filter((value, at) => Number.isNaN(value) && series.outerVolume[at] >= 0).length;
  const drifting = (['radiusOfGyration', 'anisotropy', 'aspectRatio', 'enclosedVolume'] as const).filter((name) => {
    const at = 2 * NAMES.indexOf(name);
    const means = averages.blocks.filter(({ sums }) => sums[at + 1] > 0).map(({ sums }) => sums[at] / sums[at + 1]);
    return lagCorrelation(means) > MOST_CORRELATION;
  });
  return [
    wrapping > 0 && `in ${wrapping} of ${frames} frames the largest cluster wraps the box, and has no shape`,
    folded > 0 && `in ${folded} of ${frames} frames the outline folds back, and has no curvature`,
    drifting.length > 0 && 'the shape drifts or changes slowly, so the errors of its means may be too small',
  ].filter((warning) => warning !== false);
}

export function shapeHistory(frames: Iterable<BeadFrame>, options: ShapeOptions = {}): ShapeHistory {
  const [averages, series, bySize] = [new FrameBlocks(), byQuantity((): number[] => []), new Map<number, number>()];
  const [steps, ends]: [number[], Omit<ClusterShape, 'members'>[]] = [[], []];
  for (const frame of frames) {
    const found = clusterShape(frame, options);
    const values = NAMES.map((name) => QUANTITIES[name](found) ?? Number.NaN);
    averages.add(Float64Array.from(values.flatMap((value) => (Number.isNaN(value) ? [0, 0] : [value, 1]))));
    for (const [place, name] of NAMES.entries()) series[name].push(values[place]);
    for (const size of found.sizes) bySize.set(size, (bySize.get(size) ?? 0) + 1);
    ends[Math.min(1, steps.length)] = { sizes: found.sizes, wraps: found.wraps, shape: found.shape };
    steps.push(frame.step);
  }
  const { extent } = averages;
  if (bySize.size === 0) throw noBeads(options.types);
  return {
    ...{ ...extent, steps, series, first: ends[0], last: ends[ends.length - 1] },
    means: byQuantity((_, place) => averages.mean(2 * place, 2 * place + 1)),
    distribution: [...bySize]
      .sort(([a], [b]) => a - b)
      .map(([size, seen]) => ({ size, clusters: seen / steps.length })),
    warnings: warningsAbout(series, averages),
  };
}
