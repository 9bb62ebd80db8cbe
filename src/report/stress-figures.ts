import * as Plot from '@observablehq/plot';
import type { StressMap } from '../analysis/stress-map.js';
import type { StressAnalysis } from '../library.js';
import { axes, FIGURE_WIDTH, linePanel, MARGINS, PALETTE, renderFigure, type Series } from './figure.js';

type Measured = Pick<StressAnalysis, 'units' | 'dimension'>;

function labelled(name: string, { units, dimension }: Measured, kind: 'length' | 'pressure' | 'density'): string {
  const power = dimension === 2 ? '²' : '³';
  if (units === 'lj') return `${name} (${{ length: 'σ', pressure: `ε/σ${power}`, density: `1/σ${power}` }[kind]})`;
  if (units === 'nm-ps-bar') return `${name} (${{ length: 'nm', pressure: 'bar', density: `1/nm${power}` }[kind]})`;
  return units === 'real' ? `${name} (${{ length: 'Å', pressure: 'atm', density: `1/Å${power}` }[kind]})` : name;
}

const coloured = (curves: readonly [string, readonly number[]][]): Series[] =>
  curves.map(([label, values], place) => ({ label, values, colour: PALETTE[place % PALETTE.length] }));

/** The two pressures; their difference, by term; and the densities. Bands are one standard error. */
export function profileFigure(analysis: StressAnalysis): string {
  const { position, pressure, error, terms, density, axis, geometry } = analysis;
  const banded = (label: string, name: string, colour: string): Series => ({
    label,
    colour,
    values: pressure[name],
    errors: error[name],
    bold: true,
  });
  const lateral = geometry === 'box' ? 'lateral' : 'tangential';
  const byTerm = coloured(
    Object.entries(terms).map(([term, { difference }]) => [term.replaceAll('_', ' '), difference]),
  );
  const deformation = Object.entries(analysis.deformation ?? {});
  const deformed = [
    ['u', labelled('displacement', analysis, 'length')],
    ['e', 'strain'],
  ].flatMap(([letter, y]) => {
    const own = deformation.filter(([name]) => name.startsWith(letter));
    const series = own.map(([name, profile], place) => ({ label: name.slice(1), colour: PALETTE[place], ...profile }));
    return own.length > 0 ? [linePanel(position, series, { y }, 130)] : [];
  });
  return renderFigure([
    linePanel(
      position,
      [banded('normal', 'normal', 'black'), banded(lateral, 'lateral', PALETTE[0])],
      { y: labelled('pressure', analysis, 'pressure') },
      150,
    ),
    linePanel(
      position,
      [banded('total', 'difference', 'black'), ...byTerm],
      { y: labelled(`normal − ${lateral}`, analysis, 'pressure') },
      240,
    ),
    ...deformed,
    linePanel(
      position,
      coloured(Object.entries(density).map(([type, values]) => [`type ${type}`, values])),
      { x: labelled(axis, analysis, 'length'), y: labelled('density', analysis, 'density') },
      130,
    ),
  ]);
}

const SCALE_STEPS = 128;
const MAP_NAMES: Readonly<Record<string, string>> = {
  difference: 'normal − lateral pressure',
  normal: 'normal pressure',
  lateral: 'lateral pressure',
};

function mapLabel(quantity: string, analysis: Measured): string {
  if (/^e[xyz]{2}$/.test(quantity)) return `strain ${quantity.slice(1)}`;
  if (/^u[xyz]$/.test(quantity)) return labelled(`displacement ${quantity[1]}`, analysis, 'length');
  return labelled(MAP_NAMES[quantity] ?? `P ${quantity}`, analysis, 'pressure');
}

/** A heat map with equal scales on its axes, and a colour bar. */
export function mapFigure({ axes: names, positions, values }: StressMap, quantity: string, analysis: Measured): string {
  const [xs, ys] = positions;
  const [dx, dy] = positions.map((middles) => middles[1] - middles[0]);
  const aspect = (dy * ys.length) / (dx * xs.length);
  const width = Math.min(FIGURE_WIDTH - MARGINS.marginLeft - MARGINS.marginRight, 560 / aspect);
  const frame = { height: Math.max(80, width * aspect) + 56, marginTop: 12, marginBottom: 44 };
  const [least, most] = [Math.min, Math.max].map((pick) => values.filter(Number.isFinite).reduce((a, b) => pick(a, b)));
  const signed = least < 0 && most > 0 && !['normal', 'lateral', 'xx', 'yy', 'zz'].includes(quantity);
  const domain = signed ? [-Math.max(-least, most), Math.max(-least, most)] : [least, most];
  const color = { type: 'linear', domain, scheme: signed ? 'BuRd' : 'viridis' } as const;
  const edge =
    (middles: readonly number[], step: number, side: number, at: (cell: number) => number) =>
    (cell: number): number =>
      middles[at(cell)] + (side * step) / 2;
  const [column, row] = [
    (cell: number): number => Math.floor(cell / ys.length),
    (cell: number): number => cell % ys.length,
  ];
  const cells = Plot.rect(
    [...values.keys()].filter((cell) => Number.isFinite(values[cell])),
    {
      ...{
        x1: edge(xs, dx, -1, column),
        x2: edge(xs, dx, 1, column),
        y1: edge(ys, dy, -1, row),
        y2: edge(ys, dy, 1, row),
      },
      fill: (cell: number) => values[cell],
      shapeRendering: 'crispEdges',
    },
  );
  const level = (step: number): number => domain[0] + ((domain[1] - domain[0]) * step) / SCALE_STEPS;
  const bar = Plot.rect([...new Array(SCALE_STEPS).keys()], {
    y1: level,
    y2: (step: number) => level(step + 1),
    fill: (step: number) => level(step + 0.5),
    shapeRendering: 'crispEdges',
  });
  const label = mapLabel(quantity, analysis);
  const [x, y] = names.map((name) => labelled(name, analysis, 'length'));
  const right = MARGINS.marginLeft + width;
  return renderFigure([
    { ...frame, color, marginRight: FIGURE_WIDTH - right, marks: [cells, ...axes(x, y)] },
    {
      ...{ ...frame, color, beside: right + 18, width: 106, marginLeft: 0, marginRight: 90 },
      marks: [
        bar,
        Plot.axisY({ anchor: 'right', label, labelAnchor: 'center', labelArrow: 'none', tickSize: 4 }),
        Plot.frame(),
      ],
    },
  ]);
}
