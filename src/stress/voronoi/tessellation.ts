import { AXES, triple } from '../../kernel/vector.js';
import * as Portable from '../../portable/math.js';
import type { Box, Point } from '../../system/box.js';
import { vectorAt } from '../../system/particles.js';
import { ConvexCell, type Plane } from './convex-cell.js';
import { PointBins } from './point-bins.js';

/** Voronoi cells, made one at a time. They end at open faces. In two dimensions they are prisms of height one. */
export class Tessellation {
  private readonly bins: PointBins;
  private readonly spacing: number;
  private readonly size: number;

  constructor(
    private readonly box: Box,
    private readonly positions: Float64Array,
  ) {
    const count = positions.length / 3;
    this.bins = new PointBins(box, count, (index) => vectorAt(positions, index));
    this.spacing = Portable.pow(box.volume / count, 1 / box.dimension);
    this.size = box.matrix.flat().reduce((total, entry) => total + Math.abs(entry), 1);
  }

  private boundsAround(position: Point): Plane[] {
    const { box } = this;
    const [fractions, widths] = [box.toFractions(position), box.widths];
    return AXES.flatMap((axis) =>
      [-1, 1].map((side) => {
        const normal = triple((part) => side * box.inverse[axis][part] * widths[axis]);
        if (axis === box.dimension) return { normal, distance: 0.5 };
        const toFace = widths[axis] * (side > 0 ? 1 - fractions[axis] : fractions[axis]);
        return { normal, distance: box.isPeriodic(axis) ? this.size : toFace };
      }),
    );
  }

  /** Of particles in one place, the first has the cell and the others have none. */
  cellOf(index: number): ConvexCell | undefined {
    const position = vectorAt(this.positions, index);
    const cell = new ConvexCell(this.boundsAround(position), 8 * this.size);
    // A particle more than twice as far as the farthest corner cannot cut the cell.
    for (let searched = 0, radius = 2 * this.spacing; searched < 2 * cell.reach(this.box.dimension); ) {
      const planes: Plane[] = [];
      let taken = false;
      this.bins.forNear(position, radius, (other, x, y, z) => {
        const apart = Math.sqrt(x * x + y * y + z * z);
        if (apart < 1e-10 * this.spacing) taken ||= other < index;
        else if (apart > 0.999 * searched)
          planes.push({ normal: [x / apart, y / apart, z / apart], distance: apart / 2 });
      });
      if (taken) return undefined;
      for (const plane of planes.sort((a, b) => a.distance - b.distance)) cell.cut(plane);
      [searched, radius] = [radius, Math.min(2 * radius, 2.001 * cell.reach(this.box.dimension))];
    }
    return cell;
  }
}
