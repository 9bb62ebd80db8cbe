import { AXES, AXIS_NAMES, triple } from '../../kernel/vector.js';
import type { BeadPicture } from '../../report/bead-picture.js';
import { BeadMesh } from './bead-mesh.js';
import { select, typicalSpacing } from './bead-selection.js';
import { ColourBar } from './colour-bar.js';
import { ColourScale, colourOfKind } from './colours.js';
import { block, checkbox, element, field, offer, slider, tick, wholeNumber } from './dom.js';
import { Scene, type SceneOptions } from './scene.js';
import { TypeList } from './type-list.js';

const BY_TYPE = 'type';
const NOTCHES = 100;
/** Per-particle stress has long tails, which would leave the rest one colour. */
const OUTLIERS = 0.01;

export interface BeadViewOptions extends SceneOptions {
  /** Called when another column is chosen, so that the next picture can bring it. */
  onColumn?(): void;
}

/** Beads in a scene, and the controls that go with them. The page places `scene.element` and `controls`. */
export class BeadView {
  readonly scene: Scene;
  readonly controls: HTMLElement;
  private picture: BeadPicture | undefined;
  private spacing = 1;
  private readonly mesh: BeadMesh;
  private readonly update = (): void => this.draw();
  private readonly types = new TypeList(this.update);
  private readonly colourBy = element('select');
  private readonly bar = new ColourBar(this.update);
  private readonly size = slider('Size of the beads', NOTCHES, 0.6 * NOTCHES, this.update);
  private readonly clips = triple((axis) =>
    ['start', 'end'].map((end, side) =>
      slider(`Clip ${AXIS_NAMES[axis]} ${end}`, NOTCHES, side * NOTCHES, this.update),
    ),
  );
  private readonly wrap = checkbox(false, this.update);
  private readonly bonds = checkbox(true, this.update);
  private readonly bondsRow = tick(this.bonds, 'Bonds');
  private readonly tally = element('p', { className: 'tally' });

  constructor(options: BeadViewOptions = {}) {
    this.scene = new Scene(options);
    this.mesh = new BeadMesh(this.scene);
    this.colourBy.onchange = () => {
      this.bar.forget();
      this.draw();
      options.onColumn?.();
    };
    this.bar.element.hidden = true;
    this.controls = block(
      'controls',
      this.types.element,
      block('group', field('Colour', this.colourBy), this.bar.element, field('Size', this.size)),
      block('group', ...AXES.map((axis) => field(`Clip ${AXIS_NAMES[axis]}`, block('span', ...this.clips[axis])))),
      block('group', tick(this.wrap, 'Wrap into the box'), this.bondsRow, this.tally),
    );
  }

  /** The column that the beads are coloured by, if any. */
  get column(): string | undefined {
    return [BY_TYPE, ''].includes(this.colourBy.value) ? undefined : this.colourBy.value;
  }

  show(picture: BeadPicture): void {
    const { positions, cell, columnNames, bonds } = picture;
    const [had, has] = [this.picture?.types.length ?? 0, picture.types.length];
    if (has > 2 * had || had > 2 * has) this.spacing = typicalSpacing(picture);
    this.picture = picture;
    this.types.follow(picture);
    offer(this.colourBy, [BY_TYPE, ...columnNames]);
    this.bondsRow.hidden = bonds.length === 0;
    const isFlat = has > 2 && positions.every((value, at) => at % 3 < 2 || value === positions[2]);
    this.scene.setCell(cell, isFlat ? 2 : undefined);
    this.draw();
  }

  private draw(): void {
    const { picture, types } = this;
    if (!picture) return;
    const clip = triple((axis) => {
      const ends = this.clips[axis].map((end) => end.valueAsNumber / NOTCHES);
      return [Math.min(...ends), Math.max(...ends)] as const;
    });
    const chosen = select(picture, {
      hiddenTypes: types.hidden,
      clip,
      wrap: this.wrap.checked,
      bonds: this.bonds.checked,
    });
    const radius = (this.spacing * this.size.valueAsNumber) / NOTCHES;
    this.mesh.show(chosen, radius, this.colouring(picture, chosen.rows));
    this.tally.textContent = `${wholeNumber(chosen.rows.length)} of ${wholeNumber(picture.types.length)} beads shown`;
  }

  /** Also sets the keys, in the page and for a saved picture. */
  private colouring({ columns, types }: BeadPicture, rows: Uint32Array): (row: number) => number {
    const column = columns.find(({ name }) => name === this.column);
    this.bar.element.hidden = !column || column.name === 'mol';
    this.controls.classList.toggle('by-column', column !== undefined);
    this.scene.key = column ? undefined : this.types.key;
    if (!column) return (row) => colourOfKind(types[row]);
    const { name, values } = column;
    if (name === 'mol') return (row) => colourOfKind(values[row]);
    const scale = this.bar.held(() =>
      ColourScale.fitting(
        new Float32Array(rows.length).map((_, place) => values[rows[place]]),
        OUTLIERS,
      ),
    );
    this.scene.key = { name, scale };
    return (row) => scale.colourOf(values[row]);
  }
}
