/** What a log gives to a report. */
import type { LoggedRun, RunLog } from '../../formats/log-reader.js';
import { formatNumber } from '../../formats/printf.js';
import type { Draft } from './draft.js';
import { type Content, counted, facts, folded, html, type Markup, notice, remark, table } from './markup.js';
import { thermoSection } from './thermo-section.js';

const MOST_RUNS = 100;

type Loop = NonNullable<LoggedRun['loop']>;

const loopsOf = (runs: readonly LoggedRun[]): Loop[] => runs.flatMap(({ loop }) => loop ?? []);
const totalOf = (loops: readonly Loop[], key: 'seconds' | 'steps'): number =>
  loops.reduce((sum, loop) => sum + loop[key], 0);
const short = (value: number): string =>
  Number(value.toPrecision(3)).toLocaleString('en-US', { maximumFractionDigits: 6 });

function duration(seconds: number): string {
  if (seconds < 120) return `${short(seconds)} s`;
  return seconds < 7200 ? `${short(seconds / 60)} min` : `${short(seconds / 3600)} h`;
}

const processorNoun = ({ program }: RunLog): [string, string] =>
  program?.name === 'LAMMPS' ? ['process', 'processes'] : ['thread', 'threads'];

export function headlineFacts(log: RunLog): [string, Content][] {
  const [{ program, runs }, loops] = [log, loopsOf(log.runs)];
  const last = loops.at(-1);
  return [
    ['Run by', program && `${program.name} ${program.version}`],
    ['Particles', last?.atoms.toLocaleString('en-US')],
    ['Steps', last && `${totalOf(loops, 'steps').toLocaleString('en-US')} in ${counted(runs.length, 'run')}`],
    ['Time', last && `${duration(totalOf(loops, 'seconds'))} on ${counted(last.procs, ...processorNoun(log))}`],
  ];
}

function troubles({ errors, warnings, warningsLeftOut, runs }: RunLog): Markup[] {
  const unfinished = runs.flatMap(({ loop }, place) => (loop ? [] : place + 1));
  return [
    ...errors.map((error) => notice(`ERROR: ${error}`, true)),
    ...(unfinished.length > 0
      ? [notice(`Run ${unfinished.join(', ')} has not ended: it is still going, or was stopped.`)]
      : []),
    ...[...warnings].map(([text, times]) =>
      notice([text, times > 1 && html` <small>(${counted(times, 'time')})</small>`]),
    ),
    ...(warningsLeftOut > 0 ? [remark(`The log has ${counted(warningsLeftOut, 'more warning')}.`)] : []),
  ];
}

function timeSection(log: RunLog): Markup {
  const totals = new Map<string, number>();
  for (const { sections } of log.runs)
    for (const [name, seconds] of sections) totals.set(name, seconds + (totals.get(name) ?? 0));
  const whole = [...totals.values()].reduce((a, b) => a + b, 0);
  const parts = [...totals]
    .sort(([, a], [, b]) => b - a)
    .map(([name, seconds]) => {
      const share = formatNumber('%.1f', (100 * seconds) / whole);
      return [
        name,
        formatNumber(whole < 10 ? '%.4f' : '%.2f', seconds),
        `${share}%`,
        html`<div class="bar" style="width:${share}%"></div>`,
      ];
    });
  const byRun = log.runs.flatMap(({ loop }, place) => {
    if (!loop) return [];
    const { steps, atoms, procs, seconds } = loop;
    const pace = steps > 0 && seconds > 0 ? short(steps / seconds) : '';
    return [
      [place + 1, ...[steps, atoms].map((count) => count.toLocaleString('en-US')), procs, duration(seconds), pace],
    ];
  });
  const headings = [
    'Run',
    'Steps',
    'Particles',
    processorNoun(log)[1].replace(/^./, (first) => first.toUpperCase()),
    'Time',
    'Steps/s',
  ];
  return html`${whole > 0 && html`<div class="shares">${table(['Part', 'Seconds', 'Share', ''], parts, [1, 2])}</div>`}
${folded(byRun.length > MOST_RUNS ? `The last ${MOST_RUNS} runs` : 'Each run', table(headings, byRun.slice(-MOST_RUNS), [1, 2, 3, 4, 5]), whole === 0)}`;
}

function scriptSection({ program, facts: heading, script }: RunLog): Markup {
  const { lines, seeds, linesLeftOut } = script;
  const listing = lines.map(({ text, expanded }) => {
    const line = text.trimStart().startsWith('#') ? html`<span class="comment">${text}</span>` : text;
    return html`${line}${expanded !== undefined && html`<span class="expanded" data-text="${expanded.trim().replace(/\s+/g, ' ')}"></span>`}\n`;
  });
  const code = (text: string): Markup => html`<code>${text}</code>`;
  return html`${facts([['Program', program && `${program.name} ${program.version}`], ...[...heading].map(([name, value]) => [name, name === 'Started as' ? code(value) : value] as const)])}
${
  seeds.length > 0 &&
  table(
    ['Seed', 'Command'],
    seeds.map(({ seed, command }) => [seed, code(command)]),
  )
}
${
  script.commands.length > 0
    ? html`${remark('The commands as the log repeats them, with loops and included files written out.')}<pre>${listing}</pre>`
    : remark('The log does not repeat the script. To have it, run with "-echo log".')
}${linesLeftOut > 0 && remark(`The log has ${counted(linesLeftOut, 'more line')} of it.`)}`;
}

/** `name` is given if the report has several logs. */
export function addLog(draft: Draft, log: RunLog, name: string | undefined): void {
  const found = troubles(log);
  if (found.length > 0) draft.add('Warnings', name, found);
  if (log.runs.length > 0) draft.add('Thermo', name, thermoSection(draft, log.runs));
  for (const [fix, [headings, ...rows]] of log.reactions) {
    const titles = headings.map((heading) => heading.replace('+-', '±').replace(/^./, (first) => first.toUpperCase()));
    draft.add(
      'Reactions',
      `${name ? `${name}: ` : ''}fix ${fix}`,
      table(
        titles,
        rows.map(([equation, ...cells]) => [equation.replace('->', '→').replaceAll(' ', '\u00a0'), ...cells]),
        [1, 2, 3, 4, 5],
      ),
    );
  }
  if (loopsOf(log.runs).length > 0) draft.add('Time', name, timeSection(log));
  if (log.program || log.script.commands.length > 0) draft.add('Script', name, scriptSection(log));
}
