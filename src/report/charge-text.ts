/** A charge profile for reading, and for spreadsheets. */
import { formatNumber } from '../formats/printf.js';
import type { ChargeProfile } from '../library.js';
import { csvLines, type NamedColumn, withError } from './columns.js';

const columnsOf = ({ position, density, potential, byType }: ChargeProfile, axis: string): NamedColumn[] => [
  [axis, position],
  ['density', density.values],
  ['error_density', density.errors],
  ['potential', potential.values],
  ['error_potential', potential.errors],
  ...Object.entries(byType).map(([type, { values }]): NamedColumn => [`density_${type}`, values]),
];

export const chargeCsv = (profile: ChargeProfile, axis: string): Iterable<string> => csvLines(columnsOf(profile, axis));

export function* chargeText(profile: ChargeProfile, axis: string, assumptions: string): Generator<string> {
  const columns = columnsOf(profile, axis);
  yield columns.map(([name]) => (name.startsWith('error') ? '+-' : name).padStart(11)).join(' ');
  for (const bin of profile.position.keys())
    yield columns.map(([, values]) => formatNumber('%11.4g', values[bin])).join(' ');
  yield '';
  yield `Averaged over          ${profile.frames} frames in ${profile.blocks} blocks`;
  yield `Taking                 ${assumptions}`;
  const [lower, upper] = profile.plateCharges?.map(withError) ?? [];
  if (lower) yield `Charge per plate area  ${lower} lower, ${upper} upper`;
}
