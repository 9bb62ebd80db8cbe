/** A field file as named grids. */
import { triple } from '../kernel/vector.js';
import { pointInCell } from './cell.js';
import type { FieldFile } from './field-file.js';
import type { GridSeries } from './grid-series.js';

/** Nothing for a planar or radial mesh, which is no grid in a cell. */
export function fieldGrids({
  geometry,
  cell: edges,
  counts,
  densities,
  fields,
  others = {},
}: FieldFile): GridSeries | undefined {
  if (geometry !== 'periodic') return undefined;
  const named = (prefix: string, arrays: FieldFile['fields']): [string, Float64Array][] =>
    Object.entries(arrays).map(([name, values]) => [prefix + name, values]);
  const arrays = new Map([...named('density: ', densities), ...named('field: ', fields), ...named('', others)]);
  const [[nx, ny, nz], unshifted] = [counts, { origin: triple(() => 0), edges, periodic: triple(() => true) }];
  // A node lies in the middle of the patch that it colours.
  const cell = {
    ...unshifted,
    origin: pointInCell(
      unshifted,
      triple((axis) => (counts[axis] > 1 ? -0.5 / counts[axis] : 0)),
    ),
  };
  return {
    names: [...arrays.keys()],
    frameCount: 1,
    async grid(name) {
      const stored = arrays.get(name) as Float64Array;
      const values = new Float32Array(stored.length).map(
        (_, at) => stored[Math.floor(at / (ny * nz)) + nx * ((Math.floor(at / nz) % ny) + ny * (at % nz))],
      );
      return { name, moment: '', cell, counts, values };
    },
  };
}
