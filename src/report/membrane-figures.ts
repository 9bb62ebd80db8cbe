import * as Plot from '@observablehq/plot';
import { powerAt } from '../analysis/membrane/spectrum-fit.js';
import { withError } from '../formats/quantities.js';
import type { MembraneAnalysis, Profile, Stretching, UndulationSpectrum } from '../library.js';
import { axes, linePanel, PALETTE, type Panel, renderFigure } from './figure.js';

const [FITTED, LINE, UNUSED] = [PALETTE[0], PALETTE[1], '#888888'];
const HISTORIES = ['Area per lipid', 'Area per particle', 'Thickness'];

/** With bars of one standard error. `least` keeps those above zero on a logarithmic axis. */
function points(
  x: readonly number[],
  { values, errors }: Profile,
  rows: number[],
  colour: string,
  least = -Infinity,
): Plot.Markish {
  const end =
    (side: number) =>
    (row: number): number =>
      Math.max(least, values[row] + side * (errors[row] || 0));
  const place = { x: (row: number): number => x[row], clip: true };
  return [
    Plot.ruleX(rows, { ...place, y1: end(-1), y2: end(1), stroke: colour }),
    Plot.dot(rows, { ...place, y: (row: number) => values[row], fill: colour, r: 2.5 }),
  ];
}

const key = (entries: readonly (readonly [text: string, colour: string])[]): Plot.Markish =>
  entries.map(([text, fill], place) =>
    Plot.text([text], { frameAnchor: 'top-right', textAnchor: 'start', dx: 10, dy: 18 * place, fill }),
  );

const framed = (height: number, x: string, y: string, marks: Plot.Markish[]): Panel => ({
  ...{ height: height + 44, marginTop: 8, marginBottom: 44, x: { inset: 10 }, y: { inset: 10 } },
  marks: [...axes(x, y, '.6~g'), ...marks],
});

/** The spectrum, and below it the same times q^4, where bending alone is level and a poor fit shows. */
function spectrumPanels({ q, power, fitted, noise, bendingModulus, softness, tension }: UndulationSpectrum): Panel[] {
  const rows = [...q.keys()].filter((row) => power.values[row] > 0);
  if (rows.length < 2) return [];
  const [used, unused] = [true, false].map((wanted) => rows.filter((row) => fitted[row] === wanted));
  const [from, to] = [q[used[0]], q[used[used.length - 1]]];
  const curve = used.length > 0 ? Array.from({ length: 61 }, (_, at) => from * (to / from) ** (at / 60)) : [];
  const least = Math.min(...rows.map((row) => power.values[row])) / 2;
  const marks = (exponent: number): Plot.Markish[] => {
    const [values, errors] = [power.values, power.errors].map((own) =>
      own.map((value, row) => value * q[row] ** exponent),
    );
    const law = (at: number): number =>
      at ** exponent * powerAt([bendingModulus.value, softness.value, tension.value], at);
    return [
      Plot.line(curve, { x: (at: number) => at, y: law, stroke: LINE, strokeWidth: 2 }),
      points(q, { values, errors }, unused, UNUSED, exponent ? undefined : least),
      points(q, { values, errors }, used, FITTED, exponent ? undefined : least),
    ];
  };
  const entries: [string, string][] = [
    ['fitted', FITTED],
    ['not fitted', UNUSED],
  ];
  if (used.length > 0) entries.push([`κ = ${withError(bendingModulus).replace('+-', '±')} kT`, LINE]);
  if (noise > least) entries.push(['- - noise, taken off', 'black']);
  const noiseLine = noise > least ? Plot.ruleY([noise], { strokeDasharray: '4 3' }) : undefined;
  const logarithmic = { type: 'log', inset: 10 } as const;
  const level =
    used.length > 0 ? Plot.ruleY([1 / bendingModulus.value], { stroke: LINE, strokeDasharray: '4 3' }) : undefined;
  return [
    {
      ...framed(260, 'Wave number q', 'A ⟨|h|²⟩', [...marks(0), noiseLine, key(entries)]),
      x: logarithmic,
      y: logarithmic,
    },
    {
      ...framed(180, 'Wave number q', 'q⁴ A ⟨|h|²⟩', [...marks(4), level, key(level ? [['- - kT / κ', LINE]] : [])]),
      ...{ x: { zero: true, insetRight: 10 }, y: { zero: true, insetTop: 10 } },
    },
  ];
}

export function membraneFigure({ spectrum, history }: MembraneAnalysis): string {
  const drawn = HISTORIES.filter((name) => name in history.series);
  const panels = drawn.map((name, place) => {
    const labels = { y: name, x: place === drawn.length - 1 ? 'Step' : undefined, tickFormat: ',.7~r' };
    return linePanel(
      history.steps,
      [{ label: 'means of blocks', colour: FITTED, values: history.series[name] }],
      labels,
      100,
    );
  });
  return renderFigure([...(spectrum ? spectrumPanels(spectrum) : []), ...panels]);
}

export function stretchFigure({ area, tension, fit, quantities: [modulus] }: Stretching): string {
  const label = Number.isNaN(modulus.value) ? 'no modulus' : `K = ${withError(modulus).replace('+-', '±')}`;
  return renderFigure([
    framed(300, 'Area', 'Tension', [
      Plot.ruleY([0], { stroke: UNUSED }),
      Plot.line(
        area.map((own, row) => [own, fit[row]]),
        { stroke: LINE, strokeWidth: 2, curve: 'natural' },
      ),
      points(area, tension, [...area.keys()], FITTED),
      key([
        ['runs', FITTED],
        [label, LINE],
      ]),
    ]),
  ]);
}
