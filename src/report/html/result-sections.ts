/** What files of results, and of the counts of species, give to a report. */
import type { Quantity, Results } from '../../analysis/results.js';
import { LamellaError } from '../../errors.js';
import { realOrNaN } from '../../formats/numbers.js';
import { fileLines } from '../../formats/text.js';
import { currentHost } from '../../host/host.js';
import { type Chart, outlineRows } from '../chart.js';
import { withPlusMinus } from '../thermo.js';
import type { Draft } from './draft.js';
import { html, type Markup, notice, table } from './markup.js';

const MOST_JSON_BYTES = 1 << 26;

export function quantityTable(quantities: readonly Quantity[]): Markup {
  const rows = quantities.map((quantity) => {
    const isMeasured = !Number.isNaN(quantity.value);
    return [
      quantity.name,
      isMeasured ? withPlusMinus(quantity) : 'not measured',
      html`<small>${isMeasured && quantity.unit}</small>`,
    ];
  });
  return table(['Quantity', 'Value', 'Unit'], rows, [1]);
}

/** Nothing for JSON of another kind. */
function readResults(path: string): Pick<Results, 'title' | 'quantities' | 'warnings'> | undefined {
  const size = currentHost().fileSize(path) ?? 0;
  if (size > MOST_JSON_BYTES)
    throw new LamellaError(`"${path}" is over 64 MiB`, 'If it holds results, remove its long arrays.');
  let text = '';
  // One line of JSON may be longer than a line of a table can be.
  if (size < 1 << 20) text = [...fileLines(path)].join('\n');
  else {
    const decoder = new TextDecoder();
    for (const block of currentHost().readBlocks(path)) text += decoder.decode(block, { stream: true });
  }
  if (!/"format"\s*:\s*"lamella-results"/.test(text)) return undefined;
  const damaged = new LamellaError(`"${path}" is cut short, or does not have the shape of results`, 'Write it again.');
  const { version, title, quantities, warnings } = parsed(text, damaged);
  if (typeof version === 'number' && version !== 1)
    throw new LamellaError(
      `"${path}" has version ${version} of the format, and this Lamella reads version 1`,
      'Update Lamella.',
    );
  if (typeof title !== 'string' || !Array.isArray(quantities) || !Array.isArray(warnings)) throw damaged;
  const numberOf = (given: unknown): number => {
    if (typeof given === 'number' || given === null) return given ?? Number.NaN;
    throw damaged;
  };
  return {
    title,
    warnings: warnings.map(String),
    quantities: quantities.map((each: Partial<Record<keyof Quantity, unknown>> | null) => ({
      ...{ name: String(each?.name), unit: String(each?.unit ?? '') },
      ...{ value: numberOf(each?.value), error: numberOf(each?.error) },
    })),
  };
}

function parsed(text: string, damaged: LamellaError): Partial<Record<keyof Results, unknown>> {
  try {
    return JSON.parse(text);
  } catch {
    throw damaged;
  }
}

export function addResults(draft: Draft, path: string, name: string): void {
  const results = readResults(path);
  if (!results) return;
  const { title, quantities, warnings } = results;
  draft.add('Results', `${title} (${name})`, [quantityTable(quantities), warnings.map((warning) => notice(warning))]);
}

/** From the file of `fix srbd`. Other CSV files give nothing. */
export function addSpeciesCounts(draft: Draft, path: string, name: string): void {
  const [lines, rows]: [Generator<string, boolean>, number[][]] = [fileLines(path), []];
  const titles = String(lines.next().value).split(',');
  if (!/^step,time,n_.*,events_1,/.test(titles.join())) return void lines.return(true);
  let next = lines.next();
  for (; !next.done; next = lines.next()) rows.push(next.value.split(',').map(realOrNaN));
  // A last line without its end may have lost digits.
  const whole = rows.slice(0, next.value ? undefined : -1).filter(({ length }) => length === titles.length);
  // If the step was set back, only what follows has one place in time.
  const kept = whole.slice(
    Math.max(
      0,
      whole.findLastIndex((row, at) => row[1] < whole[at - 1]?.[1]),
    ),
  );
  const chartOf = (title: string, prefix: string, label: string): Chart => {
    const places = [...titles.keys()].filter((place) => titles[place].startsWith(prefix));
    const chosen = [...new Set(places.flatMap((place) => outlineRows(kept.map((row) => row[place]))))].sort(
      (a, b) => a - b,
    );
    const column = (place: number): Float64Array => Float64Array.from(chosen, (row) => kept[row][place]);
    const curves = places.map((place) => ({
      label: titles[place].slice(prefix.length).replace(/^\d+$/, `${label} $&`),
      values: column(place),
    }));
    return { title, xLabel: 'time', x: column(1), curves };
  };
  if (kept.length > 1)
    draft.add(
      'Reactions',
      name,
      draft.charts([chartOf('Particles', 'n_', 'type'), chartOf('Events so far', 'events_', 'reaction')], 220),
    );
}
