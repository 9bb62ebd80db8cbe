/** The results of `lamella analyze`, as columns and the lines that go below them. */
import { formatNumber } from '../formats/printf.js';
import { withError } from '../formats/quantities.js';
import { AXES, AXIS_NAMES } from '../kernel/vector.js';
import type {
  DensityProfile,
  Diffusion,
  PairCorrelation,
  ShapeHistory,
  ShapeQuantity,
  StructureFactor,
} from '../library.js';
import type { NamedColumn } from './columns.js';
import { extentLine, summaryLine, withErrors } from './table.js';

export interface Report {
  readonly columns: readonly NamedColumn[];
  /** Those of the text, if it has no room for all. */
  readonly shown?: readonly NamedColumn[];
  readonly summary: readonly string[];
}

const short = (value: number): string => formatNumber('%.4g', value);

/** Where a curve is highest. */
function peakLine(name: string, places: readonly number[], values: readonly number[]): string {
  const peak = values.reduce((best, value, at) => (value > values[best] ? at : best), 0);
  return summaryLine('Highest', `${short(values[peak])} at ${name} = ${short(places[peak])}`);
}

export const rdfReport = (result: PairCorrelation): Report => ({
  columns: [['r', result.radius], ...withErrors('g', result.g), ...withErrors('neighbours', result.coordination)],
  summary: [extentLine(result), peakLine('r', result.radius, result.g.values)],
});

export const structureReport = (result: StructureFactor): Report => ({
  columns: [['k', result.k], ...withErrors('S', result.s), ['waves', result.waves]],
  summary: [extentLine(result), peakLine('k', result.k, result.s.values)],
});

export const densityReport = (result: DensityProfile): Report => ({
  columns: [
    [result.axis, result.position],
    ...withErrors('density', result.density),
    ...Object.entries(result.byType).flatMap(([type, profile]) => withErrors(`density_${type}`, profile)),
  ],
  summary: [extentLine(result)],
});

export const msdReport = (result: Diffusion): Report => ({
  columns: [
    ['time', result.time],
    ...withErrors('msd', result.msd),
    ...AXES.flatMap((axis) => withErrors(`msd_${AXIS_NAMES[axis]}`, result.alongAxes[axis])),
  ],
  summary: [
    extentLine(result),
    summaryLine('Diffusivity', withError(result.diffusivity)),
    summaryLine(
      'Fitted over',
      `lags ${result.fit.map(short).join(' to ')}, with the exponent ${result.exponent.toFixed(2)}`,
    ),
  ],
});

/** The name of each quantity's column, and its label in the summary. */
const SHAPE_NAMES: Record<ShapeQuantity, readonly [column: string, label: string]> = {
  clusters: ['clusters', 'Clusters'],
  largest: ['largest', 'Beads in the largest'],
  wraps: ['wraps', 'Share that wraps'],
  radiusOfGyration: ['rg', 'Radius of gyration'],
  moment1: ['moment_1', 'Eigenvalue 1'],
  moment2: ['moment_2', 'Eigenvalue 2'],
  moment3: ['moment_3', 'Eigenvalue 3'],
  asphericity: ['asphericity', 'Asphericity'],
  anisotropy: ['anisotropy', 'Anisotropy'],
  aspectRatio: ['aspect', 'Aspect ratio'],
  outerVolume: ['outer', 'Outer volume'],
  enclosedVolume: ['enclosed', 'Enclosed volume'],
  leastCurvature: ['least_curvature', 'Least curvature'],
  meanCurvature: ['mean_curvature', 'Mean curvature'],
  greatestCurvature: ['greatest_curvature', 'Greatest curvature'],
};
const SIZES_LISTED = 10;

export function shapeReport(result: ShapeHistory): Report {
  const { steps, series, means, last } = result;
  const all = Object.keys(SHAPE_NAMES) as ShapeQuantity[];
  const columnsOf = (names: readonly ShapeQuantity[]): NamedColumn[] => [
    ['step', steps],
    ...names.map((name): NamedColumn => [SHAPE_NAMES[name][0], series[name]]),
  ];
  const sizes = `${last.sizes.slice(0, SIZES_LISTED).join(' ')}${last.sizes.length > SIZES_LISTED ? ' ...' : ''}`;
  const known = all.filter((name) => !Number.isNaN(means[name].value) && (name !== 'wraps' || means.wraps.value > 0));
  return {
    columns: columnsOf(all),
    shown: columnsOf([
      'clusters',
      'largest',
      'radiusOfGyration',
      'anisotropy',
      'aspectRatio',
      'outerVolume',
      'enclosedVolume',
    ]),
    summary: [
      extentLine(result),
      ...known.map((name) => summaryLine(SHAPE_NAMES[name][1], withError(means[name]))),
      summaryLine('Sizes at the end', sizes),
    ],
  };
}
