import type { FieldFile } from '../formats/field-file.js';
import type { Chart } from './chart.js';

/** Of fields that vary along one axis. Others have none. */
export function fieldCharts({
  geometry,
  dimension,
  cell,
  counts,
  positions,
  densities,
  fields,
  others = {},
}: FieldFile): Chart[] {
  if (dimension > 1) return [];
  const x = positions ?? new Float64Array(counts[0]).map((_, node) => (node * Math.hypot(...cell[0])) / counts[0]);
  const xLabel = `${['periodic', 'planar'].includes(geometry) ? 'x' : 'r'} (b√N)`;
  return Object.entries({ 'Volume fraction': densities, 'Field (kT/N)': fields, Other: others })
    .map(([title, arrays]) => ({
      title,
      x,
      xLabel,
      curves: Object.entries(arrays).map(([label, values]) => ({ label, values })),
    }))
    .filter(({ curves }) => curves.length > 0);
}
