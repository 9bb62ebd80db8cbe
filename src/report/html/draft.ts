import type { ScalarGrid } from '../../formats/grid-series.js';
import type { BeadPicture } from '../bead-picture.js';
import type { Chart } from '../chart.js';
import { type Content, html, type Markup } from './markup.js';

/** A part of a report that its script draws. */
export type Exhibit =
  | { readonly kind: 'charts'; readonly charts: readonly Chart[]; readonly height: number }
  | { readonly kind: 'maps'; readonly layers: readonly Layer[] }
  | { readonly kind: 'beads'; readonly picture: BeadPicture; readonly name: string };

/** A grid with one cell along `normal`. */
export interface Layer {
  readonly grid: ScalarGrid;
  readonly normal: 0 | 1 | 2;
  /** Such as "across y, through the middle". */
  readonly place: string;
}

/** In the order of the page. */
export const SECTIONS = [
  'Warnings',
  'Last frame',
  'Results',
  'Stress',
  'Fields',
  'Thermo',
  'Reactions',
  'Time',
  'Script',
] as const;
export type Section = (typeof SECTIONS)[number];

/** A report while it is being put together. */
export class Draft {
  readonly exhibits: Exhibit[] = [];
  readonly sections = new Map<Section, Markup[]>();
  readonly facts: [string, Content][] = [];

  /** `source` names the file that the body comes from. */
  add(section: Section, source: string | undefined, body: Content): void {
    const part = html`${source !== undefined && html`<h3>${source}</h3>`}${body}\n`;
    this.sections.set(section, [...(this.sections.get(section) ?? []), part]);
  }

  /** Returns what holds its place. */
  exhibit(exhibit: Exhibit): Markup {
    return html`<div class="exhibit ${exhibit.kind}" data-exhibit="${this.exhibits.push(exhibit) - 1}"></div>`;
  }

  charts(charts: readonly Chart[], height = 170): Content {
    return charts.length > 0 && this.exhibit({ kind: 'charts', charts, height });
  }
}
