import { block, button, element, offer, slider, wholeNumber } from '../shared/dom.js';

const RATES = [2, 5, 10, 20, 30, 60];

/** Plays and scrubs. Space plays or pauses, and the arrow keys step. */
export class Timeline {
  readonly element: HTMLElement;
  private frames = 0;
  private searching = false;
  private playing = false;
  private readonly scrubber = slider('Frame', 0, 0, () => this.go(this.place));
  private readonly playButton = button('Play', () => this.toggle());
  private readonly rate = element('select', { ariaLabel: 'Frames a second' });
  private readonly label = element('output');

  constructor(private readonly moved: () => void) {
    this.playButton.className = 'primary';
    offer(
      this.rate,
      RATES.map((rate) => `${rate}/s`),
    );
    this.rate.value = '20/s';
    this.element = block('timeline', this.playButton, this.scrubber, this.label, this.rate);
    addEventListener('keydown', (event) => {
      if (this.element.hidden || event.target !== document.body || event.altKey || event.ctrlKey || event.metaKey)
        return;
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) this.go(this.place + step);
      else if (event.key === ' ') this.toggle();
      else return;
      event.preventDefault();
    });
  }

  get place(): number {
    return this.scrubber.valueAsNumber;
  }

  /** The frame that follows while it plays, and how many milliseconds each is shown for. */
  get upcoming(): { place: number; milliseconds: number } | undefined {
    const milliseconds = 1000 / RATES[this.rate.selectedIndex];
    return this.playing ? { place: (this.place + 1) % this.frames, milliseconds } : undefined;
  }

  setFrames(frames: number, searching = false): void {
    [this.frames, this.searching] = [frames, searching];
    this.scrubber.max = String(Math.max(0, frames - 1));
    this.element.hidden = frames < 2;
    this.relabel();
  }

  advance(): void {
    this.scrubber.valueAsNumber = this.upcoming?.place ?? this.place;
    this.relabel();
  }

  stop(): void {
    [this.playing, this.playButton.textContent] = [false, 'Play'];
  }

  private toggle(): void {
    if (this.playing) this.stop();
    else {
      [this.playing, this.playButton.textContent] = [true, 'Pause'];
      this.moved();
    }
  }

  private go(place: number): void {
    this.stop();
    this.scrubber.valueAsNumber = place;
    this.relabel();
    this.moved();
  }

  private relabel(): void {
    const all = wholeNumber(this.frames) + (this.searching ? '+' : '');
    this.label.textContent = `${wholeNumber(this.place + 1)} / ${all}`;
    this.label.style.minWidth = `${2 * all.length + 2}ch`;
  }
}
