/** What stress files and field files give to a report. */
import type { StressAnalysisOptions } from '../../analysis/stress-analysis.js';
import { readFieldFile } from '../../formats/field-file.js';
import { fieldGrids } from '../../formats/field-grids.js';
import { type GridSeries, layerOf, naturalNormal } from '../../formats/grid-series.js';
import { openStressGrids } from '../../formats/stress-grids.js';
import { analyseStressFile } from '../../formats/stress-reader.js';
import { AXES, AXIS_NAMES } from '../../kernel/vector.js';
import { fieldCharts } from '../field-charts.js';
import { stressCharts, stressQuantities } from '../stress-charts.js';
import { balanceLine } from '../stress-text.js';
import type { Draft, Layer } from './draft.js';
import { type Content, counted, facts, notice, remark } from './markup.js';
import { quantityTable } from './result-sections.js';

/** Of all the maps of one file: 4 MB in the page. */
const MOST_VALUES = 750_000;
/** Each grid is a pass over the file. After this many cells x frames, the rest are left to the viewer. */
const MOST_WORK = 3e7;

/** Of a grid with two or three dimensions. One with three is cut through its middle, across each axis. */
async function maps(draft: Draft, series: GridSeries | undefined, name: string): Promise<Content> {
  const layers: Layer[] = [];
  let [values, work] = [0, 0];
  for (const quantity of series?.names ?? []) {
    if (!series || values > MOST_VALUES || work > MOST_WORK) break;
    const grid = await (series.mean?.(quantity) ?? series.grid(quantity, series.frameCount - 1));
    const resolved = grid.counts.filter((count) => count > 1).length;
    if (resolved < 2) return undefined;
    work += grid.values.length * series.frameCount;
    for (const normal of resolved === 2 ? [naturalNormal(grid.counts)] : [AXES[1], AXES[0], AXES[2]]) {
      const layer = layerOf(grid, normal, grid.counts[normal] >> 1);
      layers.push({
        grid: layer,
        normal,
        place: `across ${AXIS_NAMES[normal]}${resolved === 3 ? ', in the middle' : ''}`,
      });
      values += layer.values.length;
    }
  }
  return (
    layers.length > 0 && [
      draft.exhibit({ kind: 'maps', layers }),
      remark(`"lamella view ${name}" shows every quantity, on any slice.`),
    ]
  );
}

export async function addStress(
  draft: Draft,
  path: string,
  name: string,
  options: StressAnalysisOptions,
): Promise<void> {
  const analysis = await analyseStressFile(path, options);
  const { frames, blocks, units, balance, warnings, flat } = analysis;
  const verdict = `Balance: ${balanceLine(analysis)}.`;
  draft.add('Stress', name, [
    remark(
      `Averaged over ${counted(frames, 'frame')} in ${counted(blocks, 'block')}, in ${units} units. Bands are one standard error.`,
    ),
    draft.charts(stressCharts(analysis), 260),
    balance.balanced === false ? notice(verdict) : remark(verdict),
    warnings.map((warning) => notice(warning)),
    quantityTable(stressQuantities(analysis)),
    flat &&
      remark(
        `Moments are taken within ${flat.range.toPrecision(3)} of the midplane, with pivotal planes ${flat.pivot.toPrecision(3)} from it. ` +
          'They are moduli only at zero tension, and second moments depend on how forces are decomposed.',
      ),
    await maps(draft, await openStressGrids(path, options.skip), name),
  ]);
}

/** Numbers, words and short lists of them. */
function brief(value: unknown): string | undefined {
  if (typeof value === 'number') return String(Number(value.toPrecision(8)));
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (!Array.isArray(value)) return typeof value === 'string' ? value : undefined;
  return value.length > 0 && value.length <= 6 && value.every((each) => typeof each === 'number')
    ? value.map(brief).join(', ')
    : undefined;
}

export async function addField(draft: Draft, path: string, name: string): Promise<void> {
  const content = await readFieldFile(path);
  const { format: _format, version: _version, warnings, ...result } = content.result ?? {};
  const inWords = (key: string): string =>
    key.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (capital) => ` ${capital.toLowerCase()}`);
  draft.add('Fields', name, [
    result.converged === false && notice('These fields have not converged.'),
    Array.isArray(warnings) && warnings.map((warning) => notice(String(warning))),
    draft.charts(fieldCharts(content), 240),
    await maps(draft, fieldGrids(content), name),
    facts(Object.entries(result).map(([key, value]) => [inWords(key), brief(value)])),
  ]);
}
