import { COMPONENTS } from '../../src/engine/thermo.js';
import { LamellaError } from '../../src/errors.js';
import { AXIS_NAMES, scaled } from '../../src/kernel/vector.js';
import type { CollectiveVariable, GroupSums } from './variable.js';

export const DISTANCE_AXES = ['xyz', 'xy', 'xz', 'yz', 'x', 'y', 'z'] as const;

export interface CentreDistanceOptions {
  readonly group: string;
  /** The group that it is measured from. */
  readonly from: string;
  /** The components that count: all, by default. Along a single axis the distance has a sign. */
  readonly axes?: (typeof DISTANCE_AXES)[number];
}

/** The distance between the nearest images of two centres of mass, each taken from unwrapped positions. */
export function centreDistance({ group, from, axes = 'xyz' }: CentreDistanceOptions): CollectiveVariable {
  if (group === from) throw new LamellaError(`the distance is from "${group}" to itself`, 'Name two groups.');
  if (!DISTANCE_AXES.includes(axes))
    throw new LamellaError(`the axes are "${axes}"`, `Use one of: ${DISTANCE_AXES.join(' ')}.`);
  const counts = AXIS_NAMES.map((name) => Number(axes.includes(name)));
  return {
    name: `distance ${group} from ${from} along ${axes}`,
    prepare({ system, sums }) {
      if (axes === 'z' && system.box.dimension === 2)
        throw new LamellaError('there is no distance along z in two dimensions', 'Use x, y or xy.');
      const moments = (own: string): GroupSums => sums(own, ({ position, mass }) => [...scaled(position, mass), mass]);
      const [end, start] = [moments(group), moments(from)];
      const [apart, direction] = [new Float64Array(3), new Float64Array(3)];
      return {
        evaluate(box) {
          for (let axis = 0; axis < 3; axis++)
            apart[axis] = end.values[axis] / end.values[3] - start.values[axis] / start.values[3];
          for (let edge = box.dimension - 1; edge >= 0; edge--) {
            const laps = box.boundaries[edge][0] === 'periodic' ? Math.round(apart[edge] / box.lengths[edge]) : 0;
            for (let axis = 0; axis <= edge; axis++) apart[axis] -= laps * box.matrix[axis][edge];
          }
          const length = Math.sqrt(counts[0] * apart[0] ** 2 + counts[1] * apart[1] ** 2 + counts[2] * apart[2] ** 2);
          let value = 0;
          for (let axis = 0; axis < 3; axis++) {
            direction[axis] = axes.length === 1 ? counts[axis] : length > 0 ? (counts[axis] * apart[axis]) / length : 0;
            end.slopes[axis] = direction[axis] / end.values[3];
            start.slopes[axis] = -direction[axis] / start.values[3];
            value += direction[axis] * apart[axis];
          }
          return value;
        },
        strain: () => COMPONENTS.map(([a, b]) => direction[a] * apart[b]),
      };
    },
  };
}
