/** The results of `lamella analyze membrane` and `stretch`, as columns and the lines that go below them. */

import { quantityLines } from '../formats/quantities.js';
import type { MembraneAnalysis, Stretching } from '../library.js';
import type { Report } from './analysis-text.js';
import type { NamedColumn } from './columns.js';
import { withErrors } from './table.js';

/** The columns are the spectrum, or for a closed membrane the means of the blocks. */
export function membraneReport({
  title,
  selection,
  frames,
  blocks,
  quantities,
  spectrum,
  history,
}: MembraneAnalysis): Report {
  const summary = [
    `${title}: ${frames} frame${frames > 1 ? 's' : ''} in ${blocks} block${blocks > 1 ? 's' : ''}`,
    `Took ${selection}`,
    '',
    ...quantityLines(quantities),
    '',
  ];
  const columns: NamedColumn[] = spectrum
    ? [
        ['q', spectrum.q],
        ['waves', spectrum.waves],
        ...withErrors('power', spectrum.power),
        ['fit', spectrum.fit],
        ['fitted', spectrum.fitted.map(Number)],
      ]
    : [['step', history.steps], ...Object.entries(history.series)];
  return { columns, shown: [], summary };
}

export const stretchReport = ({ area, samples, tension, fit, degree, quantities }: Stretching): Report => ({
  columns: [['area', area], ['values', samples], ...withErrors('tension', tension), ['fit', fit]],
  summary: [
    `From a ${degree === 1 ? 'line' : 'parabola'}, where it passes through zero:`,
    ...quantityLines(quantities),
  ],
});
