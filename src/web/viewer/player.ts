import type { Outline } from '../../viewer/showing.js';
import { BeadView } from '../shared/bead-view.js';
import { wholeNumber } from '../shared/dom.js';
import { FrameStore, type Picture } from './frame-store.js';
import { GridView } from './grid-view.js';
import { pause } from './server.js';
import { Timeline } from './timeline.js';

export interface PlayerEvents {
  /** With the moment that is now shown. */
  shown(moment: string): void;
  failed(error: unknown): void;
}

/** Keeps the view on the frame that is wanted. Frames that a drag has passed by are never asked for. */
export class Player {
  readonly view: BeadView | GridView;
  readonly timeline = new Timeline(() => {
    if (this.view instanceof GridView) this.view.mean.checked = false;
    this.refresh();
  });
  private stale = false;
  private loading: Promise<void> | undefined;
  private readonly store = new FrameStore();
  private moment = '';

  constructor(
    { kind, title, gridNames = [], hasMean = false }: Outline,
    private readonly events: PlayerEvents,
  ) {
    const chosen = (): void => {
      if (this.wantsMean) this.timeline.stop();
      this.refresh();
    };
    const fileName = (): string =>
      `${title.replace(/.*[\\/]/, '')} ${this.moment.replaceAll(',', '')}`.trim().replaceAll(' ', '-');
    this.view =
      kind === 'grids'
        ? new GridView(gridNames, hasMean, chosen, { fileName })
        : new BeadView({ onColumn: chosen, fileName });
  }

  /** For when the frames have changed. Resolves when the view has caught up. */
  reload(): Promise<void> {
    this.store.clear();
    return this.refresh();
  }

  private refresh(): Promise<void> {
    this.stale = true;
    this.loading ??= this.catchUp().finally(() => (this.loading = undefined));
    return this.loading;
  }

  private get wantsMean(): boolean {
    return this.view instanceof GridView && this.view.mean.checked;
  }

  private fetch(place: number): Promise<Picture | null> {
    return this.store.get(this.wantsMean ? 'mean' : String(place), this.view.column ?? '');
  }

  private async catchUp(): Promise<void> {
    const { timeline } = this;
    try {
      while (this.stale) {
        this.stale = false;
        const started = performance.now();
        const picture = await this.fetch(timeline.place);
        const { upcoming } = timeline;
        // While one frame is drawn, the server reads the next.
        if (upcoming) this.fetch(upcoming.place);
        if (picture) this.show(picture);
        if (!upcoming) continue;
        await Promise.all([
          pause(started + upcoming.milliseconds - performance.now()),
          new Promise(requestAnimationFrame),
        ]);
        this.stale ||= timeline.upcoming !== undefined;
        timeline.advance();
      }
    } catch (error) {
      timeline.stop();
      this.events.failed(error);
    }
  }

  private show(picture: Picture): void {
    const { view } = this;
    if ('values' in picture) {
      if (view instanceof GridView) view.show(picture);
      this.moment = picture.moment;
    } else {
      if (view instanceof BeadView) view.show(picture);
      this.moment = picture.step === undefined ? '' : `step ${wholeNumber(picture.step)}`;
    }
    this.events.shown(this.moment);
  }
}
