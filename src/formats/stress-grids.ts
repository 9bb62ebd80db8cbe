/** A stress file as named grids. Only the datasets that a grid needs are read, a block at a time. */
import type { Dataset, File, Group } from 'h5wasm';
import { chooseAxis } from '../analysis/profile-blocks.js';
import { AXIS_NAMES, triple } from '../kernel/vector.js';
import { COMPONENT_NAMES } from '../stress/binning.js';
import type { FieldDescription } from '../stress/field.js';
import { Box, type Point } from '../system/box.js';
import { cellOfBox } from './cell.js';
import type { GridSeries, ScalarGrid } from './grid-series.js';
import { datasetIn, numbersOf, readingHdf5 } from './hdf5.js';
import { PRESSURE_GROUP, STEP_DATASET } from './stress-layout.js';
import { withStressFile } from './stress-reader.js';

/** A sum over datasets of their components, with weights that may depend on the box. */
interface Recipe {
  readonly datasets: readonly string[];
  weights(box: Box): readonly number[];
}

const TENSOR = COMPONENT_NAMES.box;

const component = (datasets: readonly string[], part: number, width: number): Recipe => ({
  datasets,
  weights: () => Array.from({ length: width }, (_, place) => Number(place === part)),
});

function pressureRecipes(description: FieldDescription, datasets: readonly string[], of: string): [string, Recipe][] {
  const { dimension } = description;
  const axis = chooseAxis(description, undefined);
  const trace = [1, 1, 1, 0, 0, 0];
  // P_N - P_T = (d P_N - trace) / (d - 1), with P_N = n.P.n across the layers.
  const difference = (box: Box): number[] => {
    const [x, y, z] = box.inverse[axis].map((part) => part * box.widths[axis]);
    const normal = [x * x, y * y, z * z, 2 * x * y, 2 * x * z, 2 * y * z];
    return normal.map((weight, part) => (dimension * weight - trace[part]) / (dimension - 1));
  };
  return [
    [`${of}: normal (${AXIS_NAMES[axis]}) − lateral`, { datasets, weights: difference }],
    [`${of}: mean`, { datasets, weights: () => trace.map((weight) => weight / dimension) }],
    ...TENSOR.map((name, part): [string, Recipe] => [`${of}: ${name}`, component(datasets, part, TENSOR.length)]),
  ];
}

/** Any dataset with a number, a vector or a tensor in each cell of each block. */
function otherRecipes(file: File, name: string, counts: Point): [string, Recipe][] {
  const shape = datasetIn(file, name)?.shape ?? [];
  if (shape.length > 5 || shape.slice(1, 4).join() !== counts.join()) return [];
  const [title, width = 1] = [name.replaceAll('_', ' '), shape.at(4)];
  const parts = Array.from({ length: width }, (_, part) =>
    name === 'density' ? `type ${part + 1}` : ({ 3: AXIS_NAMES, 6: TENSOR }[width]?.[part] ?? part + 1),
  );
  return parts.map((part, place) => [shape.length > 4 ? `${title}: ${part}` : title, component([name], place, width)]);
}

function recipesIn(file: File, description: FieldDescription, counts: Point): Map<string, Recipe> {
  const terms = (file.get(PRESSURE_GROUP) as Group).keys();
  const pathOf = (term: string): string => `${PRESSURE_GROUP}/${term}`;
  const others = file.keys().filter((name) => name !== 'center_density' || description.center !== undefined);
  return new Map([
    ...pressureRecipes(description, terms.map(pathOf), 'pressure'),
    ...others.flatMap((name) => otherRecipes(file, name, counts)),
    ...terms.flatMap((term) => pressureRecipes(description, [pathOf(term)], `${term.replaceAll('_', ' ')} pressure`)),
  ]);
}

/** Nothing for shells, which are no grid in a cell. The mean leaves out the first `skip` blocks. */
export async function openStressGrids(path: string, skip = 0): Promise<GridSeries | undefined> {
  const { description, blockCount } = await withStressFile(path, (field) => field);
  if (description.shape.kind !== 'box') return undefined;
  const { counts } = description.shape;
  const recipes = await readingHdf5(path, (file) => recipesIn(file, description, counts));
  const average = (name: string, from: number, to: number): Promise<ScalarGrid> =>
    readingHdf5(path, (file) => ({ name, counts, ...averageOf(file, recipes.get(name) as Recipe, counts, from, to) }));
  return {
    names: [...recipes.keys()],
    frameCount: blockCount,
    grid: (name, frame) => average(name, frame, frame + 1),
    mean: (name) => average(name, skip, blockCount),
  };
}

/** Blocks count by their number of frames. */
function averageOf(
  file: File,
  recipe: Recipe,
  counts: Point,
  from: number,
  to: number,
): Omit<ScalarGrid, 'name' | 'counts'> {
  const rowOf = (name: string, block: number): Float64Array =>
    numbersOf((file.get(name) as Dataset).slice([[block, block + 1]]));
  const boxOf = (shape: Float64Array): Box =>
    new Box({
      lo: triple((axis) => shape[axis]),
      hi: triple((axis) => shape[axis] + shape[3 + axis]),
      tilt: triple((place) => shape[6 + place]),
    });
  const [sums, meanShape] = [new Float64Array(counts[0] * counts[1] * counts[2]), new Float64Array(9)];
  let frames = 0;
  for (let block = from; block < to; block++) {
    const [share] = rowOf('frames', block);
    const shape = new Float64Array(['box_lo', 'box_lengths', 'box_tilt'].flatMap((name) => [...rowOf(name, block)]));
    const weights = recipe.weights(boxOf(shape));
    for (const name of recipe.datasets) {
      const values = rowOf(name, block);
      for (const [part, weight] of weights.entries())
        for (let cell = 0; weight !== 0 && cell < sums.length; cell++)
          sums[cell] += share * weight * values[weights.length * cell + part];
    }
    for (const [place, value] of shape.entries()) meanShape[place] += share * value;
    frames += share;
  }
  return {
    moment: to - from > 1 ? `mean of ${to - from} blocks` : `step ${rowOf(STEP_DATASET, from)[0]}`,
    cell: cellOfBox(boxOf(meanShape.map((sum) => sum / frames))),
    values: new Float32Array(sums.map((sum) => sum / frames)),
  };
}
