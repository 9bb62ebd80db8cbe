/** SVG figures of several panels. The plotting library is slow to load, so import this only when it is needed. */
import * as Plot from '@observablehq/plot';
import { parseHTML } from 'linkedom';
import { PALETTE } from './palette.js';

export { PALETTE };

export const FIGURE_WIDTH = 680;
export const MARGINS = { marginLeft: 80, marginRight: 170 };

/** Markup in a label is escaped for us, but one of these would make the whole file unreadable. */
const NOT_IN_XML = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export type Panel = Plot.PlotOptions & { readonly height: number };

export interface Series {
  readonly label: string;
  readonly colour: string;
  readonly values: readonly number[];
  /** Drawn as a band. */
  readonly errors?: readonly number[];
  readonly bold?: boolean;
}

export const seriesByType = (byType: Readonly<Record<number, Pick<Series, 'values' | 'errors'>>>): Series[] =>
  Object.entries(byType).map(([type, own], place) => ({
    label: `type ${type}`,
    colour: PALETTE[place % PALETTE.length],
    ...own,
  }));

export function axes(x: string | undefined, y: string, tickFormat?: string): Plot.Markish[] {
  const look = { labelAnchor: 'center', labelArrow: 'none', tickSize: 4, tickFormat } as const;
  return [
    Plot.axisX({ ...look, label: x ?? null, labelOffset: 36, ...(x === undefined && { text: null }) }),
    Plot.axisY({ ...look, label: y, labelOffset: MARGINS.marginLeft - 6, tickSpacing: 32 }),
    Plot.frame(),
  ];
}

/** Curves over the same positions, with a key to their right. Only the lowest panel of a figure names x. */
export function linePanel(
  position: readonly number[],
  series: readonly Series[],
  labels: { x?: string; y: string; tickFormat?: string },
  height: number,
): Panel {
  const bins = [...position.keys()];
  const x = (bin: number): number => position[bin];
  const marks = series.flatMap(({ label, colour, values, errors, bold }, place) => {
    const key = { frameAnchor: 'top-right', dy: 6 + 18 * place, textAnchor: 'start', lineAnchor: 'middle' } as const;
    const edge =
      (side: number) =>
      (bin: number): number =>
        values[bin] + side * (errors?.[bin] || 0);
    return [
      errors && Plot.areaY(bins, { x, y1: edge(-1), y2: edge(1), fill: colour, fillOpacity: 0.25 }),
      Plot.lineY(bins, { x, y: (bin: number) => values[bin], stroke: colour, strokeWidth: bold ? 2 : 1.2 }),
      Plot.vector([0], {
        ...key,
        dx: 10,
        shape: { draw: (path) => void [path.moveTo(0, 0), path.lineTo(18, 0)] },
        stroke: colour,
        strokeWidth: 2.5,
        anchor: 'start',
      }),
      Plot.text([label], { ...key, dx: 34 }),
    ];
  });
  const marginBottom = labels.x === undefined ? 8 : 44;
  return {
    height: height + marginBottom,
    marginBottom,
    marginTop: 8,
    y: { inset: 6 },
    marks: [...axes(labels.x, labels.y, labels.tickFormat), ...marks],
  };
}

/** Stacks panels, each of which may set its own width and place. */
export function renderFigure(panels: readonly (Panel & { readonly beside?: number })[]): string {
  const { document } = parseHTML('<!doctype html><html></html>');
  let [top, bottom] = [0, 0];
  const parts = panels.map(({ beside, ...panel }) => {
    if (beside === undefined) top = bottom;
    bottom = Math.max(bottom, top + panel.height);
    const drawn = Plot.plot({ document, width: FIGURE_WIDTH, ...MARGINS, ...panel });
    // Editors such as Inkscape take attributes more reliably than style sheets.
    drawn.querySelector('style')?.remove();
    return `<g transform="translate(${beside ?? 0} ${top})">${drawn.innerHTML.replace(NOT_IN_XML, '\ufffd')}</g>`;
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${FIGURE_WIDTH}" height="${bottom}" viewBox="0 0 ${FIGURE_WIDTH} ${bottom}"`,
    ' font-family="Helvetica, Arial, sans-serif" font-size="13" text-anchor="middle" color="black">',
    `<rect width="100%" height="100%" fill="white"/>${parts.join('')}</svg>\n`,
  ].join('');
}
