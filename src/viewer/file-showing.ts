import { analyseStress } from '../analysis/stress-analysis.js';
import { checkInteger, LamellaError } from '../errors.js';
import { readFieldFile } from '../formats/field-file.js';
import { fieldGrids } from '../formats/field-grids.js';
import { kindOfFile } from '../formats/file-kind.js';
import type { GridSeries } from '../formats/grid-series.js';
import { openStressGrids } from '../formats/stress-grids.js';
import { withStressFile } from '../formats/stress-reader.js';
import { currentHost } from '../host/host.js';
import { pictureOf } from '../report/bead-picture.js';
import { type BeadSeries, type BeadSeriesOptions, openBeadSeries } from '../report/bead-series.js';
import type { Chart } from '../report/chart.js';
import { fieldCharts } from '../report/field-charts.js';
import { stressCharts } from '../report/stress-charts.js';
import { resolvedAxes } from '../stress/grid-instrument.js';
import type { Showing } from './showing.js';

/** The longest that a search for frames keeps a request for one waiting. */
const SEARCH_MILLISECONDS = 60;

export async function showFile(path: string, title: string, options: BeadSeriesOptions): Promise<Showing> {
  const host = currentHost();
  if (host.exists(path) && host.fileSize(path) === undefined)
    throw new LamellaError(`"${path}" is not an ordinary file`, 'Name a file. For a folder, use "lamella report".');
  const kind = await kindOfFile(path);
  if (kind === undefined || kind === 'log' || kind === 'json') {
    throw new LamellaError(
      `"${path}" is not a trajectory, data file, stress file or field file`,
      kind
        ? 'Show it with "lamella report".'
        : 'Name a text dump, an XYZ, DCD or H5MD file, a LAMMPS data file, or a grid that Lamella wrote.',
    );
  }
  if (options.data !== undefined && ['data', 'stress', 'field'].includes(kind))
    throw new LamellaError(`"${path}" is not a trajectory, so it has no use for --data`, 'Leave that out.');
  if (kind === 'stress') return showStress(path, title);
  if (kind !== 'field') return showBeads(await openBeadSeries(path, kind, options), title);
  const content = await readFieldFile(path);
  const warnings = content.result?.converged === false ? ['These fields have not converged.'] : [];
  return showGrids(content.dimension > 1 ? fieldGrids(content) : undefined, fieldCharts(content), title, warnings);
}

const checkPlace = (place: number | 'mean', frames: number): number =>
  checkInteger('the frame', Number(place), 0, frames - 1);

async function showBeads(series: BeadSeries, title: string): Promise<Showing> {
  // A fault in the first frame is better told in the terminal.
  series.frame(0);
  let [{ frames }, edition] = [await series.tally(0), 0];
  return {
    async outline() {
      const { complete, warning, frames: found } = await series.tally(SEARCH_MILLISECONDS);
      // The file has been started again.
      if (found < frames) edition++;
      frames = found;
      return { title, kind: 'beads', frames, edition, searching: !complete, warnings: warning ? [warning] : [] };
    },
    frame: async (place, name) => pictureOf(series.frame(checkPlace(place, frames)), name ? [name] : [], place === 0),
    charts: async () => [],
    close: series.close,
  };
}

/** Slabs and shells are shown as profiles. */
async function showStress(path: string, title: string): Promise<Showing> {
  const profile = await withStressFile(path, (field) => {
    const { shape } = field.description;
    return shape.kind === 'box' && resolvedAxes(shape).length > 1 ? undefined : analyseStress(field, {});
  });
  if (profile)
    return showGrids(
      undefined,
      stressCharts(profile),
      title,
      profile.warnings.map((warning) => `"lamella stress" warns: ${warning}`),
    );
  return showGrids(await openStressGrids(path), [], title, []);
}

function showGrids(
  series: GridSeries | undefined,
  charts: readonly Chart[],
  title: string,
  warnings: readonly string[],
): Showing {
  const { frameCount: frames = 0, names: gridNames = [], mean } = series ?? {};
  return {
    outline: async () => ({
      ...{ title, frames, edition: 0, gridNames, warnings, kind: series ? 'grids' : 'charts' },
      ...{ hasMean: mean !== undefined && frames > 1, hasCharts: charts.length > 0 },
    }),
    async frame(place, name = gridNames[0]) {
      if (!gridNames.includes(name)) throw new LamellaError(`the file has no grid "${name}"`, 'Load the page again.');
      return place === 'mean' && mean ? mean(name) : series?.grid(name, checkPlace(place, frames));
    },
    charts: async () => charts,
    close: () => undefined,
  };
}
