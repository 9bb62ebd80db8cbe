/** Named scalar grids in a cell, over frames: all that the viewer and the report know of a gridded file. */
import { AXES, type Axis, triple } from '../kernel/vector.js';
import type { Point } from '../system/box.js';
import type { Cell } from './cell.js';

export interface ScalarGrid {
  readonly name: string;
  /** Which frame it is, such as "step 2000". */
  readonly moment: string;
  readonly cell: Cell;
  readonly counts: Point;
  /** With z fastest. Value i stands for the part of an edge from i/N to (i + 1)/N. */
  readonly values: Float32Array;
}

export interface GridSeries {
  /** The first is shown first. */
  readonly names: readonly string[];
  readonly frameCount: number;
  grid(name: string, frame: number): Promise<ScalarGrid>;
  /** Over all frames, if they are samples of one state. */
  mean?(name: string): Promise<ScalarGrid>;
}

/** The axis to cut across at first: one that the grid does not resolve, or else y. */
export const naturalNormal = (counts: Point): Axis => ([1, 2, 0] as const).find((axis) => counts[axis] === 1) ?? 1;

export const axesInPlane = (normal: Axis): Axis[] => AXES.filter((axis) => axis !== normal);

/** One layer, as a grid that fills its own part of the cell. */
export function layerOf(grid: ScalarGrid, normal: Axis, layer: number): ScalarGrid {
  const { cell, counts, values } = grid;
  const [[first, second], strides] = [axesInPlane(normal), [counts[1] * counts[2], counts[2], 1]];
  const step = triple((axis) => cell.edges[normal][axis] / counts[normal]);
  return {
    ...grid,
    cell: {
      ...cell,
      origin: triple((axis) => cell.origin[axis] + layer * step[axis]),
      edges: triple((edge) => (edge === normal ? step : cell.edges[edge])),
    },
    counts: triple((axis) => (axis === normal ? 1 : counts[axis])),
    values: new Float32Array(counts[first] * counts[second]).map((_, at) => {
      const [row, column] = [Math.floor(at / counts[second]), at % counts[second]];
      return values[layer * strides[normal] + row * strides[first] + column * strides[second]];
    }),
  };
}
