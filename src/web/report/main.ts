/** Draws the exhibits of a report in their places. */
import type { Exhibit } from '../../report/html/draft.js';
import { unpack } from '../../report/packet.js';
import { BeadView } from '../shared/bead-view.js';
import { Plots } from '../shared/plot.js';
import { heatMaps } from './heat-maps.js';
import './report.css';

function partsOf(exhibit: Exhibit): HTMLElement[] {
  if (exhibit.kind === 'maps') return heatMaps(exhibit.layers);
  if (exhibit.kind === 'charts') {
    const plots = new Plots(exhibit.height);
    plots.show(exhibit.charts);
    return [plots.element];
  }
  const view = new BeadView({ inScrollingPage: true, fileName: () => exhibit.name });
  view.show(exhibit.picture);
  return [view.scene.element, view.controls];
}

const text = atob(document.getElementById('exhibits')?.textContent ?? '');
const exhibits = unpack<Exhibit[]>(new Uint8Array(text.length).map((_, at) => text.charCodeAt(at)).buffer);
for (const place of document.querySelectorAll<HTMLElement>('[data-exhibit]'))
  place.append(...partsOf(exhibits[Number(place.dataset.exhibit)]));
