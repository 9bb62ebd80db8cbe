import {
  BufferAttribute,
  BufferGeometry,
  DataTexture,
  DoubleSide,
  LineBasicMaterial,
  LineLoop,
  Mesh,
  MeshBasicMaterial,
  SRGBColorSpace,
} from 'three';
import { pointInCell } from '../../formats/cell.js';
import { axesInPlane, layerOf, naturalNormal, type ScalarGrid } from '../../formats/grid-series.js';
import { AXES, AXIS_NAMES, type Axis, triple } from '../../kernel/vector.js';
import { ColourBar } from '../shared/colour-bar.js';
import { ColourScale } from '../shared/colours.js';
import { block, checkbox, element, offer, slider, tick, wideField } from '../shared/dom.js';
import { layerImage } from '../shared/layer-image.js';
import { Scene, type SceneOptions } from '../shared/scene.js';

const SQUARE = [0, 0, 1, 0, 1, 1, 0, 1];

/** A layer of a grid across one axis, where it lies in the cell. */
class Slice {
  readonly mesh = new Mesh(
    new BufferGeometry(),
    new MeshBasicMaterial({ side: DoubleSide, polygonOffset: true, polygonOffsetFactor: 1, polygonOffsetUnits: 1 }),
  );
  readonly shown: HTMLInputElement;
  readonly layer: HTMLInputElement;
  readonly controls: HTMLElement;
  private readonly label = element('small');

  constructor(
    private readonly normal: Axis,
    changed: () => void,
  ) {
    this.shown = checkbox(false, changed);
    this.layer = slider(`Layer along ${AXIS_NAMES[normal]}`, 0, 0, () => {
      this.shown.checked = true;
      changed();
    });
    this.controls = block('group', tick(this.shown, `Slice across ${AXIS_NAMES[normal]}`, this.label), this.layer);
    const corners = new BufferAttribute(new Float32Array(12), 3);
    // Shading would falsify the colours, so only a rim tells one slice from another.
    const rim = new LineLoop(
      new BufferGeometry().setAttribute('position', corners),
      new LineBasicMaterial({ color: 0xb4bcc8 }),
    );
    this.mesh.add(Object.assign(rim, { frustumCulled: false })).geometry.setAttribute('position', corners);
    this.mesh.geometry
      .setAttribute('uv', new BufferAttribute(Float32Array.from(SQUARE), 2))
      .setIndex([0, 1, 2, 0, 2, 3]);
  }

  draw(grid: ScalarGrid, scale: ColourScale): void {
    const [normal, { geometry, material }] = [this.normal, this.mesh];
    this.label.textContent = `layer ${this.layer.valueAsNumber + 1} of ${grid.counts[normal]}`;
    this.mesh.visible = this.shown.checked;
    if (!this.mesh.visible) return;
    const layer = layerOf(grid, normal, this.layer.valueAsNumber);
    const { data, width, height } = layerImage(layer, normal, scale);
    material.map?.dispose();
    material.map = Object.assign(new DataTexture(data, width, height), {
      colorSpace: SRGBColorSpace,
      needsUpdate: true,
    });
    const positions = geometry.getAttribute('position');
    for (let corner = 0; corner < 4; corner++) {
      const fractions = triple((axis) =>
        axis === normal ? 0.5 : SQUARE[2 * corner + axesInPlane(normal).indexOf(axis)],
      );
      positions.setXYZ(corner, ...pointInCell(layer.cell, fractions));
    }
    positions.needsUpdate = true;
  }
}

/** Slices of a grid in a scene, and the controls that go with them. */
export class GridView {
  readonly scene: Scene;
  readonly controls: HTMLElement;
  readonly mean: HTMLInputElement;
  private grid: ScalarGrid | undefined;
  private readonly quantity = element('select');
  private readonly bar = new ColourBar(() => this.draw());
  private readonly slices = AXES.map((axis) => new Slice(axis, () => this.draw()));

  /** `chosen` is called when another grid is wanted. */
  constructor(names: readonly string[], hasMean: boolean, chosen: () => void, options: SceneOptions) {
    this.scene = new Scene(options);
    this.scene.add(...this.slices.map(({ mesh }) => mesh));
    offer(this.quantity, names);
    this.quantity.onchange = chosen;
    this.mean = checkbox(hasMean, chosen);
    const choices = [wideField('Quantity', this.quantity), ...(hasMean ? [tick(this.mean, 'Mean of all blocks')] : [])];
    this.controls = block(
      'controls',
      block('group', ...choices, this.bar.element),
      ...this.slices.map(({ controls }) => controls),
    );
  }

  get column(): string {
    return this.quantity.value;
  }

  show(grid: ScalarGrid): void {
    const [{ counts, cell }, before] = [grid, this.grid];
    const flat = counts.includes(1) ? naturalNormal(counts) : undefined;
    for (const axis of before ? [] : AXES) {
      const { shown, layer, controls } = this.slices[axis];
      [layer.max, layer.valueAsNumber] = [String(counts[axis] - 1), counts[axis] >> 1];
      [shown.checked, controls.hidden] = [flat === undefined || axis === flat, flat !== undefined];
    }
    const isMean = ({ moment }: ScalarGrid): boolean => moment.startsWith('mean');
    if (before && (before.name !== grid.name || isMean(before) !== isMean(grid))) this.bar.forget();
    this.grid = grid;
    this.scene.setCell(cell, flat);
    this.draw();
  }

  private draw(): void {
    const { grid } = this;
    if (!grid) return;
    const scale = this.bar.held(() => ColourScale.fitting(grid.values));
    for (const slice of this.slices) slice.draw(grid, scale);
    this.scene.key = { name: grid.name, scale };
    this.scene.redraw();
  }
}
