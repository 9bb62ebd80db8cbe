import { LamellaError } from '../../errors.js';
import { type Axis, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import type { Point } from '../../system/box.js';
import { vectorAt } from '../../system/particles.js';
import type { System } from '../../system/system.js';
import type { KernelName, Smoothing, SmoothingOptions } from './kernels.js';
import { PlainKernel, reachOf } from './nodes.js';

/** Moments are the mean over this many sites, the nearest to the middle of the group. */
const SITES = 8;
/** Beyond this, a hybrid is the small difference of large numbers, and magnifies any noise as much. */
const LARGEST_WEIGHT = 30;

/** Finds the weight of a hybrid from the sums over the particles of a group, as they are now. */
export function resolveHybrid(
  options: SmoothingOptions,
  system: System,
  group: string,
  axes: readonly Axis[],
): Smoothing {
  const { kernel, radius, hybrid } = options;
  if (!hybrid) return { kernel, radius };
  const mixing = (weight: number): Smoothing => ({ kernel, radius, hybrid: { kernel: hybrid.kernel, weight } });
  if (typeof hybrid.weight === 'number') return mixing(hybrid.weight);
  const { box, particles, groups } = system;
  const points = Array.from(groups.indices(group), (index) => vectorAt(particles.positions, index));
  if (hybrid.weight === 'density' && !box.axes.every((axis) => box.isPeriodic(axis))) {
    throw new LamellaError(
      'a box with open faces does not say what the density of the crystal is',
      'Give the weight as a number.',
    );
  }
  const ways = waysFromMiddleSites(system, points, radius, axes);
  const sumOf = (name: KernelName): number => {
    const plain = new PlainKernel({ kernel: name, radius }, axes);
    const factor = (way: Point): number =>
      hybrid.weight === 'density' ? 1 : axes.reduce<number>((total, axis) => total + way[axis] ** 2, 0);
    return ways.reduce((total, way) => total + plain.evaluate(way) * factor(way), 0) / Math.min(SITES, points.length);
  };
  const target =
    hybrid.weight === 'density'
      ? axes.reduce<number>((density, axis) => density / box.lengths[axis], points.length)
      : 0;
  const [first, second] = [sumOf(kernel), sumOf(hybrid.kernel)];
  const weight = (target - second) / (first - second);
  if (Math.abs(weight) <= LARGEST_WEIGHT) return mixing(weight);
  throw new LamellaError(
    `${kernel} and ${hybrid.kernel} give nearly the same ${hybrid.weight} here, so their hybrid would have a weight of ${weight.toPrecision(3)}`,
    'Use other kernels or another radius. Hybrids are for crystals.',
  );
}

/** From each of those sites to every particle in reach, through all images. */
function waysFromMiddleSites(
  { box }: System,
  points: readonly Point[],
  radius: number,
  axes: readonly Axis[],
): Point[] {
  const middle = triple((axis) => points.reduce((total, point) => total + point[axis], 0) / points.length);
  const distance = (point: Point): number => Portable.hypot(...triple((axis) => point[axis] - middle[axis]));
  const sites = points.toSorted((a, b) => distance(a) - distance(b)).slice(0, SITES);
  const [xs, ys, zs] = triple((axis) => {
    const most = axes.includes(axis) && box.isPeriodic(axis) ? Math.round(reachOf(box, [1, 1, 1], radius, axis)) : 0;
    return Array.from({ length: 2 * most + 1 }, (_, place) => place - most);
  });
  const images = xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Point => [x, y, z])));
  const inReach = (way: Point): boolean => axes.every((axis) => Math.abs(way[axis]) < radius);
  return sites.flatMap((site) =>
    points.flatMap((point) => images.map((image) => box.unwrap(box.separation(point, site), image)).filter(inReach)),
  );
}
