import type { ProbeContext } from '../../engine/contracts.js';
import { AXES, triple } from '../../kernel/vector.js';
import { type Point, transform } from '../../system/box.js';
import { RECORD_LENGTH } from '../binning.js';
import type { MeshChannel } from '../mesh/channel.js';
import type { Smoothing } from './kernels.js';
import { cellEdges, PlainKernel, reachOf } from './nodes.js';

const CELLS_IN_RADIUS = 6;

/** The cells of a grid, each cut into an odd number along every axis, so that its centre is that of a fine one. */
export function refinedCounts({ space }: ProbeContext, counts: Point, { radius }: Smoothing): Point {
  const needed = triple((axis) => (CELLS_IN_RADIUS * space.geometry.box.lengths[axis]) / counts[axis] / radius);
  return triple((axis) => (counts[axis] > 1 ? counts[axis] * (2 * Math.ceil((needed[axis] - 1) / 2) + 1) : 1));
}

/** Gives a term that is summed over modes the same kernel as the others, by way of a fine grid. */
export function smoothedChannel(
  { space }: ProbeContext,
  fine: MeshChannel,
  fineCounts: Point,
  counts: Point,
  smoothing: Smoothing,
): MeshChannel {
  const axes = AXES.filter((axis) => counts[axis] > 1);
  const kernel = new PlainKernel(smoothing, axes);
  const field = new Float64Array(RECORD_LENGTH * fineCounts[0] * fineCounts[1] * fineCounts[2]);
  return {
    compile: (program) => fine.compile(program),
    async add(centre, target) {
      const { box } = space.geometry;
      await fine.add(centre, field.fill(0));
      const [xs, ys, zs] = triple((axis) => {
        const reach = axes.includes(axis) ? Math.floor(reachOf(box, fineCounts, smoothing.radius, axis)) : 0;
        return Array.from({ length: 2 * reach + 1 }, (_, place) => place - reach);
      });
      const edges = cellEdges(box, fineCounts);
      const stencil = xs
        .flatMap((x) => ys.flatMap((y) => zs.map((z): Point => [x, y, z])))
        .map((offset) => ({ offset, weight: kernel.evaluate(transform(edges, offset)) }))
        .filter(({ weight }) => weight !== 0);
      const whole = stencil.reduce((total, { weight }) => total + weight, 0);
      for (const { offset, weight } of stencil) {
        // For each node along an axis, its fine cell at this offset, or -1 beyond an open face.
        const [alongX, alongY, alongZ] = triple((axis) =>
          Int32Array.from({ length: counts[axis] }, (_, node) => {
            const [count, cell] = [
              fineCounts[axis],
              ((node + 0.5) * fineCounts[axis]) / counts[axis] - 0.5 + offset[axis],
            ];
            const laps = Math.floor(Math.round(cell) / count);
            return laps === 0 || box.isPeriodic(axis) || centre[axis] !== undefined
              ? Math.round(cell) - laps * count
              : -1;
          }),
        );
        let record = 0;
        for (const x of alongX) {
          for (const y of alongY) {
            for (const z of alongZ) {
              const source = RECORD_LENGTH * ((x * fineCounts[1] + y) * fineCounts[2] + z);
              if ((x | y | z) >= 0)
                for (let part = 0; part < RECORD_LENGTH; part++)
                  target[record + part] += (weight / whole) * field[source + part];
              record += RECORD_LENGTH;
            }
          }
        }
      }
    },
  };
}
