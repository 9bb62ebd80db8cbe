import * as Plot from '@observablehq/plot';
import { AXIS_NAMES } from '../kernel/vector.js';
import type { DensityProfile, Diffusion, PairCorrelation, ShapeHistory, StructureFactor } from '../library.js';
import {
  axes,
  FIGURE_WIDTH,
  linePanel,
  MARGINS,
  PALETTE,
  type Panel,
  renderFigure,
  type Series,
  seriesByType,
} from './figure.js';

const WHOLE = { colour: 'black', bold: true };
const LOGARITHMIC = { type: 'log' } as const;
/** Logarithmic axes would otherwise write 0.5 as 500m. */
const PLAIN = { tickFormat: '.6~g' };

export const rdfFigure = ({ radius, g, coordination }: PairCorrelation): string =>
  renderFigure([
    linePanel(radius, [{ label: 'g', ...WHOLE, ...g }], { y: 'g(r)' }, 240),
    linePanel(radius, [{ label: 'neighbours', ...WHOLE, ...coordination }], { x: 'r', y: 'Neighbours within r' }, 160),
  ]);

/** A band that reaches zero has no place on a logarithmic axis. */
const aboveZero = ({ values, errors, ...rest }: Series): Series => ({
  ...rest,
  values: values.map((value) => (value > 0 ? value : Number.NaN)),
  errors: errors?.map((error, at) => Math.min(error, 0.9 * values[at])),
});

export function structureFigure({ k, s }: StructureFactor): string {
  const panel = linePanel(k, [aboveZero({ label: 'S', ...WHOLE, ...s })], { x: 'k', y: 'S(k)', ...PLAIN }, 320);
  return renderFigure([{ ...panel, y: { ...panel.y, ...LOGARITHMIC } }]);
}

export function densityFigure({ axis, position, density, byType }: DensityProfile): string {
  const parts = seriesByType(byType);
  return renderFigure([
    linePanel(position, [{ label: 'all', ...WHOLE, ...density }, ...parts], { x: axis, y: 'Number density' }, 320),
  ]);
}

export function msdFigure({ time, msd, alongAxes, fit }: Diffusion): string {
  const series = [
    { label: 'in all', ...WHOLE, ...msd },
    ...alongAxes.map((own, axis) => ({ label: `along ${AXIS_NAMES[axis]}`, colour: PALETTE[axis], ...own })),
  ];
  const labels = { x: 'Lag time (the fit lies between the dashed lines)', y: 'Mean square displacement', ...PLAIN };
  const panel = linePanel(time, series.map(aboveZero), labels, 320);
  const marks = [...(panel.marks ?? []), Plot.ruleX([...fit], { strokeDasharray: '4 3' })];
  return renderFigure([{ ...panel, marks, x: { ...LOGARITHMIC, inset: 6 }, y: { ...panel.y, ...LOGARITHMIC } }]);
}

/** The outlines of the first and the last frame, to scale, and their curvature. */
function outlinePanels({ first, last, steps }: ShapeHistory, view: string): Panel[] {
  const outlines = [first, last].flatMap(({ shape }, end) =>
    shape?.outline ? { ...shape.outline, label: `step ${steps.at(-end)}`, colour: PALETTE[end] } : [],
  );
  if (outlines.length === 0) return [];
  const [across, up] = [1, 2].map((turn) => 'xyzxy'['xyz'.indexOf(view) + turn]);
  const [reach, side] = [1.1 * Math.max(...outlines.flatMap(({ radii }) => radii)), 260];
  const curves = outlines.map(({ angles, radii, colour }) =>
    Plot.line(
      angles.map((angle, at) => [radii[at] * Math.cos(angle), radii[at] * Math.sin(angle)]),
      { stroke: colour, curve: 'linear-closed' },
    ),
  );
  const bends = outlines.map(({ label, colour, curvature }) => ({ label, colour, values: curvature }));
  const degrees = outlines[0].angles.map((angle) => (180 * angle) / Math.PI);
  return [
    linePanel(degrees, bends, { x: `Degrees from ${across} towards ${up}`, y: 'Outline curvature' }, 130),
    {
      ...{ height: side + 52, marginTop: 8, marginBottom: 44, marginRight: FIGURE_WIDTH - MARGINS.marginLeft - side },
      ...{ x: { domain: [-reach, reach] }, y: { domain: [-reach, reach] } },
      marks: [...axes(across, up), ...curves],
    },
  ];
}

export function shapeFigure(history: ShapeHistory, view: string): string {
  const { steps, series } = history;
  const panel = (y: string, curves: Record<string, number[]>, x?: string): Panel[] => {
    const lines = Object.entries(curves).map(([label, values], place) => ({ label, values, colour: PALETTE[place] }));
    if (lines[0].values.every(Number.isNaN)) return [];
    const drawn = linePanel(steps, lines, { x, y }, 120);
    return [{ ...drawn, y: { ...drawn.y, zero: y === 'Clusters' || y === 'Volume' } }];
  };
  return renderFigure([
    ...panel('Aspect ratio', { [`seen along ${view}`]: series.aspectRatio }),
    ...panel('Gyration eigenvalues', { first: series.moment1, second: series.moment2, third: series.moment3 }),
    ...panel('Volume', { outer: series.outerVolume, enclosed: series.enclosedVolume }),
    ...panel('Clusters', { number: series.clusters }, 'Step'),
    ...outlinePanels(history, view),
  ]);
}
