import * as Plot from '@observablehq/plot';
import type { EdgeStage, EdgeTension, Estimate, FreeEnergyProfile, SampledWindow } from '../library.js';
import { axes, linePanel, PALETTE, type Panel, renderFigure } from './figure.js';

const HISTOGRAM_BINS = 24;

/** The outline of a window's probability density. */
function outline({ values }: SampledWindow): [number, number][] {
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  const width = (most - least) / HISTOGRAM_BINS;
  const counts = new Array<number>(HISTOGRAM_BINS + 2).fill(0);
  for (const value of values) counts[1 + Math.min(HISTOGRAM_BINS - 1, Math.floor((value - least) / width))]++;
  return width > 0 ? counts.map((count, bin) => [least + (bin - 0.5) * width, count / (values.length * width)]) : [];
}

export function freeEnergyFigure(
  { position, freeEnergy, against }: FreeEnergyProfile,
  sets: readonly (readonly SampledWindow[])[],
  variable: string,
): string {
  const half = (position[1] - position[0]) / 2;
  const x = { domain: [position[0] - half, position[position.length - 1] + half] };
  const curves = [
    { label: against ? 'first set' : 'free energy', colour: PALETTE[0], ...freeEnergy },
    ...(against ? [{ label: 'second set', colour: PALETTE[1], ...against.freeEnergy }] : []),
  ];
  const difference = against && { label: 'second − first', colour: 'black', ...against.difference };
  const lower = difference && linePanel(position, [difference], { y: 'Difference / kT' }, 110);
  const histograms = sets.flatMap((windows, set) =>
    windows.map((window) => Plot.line(outline(window), { stroke: PALETTE[set], strokeWidth: 0.8, clip: true })),
  );
  const panels: Panel[] = [
    linePanel(position, curves, { y: 'Free energy / kT' }, 240),
    ...(lower ? [{ ...lower, marks: [Plot.ruleY([0], { stroke: PALETTE[6] }), lower.marks] }] : []),
    { height: 170, marginTop: 8, marginBottom: 44, marks: [...axes(variable, 'Windows'), ...histograms] },
  ];
  return renderFigure(panels.map((panel) => ({ ...panel, x })));
}

function points(
  stages: readonly EdgeStage[],
  x: (stage: EdgeStage) => number,
  y: (stage: EdgeStage) => Estimate,
): Plot.Markish[] {
  return (['one pore', 'intact'] as const).flatMap((state, place) => {
    const own = stages.filter((stage) => stage.state === state && Number.isFinite(x(stage)));
    const [colour, end] = [
      PALETTE[place],
      (side: number) => (stage: EdgeStage) => y(stage).value + side * y(stage).error,
    ];
    const key = { frameAnchor: 'top-right', dy: 6 + 18 * place, dx: 10, textAnchor: 'start', fill: colour } as const;
    return [
      Plot.ruleX(own, { x, y1: end(-1), y2: end(1), stroke: colour }),
      Plot.dot(own, { x, y: end(0), fill: colour }),
      own.length > 0 ? Plot.text([`● ${state}`], key) : undefined,
    ];
  });
}

export function edgeFigure({ stages, fit, product }: EdgeTension): string {
  const panel = (x: string, y: string, marks: Plot.Markish[]): Panel => ({
    ...{ height: 220, marginTop: 8, marginBottom: 44, inset: 10 },
    marks: [...axes(x, y), ...marks],
  });
  const radii = stages.map(({ radius }) => radius.value).filter(Number.isFinite);
  const [least, most] = [0.9 * Math.min(...radii), 1.1 * Math.max(...radii)];
  const [edge, offset] = fit ? [fit.edgeTension.value, fit.offset.value] : [product.value, 0];
  const curve = Array.from({ length: 41 }, (_, at) => least + ((most - least) * at) / 40).map((r) => [
    r,
    edge / (r + offset),
  ]);
  const law = `${edge.toPrecision(3)} / ${fit ? `(R ${offset < 0 ? '−' : '+'} ${Math.abs(offset).toPrecision(2)})` : 'R'}`;
  const area = (stage: EdgeStage): number => stage.area;
  return renderFigure([
    panel('Pore radius R', 'Tension', [
      Plot.line(curve),
      Plot.text([`— ${law}`], { frameAnchor: 'top-right', dy: 24, dx: 10, textAnchor: 'start' }),
      ...points(
        stages,
        ({ radius }) => radius.value,
        ({ tension }) => tension,
      ),
    ]),
    panel(
      'Area',
      'Tension',
      points(stages, area, ({ tension }) => tension),
    ),
    panel(
      'Area',
      'Free energy',
      points(stages, area, ({ freeEnergy }) => freeEnergy),
    ),
  ]);
}
