/** A stress analysis for reading, and for spreadsheets. */
import { largest } from '../analysis/block-statistics.js';
import { formatNumber } from '../formats/printf.js';
import { withError } from '../formats/quantities.js';
import type { StressAnalysis } from '../library.js';
import { csvLines } from './columns.js';
import { tableLines, withErrors } from './table.js';

const short = (value: number): string => formatNumber('%.3g', value);

function* membraneRows({ flat, curved }: StressAnalysis): Generator<[string, string]> {
  if (flat) {
    const both = (name: keyof typeof flat.upper): string =>
      `${withError(flat.upper[name])} upper, ${withError(flat.lower[name])} lower`;
    yield ['Leaflet tensions', both('tension')];
    yield [
      'First moment (-kc C0)',
      `${withError(flat.firstMoment)}, within ${short(flat.range)} of ${short(flat.midplane)}`,
    ];
    yield ['Second moment (kG)', withError(flat.secondMoment)];
    yield ['Leaflet km c0', `${both('bendingMoment')}, about pivots at ${short(flat.pivot)}`];
    yield ['Leaflet kGm', both('saddleSplay')];
  }
  if (curved) {
    yield [
      'Midsurface',
      `at r = ${short(curved.radius)}; the membrane is taken to lie within ${short(curved.range)} of it`,
    ];
    yield ['Leaflet tensions', `${withError(curved.outerTension)} outer, ${withError(curved.innerTension)} inner`];
    const measured = curved.laplacePressure
      ? `${withError(curved.laplacePressure)}, inside less outside`
      : 'not measured: the shells lack solvent on one side';
    yield ['Laplace pressure', measured];
    yield ['  from the stress', withError(curved.laplaceIntegral)];
  }
}

export function balanceLine({ balance, geometry }: StressAnalysis): string {
  const { level, deviation, error, balanced } = balance;
  const subject = geometry === 'box' ? 'P_N' : `P_N less the integral of ${geometry === 'sphere' ? '2 ' : ''}S/r`;
  const verdict = balanced === undefined ? 'too few blocks to judge' : balanced ? 'flat within its error' : 'NOT FLAT';
  const against = Number.isNaN(error) ? '' : `, against an error of ${short(error)}`;
  return `${verdict}: ${subject} = ${formatNumber('%.5g', level)} varies by ${short(deviation)} (rms)${against}`;
}

export function* stressText(analysis: StressAnalysis): Generator<string> {
  const { position, pressure, error, density, axis, globalTension } = analysis;
  const columns: [string, readonly number[]][] = [
    [axis, position],
    ['P_N', pressure.normal],
    ['+-', error.normal],
    ['P_T', pressure.lateral],
    ['+-', error.lateral],
    ['S=P_N-P_T', pressure.difference],
    ['+-', error.difference],
    ...Object.entries(density).map(([type, values]): [string, readonly number[]] => [`density ${type}`, values]),
  ];
  // One number of decimals for all pressures keeps them in line, and keeps rounding noise out of sight.
  const decimalsFor = (values: readonly number[]): number =>
    Math.max(0, Math.min(9, 4 - Math.floor(Math.log10(Math.max(largest(values.map(Math.abs)), 1e-9)))));
  const [forPressure, forDensity] = [[...pressure.normal, ...pressure.lateral], Object.values(density).flat()].map(
    decimalsFor,
  );
  const decimals = columns.map((_, place) =>
    place === 0 ? decimalsFor(position) - 1 : place < 7 ? forPressure : forDensity - 1,
  );
  yield columns.map(([heading]) => heading.padStart(10)).join(' ');
  for (const bin of position.keys()) {
    yield columns
      .map(([, values], place) => formatNumber(`%10.${Math.max(0, decimals[place])}f`, values[bin]))
      .join(' ');
  }
  yield '';
  const deformation = Object.entries(analysis.deformation ?? {}).map(([name, { values }]) => [name, values] as const);
  if (deformation.length > 0) yield* [...tableLines([[axis, position], ...deformation]), ''];
  const tension = withError({ value: analysis.tension, error: analysis.tensionError });
  const rows: [string, string][] = [
    ['Averaged over', `${analysis.frames} frames in ${analysis.blocks} blocks; ${analysis.units} units`],
    ['Terms', Object.keys(analysis.terms).join(', ')],
    ['Balance', balanceLine(analysis)],
    ['Tension', globalTension ? `${tension}; the global tensor gives ${withError(globalTension)}` : tension],
    ...membraneRows(analysis),
  ];
  for (const [label, text] of rows) yield `${label.padEnd(23)}${text}`;
}

export function* stressCsv(analysis: StressAnalysis): Generator<string> {
  const { axis, position, pressure, error, terms, density, deformation = {} } = analysis;
  const named = (prefix: string, profiles: StressAnalysis['pressure']): [string, readonly number[]][] =>
    Object.entries(profiles).map(([name, values]) => [`${prefix}_${name}`, values]);
  const columns = [
    [axis, position] as const,
    ...named('p', pressure),
    ...named('error', error),
    ...Object.entries(terms).flatMap(([term, profiles]) => named(term, profiles)),
    ...named('density', density),
    ...Object.entries(deformation).flatMap(([name, profile]) => withErrors(name, profile)),
  ];
  yield* csvLines(columns);
}
