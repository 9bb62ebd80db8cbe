/** The page of `lamella view` and `lamella run --watch`. */
import type { Chart } from '../../report/chart.js';
import type { Outline } from '../../viewer/showing.js';
import { block, element } from '../shared/dom.js';
import { Plots } from '../shared/plot.js';
import { Player } from './player.js';
import { ask, Disconnected, pause } from './server.js';
import './viewer.css';

/** In milliseconds. */
const POLLS = { searching: 30, live: 50, file: 2000, charts: 500 };
const STATUS_NAMES = { running: 'Running', finished: 'Finished', stopped: 'Stopped', failed: 'Failed' };

const [title, moment, status] = [
  element('h1'),
  element('output', { className: 'moment' }),
  element('span', { className: 'status' }),
];
const progress = element('progress', { hidden: true, ariaLabel: 'Progress of this run' });
const [warnings, trouble] = [
  block('warnings'),
  element('p', { className: 'notice fault', role: 'alert', hidden: true }),
];
document.body.append(element('header', {}, title, moment, progress, status), block('notices', trouble, warnings));

function complain(error: unknown): void {
  [trouble.textContent, trouble.hidden] = [error instanceof Error ? error.message : String(error), false];
}

function describe({ live, warnings: texts }: Outline): void {
  if (warnings.textContent !== texts.join(''))
    warnings.replaceChildren(...texts.map((text) => element('p', { className: 'notice' }, text)));
  if (!live) return;
  [status.textContent, status.dataset.status] = [STATUS_NAMES[live.status], live.status];
  [progress.value, progress.hidden] = [live.progress ?? 0, live.progress === undefined];
  if (live.error) complain(live.error);
}

function layOut(outline: Outline): { player?: Player; plots: Plots } {
  title.textContent = outline.title;
  document.title = `${outline.title} · Lamella`;
  const plots = new Plots(outline.kind === 'charts' ? 320 : 140);
  const shown = (text: string): void => {
    [moment.textContent, trouble.hidden] = [text, true];
  };
  const player = outline.kind === 'charts' ? undefined : new Player(outline, { shown, failed: complain });
  if (player)
    document.body.append(
      element('main', {}, player.view.scene.element, player.timeline.element),
      element('aside', {}, player.view.controls),
    );
  if (outline.hasCharts) document.body.append(element('section', { ariaLabel: 'Plots' }, plots.element));
  document.body.className = outline.live ? 'live' : outline.kind;
  return { player, plots };
}

/** A file may grow, and a run goes on, so the outline is asked for again and again. */
async function follow(): Promise<void> {
  let outline = await ask<Outline>('outline');
  const { player, plots } = layOut(outline);
  let [edition, chartsDue] = [-1, 0];
  for (;;) {
    const { live, frames, searching, hasCharts, kind } = outline;
    const hasEnded = live !== undefined && live.status !== 'running';
    player?.timeline.setFrames(frames, searching);
    if (frames > 0 && edition !== outline.edition) {
      edition = outline.edition;
      const shown = player?.reload();
      if (live) await shown;
    }
    if (hasCharts && (hasEnded || performance.now() >= chartsDue)) {
      plots.show(await ask<Chart[]>('charts'));
      chartsDue = performance.now() + POLLS.charts;
    }
    describe(outline);
    if (hasEnded) await ask('outline', { seenOut: '' });
    if (hasEnded || kind !== 'beads') return;
    await pause(live ? (document.hidden ? POLLS.file : POLLS.live) : searching ? POLLS.searching : POLLS.file);
    outline = await ask<Outline>('outline').catch((error: unknown) => {
      // A file that is being written may be unreadable for a moment.
      if (error instanceof Disconnected) throw error;
      return { ...outline, searching: false, warnings: [(error as Error).message] };
    });
  }
}

follow().catch((error: unknown) => {
  if (status.dataset.status === 'running') [status.textContent, status.dataset.status] = ['Disconnected', 'stopped'];
  if (!(error instanceof Disconnected && /finished|failed/.test(status.dataset.status ?? ''))) complain(error);
});
