/** The reciprocal lattice of a phase, and its Bragg peaks. */
import { AXES, triple } from '../../kernel/vector.js';
import { dotProduct, type Point } from '../../system/box.js';
import { matrixOf } from '../numerics/dense.js';
import { range } from '../numerics/vectors.js';
import { quadratic, waveMetric } from '../periodic/lattice.js';
import type { PeriodicSpace } from '../periodic/periodic-space.js';
import { indicesOf, isTranslation, SHIFT_PARTS } from '../periodic/symmetry.js';
import { alongAxis } from '../resample.js';

/** Whether a wave has the period of the primitive cell. */
export const isReciprocal = ({ setup }: PeriodicSpace, indices: Point): boolean =>
  indices.every(Number.isInteger) &&
  setup.group.filter(isTranslation).every(({ shift }) => dotProduct(shift, indices) % SHIFT_PARTS === 0);

/** Up to `reach` to either side along each axis, as far as the mesh holds them. */
function reachesOf({ setup }: PeriodicSpace, reach: number): Point {
  return triple((axis) => Math.min(reach, Math.floor((setup.counts[axis] - 1) / 2)));
}

/** The vectors G of the reciprocal lattice near -offset, each with |G + offset|. */
export function wavesNear(
  space: PeriodicSpace,
  offset: Point,
  reach: number,
): { indices: Point; wavenumber: number }[] {
  const [reaches, metric] = [reachesOf(space, reach), waveMetric(space.edges)];
  const counts = triple((axis) => 2 * reaches[axis] + 1);
  return range(counts[0] * counts[1] * counts[2])
    .map((place) => triple((axis) => indicesOf(place, counts)[axis] - reaches[axis] - Math.round(offset[axis])))
    .filter((indices) => isReciprocal(space, indices))
    .map((indices) => ({
      indices,
      wavenumber: Math.sqrt(quadratic(metric, ...triple((axis) => indices[axis] + offset[axis]))),
    }));
}

export interface BraggPeak {
  /** One of the reflections that make it up. */
  readonly indices: readonly number[];
  readonly wavenumber: number;
  readonly multiplicity: number;
  /** The square of the Fourier coefficient of each. */
  readonly intensity: number;
}

/** The largest index of a reflection that is measured. */
export const PEAK_REACH = 8;
const MOST_PEAKS = 12;

/** Each wave but the uniform one, of a density on the nodes. */
export function reflectionsOf(space: PeriodicSpace, density: Float64Array): Omit<BraggPeak, 'multiplicity'>[] {
  const [reaches, counts] = [reachesOf(space, PEAK_REACH), [...space.setup.counts]];
  let parts: Float64Array[] = [density, new Float64Array(density.length)];
  for (const axis of AXES) {
    const [count, waves] = [counts[axis], 2 * reaches[axis] + 1];
    const [cos, sin] = [Math.cos, Math.sin].map((wave) =>
      matrixOf(waves, count, (row, node) => wave((2 * Math.PI * (row - reaches[axis]) * node) / count) / count),
    );
    const [[a, b], [c, d]] = parts.map((part) => [cos, sin].map((matrix) => alongAxis(part, counts, axis, matrix)));
    parts = [a.map((value, at) => value + d[at]), c.map((value, at) => value - b[at])];
    counts[axis] = waves;
  }
  const waves = wavesNear(space, [0, 0, 0], PEAK_REACH).filter(({ wavenumber }) => wavenumber > 0);
  return waves.map(({ indices, wavenumber }) => {
    const place = AXES.toReversed().reduce<number>(
      (sum, axis) => sum * counts[axis] + indices[axis] + reaches[axis],
      0,
    );
    const intensity = parts[0][place] ** 2 + parts[1][place] ** 2;
    return { indices: indices.slice(0, space.setup.lattice.dimension), wavenumber, intensity };
  });
}

/** The first few, of a density on the nodes. */
export function braggPeaks(space: PeriodicSpace, density: Float64Array): BraggPeak[] {
  const peaks = new Map<string, BraggPeak>();
  for (const { indices, wavenumber, intensity } of reflectionsOf(space, density)) {
    const key = `${wavenumber.toPrecision(7)} ${intensity.toPrecision(4)}`;
    const multiplicity = (peaks.get(key)?.multiplicity ?? 0) + 1;
    if (intensity > 1e-12) peaks.set(key, { indices, wavenumber, multiplicity, intensity });
  }
  return [...peaks.values()].sort((a, b) => a.wavenumber - b.wavenumber).slice(0, MOST_PEAKS);
}
