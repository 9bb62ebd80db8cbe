/** A charge profile for reading, and for spreadsheets. */

import { withError } from '../formats/quantities.js';
import type { ChargeProfile } from '../library.js';
import { csvLines, type NamedColumn } from './columns.js';
import { extentLine, tableLines } from './table.js';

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
  yield* [...tableLines(columnsOf(profile, axis)), '', extentLine(profile)];
  yield `Taking                 ${assumptions}`;
  const [lower, upper] = profile.plateCharges?.map(withError) ?? [];
  if (lower) yield `Charge per plate area  ${lower} lower, ${upper} upper`;
}
