import type { SeriesVerdict } from '../../analysis/settled-mean.js';
import type { LoggedRun } from '../../formats/log-reader.js';
import { clockOf, type RunMeans, type Stage, stagesOf, thermoCharts, withPlusMinus } from '../thermo.js';
import type { Draft } from './draft.js';
import { type Content, counted, folded, html, type Markup, notice, remark, table } from './markup.js';

/** Fewer independent samples tend to understate their own error. */
const ENOUGH_SAMPLES = 50;
const MOST_STAGES = 40;
const MOST_TABLES = 40;

const signed = (value: number): string => String(value).replace(/^-/, '−');

const NO_MEAN = { drifting: 'drifts', short: 'too short', notFinite: 'not finite' };

/** The mean, and the number of independent samples. */
function cellsOf(verdict: SeriesVerdict): Content[] {
  if (verdict.kind === 'constant') return [signed(verdict.value), html`<small>constant</small>`];
  if (verdict.kind !== 'settled') return [html`<span class="caution">${NO_MEAN[verdict.kind]}</span>`, ''];
  return [withPlusMinus(verdict), Math.round(verdict.independent).toLocaleString('en-US')];
}

function* explanations(verdicts: readonly SeriesVerdict[]): Generator<string> {
  if (verdicts.some((verdict) => verdict.kind === 'settled' && verdict.independent < ENOUGH_SAMPLES))
    yield `An error from fewer than ${ENOUGH_SAMPLES} independent samples is rough, and is more often too small than too large.`;
  if (verdicts.some(({ kind }) => kind === 'short'))
    yield 'Too short means that the rows are too few, for how alike their neighbours are, to give an error.';
}

function spanOf(runs: readonly LoggedRun[], rows?: RunMeans['rows']): string {
  const [first, last] = [runs[0], runs[runs.length - 1]].map((run) => clockOf(run.table));
  const [from, to] = [first.ticks[rows?.[0] ?? 0], last.ticks[rows?.[1] ?? last.ticks.length - 1]];
  return `${first.name}s ${from.toLocaleString('en-US')} to ${to.toLocaleString('en-US')}`;
}

function meansTable(run: LoggedRun, { rows, verdicts }: RunMeans): Markup {
  const { names, columns } = run.table;
  const cells = [...verdicts].map(([place, verdict]) => [
    names[place],
    ...cellsOf(verdict),
    signed(columns[place][run.table.rowCount - 1]),
  ]);
  const notes = [...explanations([...verdicts.values()])];
  const changing = [...verdicts].filter(([, { kind }]) => kind === 'drifting').map(([place]) => names[place]);
  const caution = `Still changing: ${changing.join(', ')}. Unless that is intended, the run is not in equilibrium, and the other means may move too.`;
  return html`${remark(`Averaged over ${spanOf([run], rows)}, which are ${rows[1] - rows[0] + 1} of the run's ${run.table.rowCount} rows.`)}
<div class="means">${table(['Column', 'Mean', 'Independent samples', 'Last row'], cells, [1, 2, 3])}</div>
${notes.length > 0 && remark(notes.join(' '))}${changing.length > 0 && notice(caution)}`;
}

function stageBody(draft: Draft, stage: Stage, firstNumber: number): Markup {
  const { runs, means } = stage;
  const judged = means.flatMap((own, place) => (typeof own === 'string' ? [] : { own, place })).slice(-MOST_TABLES);
  const tables = judged.map(({ own, place }, at) =>
    folded(`Means of run ${firstNumber + place}`, meansTable(runs[place], own), at === judged.length - 1),
  );
  const [{ table: last }, reason] = [runs[runs.length - 1], means[means.length - 1]];
  const lastRow = table(
    last.names,
    [last.columns.map((column) => signed(column[last.rowCount - 1]))],
    [...last.names.keys()],
  );
  return html`${draft.charts(thermoCharts(stage))}${tables}
${typeof reason === 'string' && [remark(`Run ${firstNumber + runs.length - 1} ended with this row. ${reason}`), lastRow]}`;
}

export function thermoSection(draft: Draft, runs: readonly LoggedRun[]): Markup {
  const shown = stagesOf(runs, MOST_STAGES);
  const earlier = runs.indexOf(shown[0].runs[0]);
  const rowsOf = (stage: Stage): number => stage.runs.reduce((sum, run) => sum + run.table.rowCount, 0);
  const longest = shown.reduce((best, stage) => (rowsOf(stage) >= rowsOf(best) ? stage : best));
  const bodies = shown.map((stage) => {
    const [first, count] = [runs.indexOf(stage.runs[0]) + 1, stage.runs.length];
    const body = stageBody(draft, stage, first);
    const name = count > 1 ? `Runs ${first} to ${first + count - 1}` : `Run ${first}`;
    const kind = stage.runs[0].minimisation ? 'minimisation, ' : '';
    return shown.length > 1
      ? folded(`${name}: ${kind}${spanOf(stage.runs)}`, body, stage === longest || stage === shown.at(-1))
      : body;
  });
  return html`${remark('The shaded part is taken to be in equilibrium, and the line in it is its mean. Upright lines part the runs. Drag to zoom, and double-click to go back.')}
${earlier > 0 && notice(`The first ${counted(earlier, 'run')} of ${runs.length} are left out.`)}${bodies}`;
}
