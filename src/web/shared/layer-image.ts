import { axesInPlane, type ScalarGrid } from '../../formats/grid-series.js';
import type { Axis } from '../../kernel/vector.js';
import { type ColourScale, putColour } from './colours.js';

/** A pixel for each cell of a layer. Its first axis runs along the rows of the image, and its second from row to row. */
export function layerImage({ counts, values }: ScalarGrid, normal: Axis, scale: ColourScale): ImageData {
  const [width, height] = axesInPlane(normal).map((axis) => counts[axis]);
  const image = new ImageData(width, height);
  for (const [at, value] of values.entries())
    putColour(image.data, 4 * (width * (at % height) + Math.floor(at / height)), scale.colourOf(value));
  return image;
}
