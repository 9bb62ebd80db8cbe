import { ColourScale, cssColour } from './colours.js';
import { block, button, element, shortNumber } from './dom.js';

/** Shows a scale, whose ends can be typed. It holds from frame to frame, so that colours can be compared. */
export class ColourBar {
  readonly element: HTMLElement;
  private scale: ColourScale | undefined;
  private readonly ramp = block('ramp');
  private readonly ends: HTMLInputElement[];

  constructor(changed: () => void) {
    const onchange = (): void => {
      const [least, most] = this.ends.map((end) => end.valueAsNumber);
      this.use(least < most ? new ColourScale(least, most) : this.scale);
      changed();
    };
    this.ends = ['Lowest value', 'Highest value'].map((ariaLabel) =>
      element('input', { type: 'number', step: 'any', ariaLabel, onchange }),
    );
    const fit = (): void => {
      this.forget();
      changed();
    };
    const ends = block('ends', this.ends[0], button('Fit', fit, 'Fit the colours to what is shown'), this.ends[1]);
    this.element = block('colour-bar', this.ramp, ends);
  }

  /** The scale in use. `fit` makes one if there is none, or if it has no width. */
  held(fit: () => ColourScale): ColourScale {
    const scale = this.scale && this.scale.least < this.scale.most ? this.scale : fit();
    if (scale !== this.scale) this.use(scale);
    return scale;
  }

  forget(): void {
    this.scale = undefined;
  }

  private use(scale: ColourScale | undefined): void {
    this.scale = scale;
    if (!scale) return;
    this.ramp.style.background = `linear-gradient(to right, ${scale.stops.map(cssColour).join()})`;
    [this.ends[0].value, this.ends[1].value] = endLabels(scale);
  }
}

/** With enough digits to tell them apart. */
export function endLabels({ least, most }: ColourScale): string[] {
  const shared = most > least ? Math.floor(Math.log10(Math.max(-least, most) / (most - least))) : 0;
  return [least, most].map((end) => shortNumber(end, Math.min(9, 4 + Math.max(0, shared - 1))));
}
