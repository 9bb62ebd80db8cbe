import { axesInPlane } from '../../formats/grid-series.js';
import { AXIS_NAMES } from '../../kernel/vector.js';
import type { Layer } from '../../report/html/draft.js';
import { dotProduct } from '../../system/box.js';
import { ColourBar } from '../shared/colour-bar.js';
import { ColourScale } from '../shared/colours.js';
import { block, element, offer, shortNumber, wideField } from '../shared/dom.js';
import { layerImage } from '../shared/layer-image.js';

const PIXELS = 1200;

/** In its true shape, with its first edge across the page. */
function paint(canvas: HTMLCanvasElement, { grid, normal }: Layer, scale: ColourScale): void {
  const image = layerImage(grid, normal, scale);
  const cells = element('canvas', { width: image.width, height: image.height });
  cells.getContext('2d')?.putImageData(image, 0, 0);
  const [first, second] = axesInPlane(normal).map((axis) => grid.cell.edges[axis]);
  const across = Math.hypot(...first);
  const lean = dotProduct(first, second) / across;
  const up = Math.sqrt(dotProduct(second, second) - lean ** 2);
  const zoom = PIXELS / Math.max(across + Math.abs(lean), up);
  [canvas.width, canvas.height] = [across + Math.abs(lean), up].map((side) => Math.ceil(zoom * side));
  const pen = canvas.getContext('2d');
  if (!pen) return;
  pen.setTransform(zoom * across, 0, zoom * lean, -zoom * up, zoom * Math.max(0, -lean), zoom * up);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(cells, 0, 0, 1, 1);
}

/** One map at a time, and the controls that choose it. */
export function heatMaps(layers: readonly Layer[]): HTMLElement[] {
  const canvas = element('canvas', { role: 'img' });
  const [quantity, plane] = [element('select', { onchange: choose }), element('select', { onchange: choose })];
  const [bar, extent] = [new ColourBar(draw), element('p', { className: 'tally' })];
  function choose(): void {
    bar.forget();
    draw();
  }
  function draw(): void {
    const layer = layers.find(({ grid, place }) => grid.name === quantity.value && place === plane.value) ?? layers[0];
    const { name, moment, cell, counts, values } = layer.grid;
    paint(
      canvas,
      layer,
      bar.held(() => ColourScale.fitting(values)),
    );
    const [across, up] = axesInPlane(layer.normal).map(
      (axis) =>
        `(${AXIS_NAMES[axis]}) is ${shortNumber(Math.hypot(...cell.edges[axis]))} long, in ${counts[axis]} cells`,
    );
    extent.textContent = `The bottom edge ${across}. The side ${up}.${moment && ` It is the ${moment.replace(/^step/, 'block up to step')}.`}`;
    canvas.ariaLabel = `A map of ${name}`;
  }
  offer(quantity, [...new Set(layers.map(({ grid }) => grid.name))]);
  offer(plane, [...new Set(layers.map(({ place }) => place))]);
  draw();
  const choices = [wideField('Quantity', quantity), ...(plane.length > 1 ? [wideField('Slice', plane)] : [])];
  return [block('map', canvas), block('controls', block('group', ...choices, bar.element, extent))];
}
