/** The thermo output of a log: means over what is in equilibrium, and plots. */
import { judgeTogether, LEAST_SAMPLES, type SeriesVerdict } from '../analysis/settled-mean.js';
import type { LoggedRun } from '../formats/log-reader.js';
import type { ThermoTable } from '../formats/log-thermo.js';
import { withError } from '../formats/quantities.js';
import { type Chart, outlineRows } from './chart.js';

const CLOCKS = /^(Step|Time|Dt|Elapsed|Elaplong|CPU|CPULeft|[ST]\/CPU|TimeoutLeft|Part|Nbuild|Ndanger)$/i;

export interface RunMeans {
  /** The first and last row that count. */
  readonly rows: readonly [number, number];
  /** By the place of the column. */
  readonly verdicts: ReadonlyMap<number, SeriesVerdict>;
}

/** Runs that follow on from each other with the same columns, and share plots. */
export interface Stage {
  readonly runs: readonly LoggedRun[];
  /** For each run, its means or the reason that it has none. */
  readonly means: readonly (RunMeans | string)[];
}

export const withPlusMinus = (...estimate: Parameters<typeof withError>): string =>
  withError(...estimate)
    .replace('+-', '±')
    .replace(/^-/, '−');

export const measuredColumns = ({ names }: ThermoTable): number[] =>
  [...names.keys()].filter((place) => !CLOCKS.test(names[place]));

/** What the rows are plotted against: steps, or else time, or else their number. */
export function clockOf({ names, columns, stepColumn }: ThermoTable): { name: string; ticks: readonly number[] } {
  const place = stepColumn >= 0 ? stepColumn : names.indexOf('Time');
  const rises = columns[place]?.every((tick, row, all) => tick >= (all[row - 1] ?? -Infinity));
  return rises
    ? { name: names[place].toLowerCase(), ticks: columns[place] }
    : { name: 'row', ticks: [...columns[0].keys()] };
}

/** A run's first and last rows are printed wherever they fall, so they are left out if they are off the beat. */
function evenRows(table: ThermoTable): [number, number] | undefined {
  const { name, ticks } = clockOf(table);
  if (name !== 'step') return [0, ticks.length - 1];
  const isEven = (row: number): boolean => ticks[row + 1] - ticks[row] === ticks[2] - ticks[1];
  const [first, last] = [isEven(0) ? 0 : 1, ticks.length - (isEven(ticks.length - 2) ? 1 : 2)];
  return ticks.every((_, row) => row < first || row >= last || isEven(row)) ? [first, last] : undefined;
}

export function meansOf({ table, minimisation }: LoggedRun): RunMeans | string {
  if (minimisation) return 'A minimisation has no means.';
  if (table.rowCount <= LEAST_SAMPLES)
    return `Means need more than ${LEAST_SAMPLES} rows. Print thermo output more often.`;
  const [first, last] = evenRows(table) ?? [];
  if (first === undefined || last === undefined) return 'The rows are not evenly spaced, so they give no means.';
  const places = measuredColumns(table);
  const { start, verdicts } = judgeTogether(
    places.map((place) => new Float64Array(table.columns[place].slice(first, last + 1))),
  );
  return { rows: [first + start, last], verdicts: new Map(places.map((place, at) => [place, verdicts[at]])) };
}

function followsOn(before: LoggedRun, { table, minimisation }: LoggedRun): boolean {
  if (!table.hasNamesOf(before.table) || minimisation !== before.minimisation) return false;
  const [earlier, later] = [before.table, table].map(clockOf);
  return (
    later.name !== 'row' && earlier.name === later.name && later.ticks[0] >= earlier.ticks[earlier.ticks.length - 1]
  );
}

/** The last `most` of them. */
export function stagesOf(runs: readonly LoggedRun[], most = Infinity): Stage[] {
  const stages: LoggedRun[][] = [];
  for (const [place, run] of runs.entries()) {
    if (place > 0 && followsOn(runs[place - 1], run)) stages[stages.length - 1].push(run);
    else stages.push([run]);
  }
  return stages.slice(-most).map((own) => ({ runs: own, means: own.map(meansOf) }));
}

const MOST_BREAKS = 40;

/** One for each column that varies. The remark is the mean of the last run that has means. */
export function thermoCharts({ runs, means }: Stage): Chart[] {
  const [{ table }, clocks] = [runs[0], runs.map((run) => clockOf(run.table))];
  const ticks = clocks.flatMap((clock) => clock.ticks);
  const latest = means.findLast((each) => typeof each !== 'string');
  return measuredColumns(table).flatMap((place) => {
    const values = runs.flatMap((run) => run.table.columns[place]);
    if (values.every((value) => Object.is(value, values[0]))) return [];
    const [rows, verdict] = [outlineRows(values), latest?.verdicts.get(place)];
    return {
      title: table.names[place],
      remark:
        verdict?.kind === 'settled' ? withPlusMinus(verdict) : verdict?.kind === 'drifting' ? 'drifts' : undefined,
      xLabel: clocks[0].name,
      x: Float64Array.from(rows, (row) => ticks[row]),
      curves: [{ label: table.names[place], values: Float64Array.from(rows, (row) => values[row]) }],
      means: means.flatMap((own, run) => {
        const found = typeof own === 'string' ? undefined : own.verdicts.get(place);
        if (typeof own === 'string' || found?.kind !== 'settled') return [];
        const [from, to] = own.rows.map((row) => clocks[run].ticks[row]);
        return { from, to, value: found.value, error: found.error };
      }),
      breaks: runs.length > MOST_BREAKS ? [] : clocks.slice(1).map((clock) => clock.ticks[0]),
      startsFarOff: verdict?.kind !== 'drifting',
    };
  });
}
