/** A stress analysis, for pages. */
import type { Estimate } from '../analysis/block-statistics.js';
import type { Quantity } from '../analysis/results.js';
import type { StressAnalysis } from '../analysis/stress-analysis.js';
import type { Chart, Curve } from './chart.js';
import { PALETTE } from './palette.js';

const INK = '#1c2330';
const POWERS = ['', '', '²', '³'];

const UNIT_NAMES: Readonly<Record<string, { length: string; energy: string; pressure?: string } | undefined>> = {
  lj: { length: 'σ', energy: 'ε' },
  real: { length: 'Å', energy: 'kcal/mol', pressure: 'atm' },
  metal: { length: 'Å', energy: 'eV', pressure: 'bar' },
  'nm-ps-bar': { length: 'nm', energy: 'kJ/mol', pressure: 'bar' },
};

/** The names of units. `energyPer(n)` is that of energy / length^n. */
function unitsOf({ units, dimension }: StressAnalysis): Record<'length' | 'pressure' | 'density', string> & {
  energyPer(power: number): string;
} {
  const { length = 'length', energy = 'energy', pressure } = UNIT_NAMES[units] ?? {};
  const energyPer = (power: number): string =>
    power === 0 ? energy : power < 0 ? `${energy} ${length}` : `${energy}/${length}${POWERS[power]}`;
  const reduced = units === 'lj' ? energyPer(dimension) : `${units} units`;
  return { length, energyPer, pressure: pressure ?? reduced, density: `1/${length}${POWERS[dimension]}` };
}

/** The two pressures; their difference, by term; and the densities. Bands are one standard error. */
export function stressCharts(analysis: StressAnalysis): Chart[] {
  const { position: x, pressure, error, terms, density, axis, geometry } = analysis;
  const [units, lateral] = [unitsOf(analysis), geometry === 'box' ? 'lateral' : 'tangential'];
  const chart = (title: string, curves: Curve[]): Chart => ({ title, x, xLabel: `${axis} (${units.length})`, curves });
  const banded = (label: string, name: string, colour: string): Curve => ({
    ...{ label, colour, bold: true },
    ...{ values: pressure[name], errors: error[name] },
  });
  return [
    chart(`Normal − ${lateral} (${units.pressure})`, [
      banded('total', 'difference', INK),
      ...Object.entries(terms).map(([term, { difference }]) => ({
        label: term.replaceAll('_', ' '),
        values: difference,
      })),
    ]),
    chart(`Pressure (${units.pressure})`, [banded('normal', 'normal', INK), banded(lateral, 'lateral', PALETTE[0])]),
    chart(
      `Density (${units.density})`,
      Object.entries(density).map(([type, values]) => ({ label: `type ${type}`, values })),
    ),
  ];
}

/** Tensions and moments, with their units. */
export function stressQuantities(analysis: StressAnalysis): Quantity[] {
  const { tension, tensionError, globalTension, flat, curved, dimension } = analysis;
  const units = unitsOf(analysis);
  const [ofTension, ofFirst, ofSecond] = [1, 2, 3].map((less) => units.energyPer(dimension - less));
  const leaflets = flat ? (['upper', 'lower'] as const) : [];
  const rows: (readonly [string, Estimate | undefined, string])[] = [
    ['Tension', { value: tension, error: tensionError }, ofTension],
    ['Tension, from the global tensor', globalTension, ofTension],
    ...leaflets.map((side) => [`Tension of the ${side} leaflet`, flat?.[side].tension, ofTension] as const),
    ['First moment, −kc C0', flat?.firstMoment, ofFirst],
    ['Second moment, an estimate of kG', flat?.secondMoment, ofSecond],
    ...leaflets.map((side) => [`km c0 of the ${side} leaflet`, flat?.[side].bendingMoment, ofFirst] as const),
    ...leaflets.map((side) => [`kGm of the ${side} leaflet`, flat?.[side].saddleSplay, ofSecond] as const),
    ['Tension of the outer leaflet', curved?.outerTension, ofTension],
    ['Tension of the inner leaflet', curved?.innerTension, ofTension],
    ['Laplace pressure, inside less outside', curved?.laplacePressure, units.pressure],
    ['Laplace pressure, from the stress', curved?.laplaceIntegral, units.pressure],
  ];
  return rows.flatMap(([name, estimate, unit]) => (estimate ? [{ name, unit, ...estimate }] : []));
}
