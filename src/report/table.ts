/** Columns of numbers, for reading. */
import type { Profile } from '../analysis/block-statistics.js';
import { formatNumber } from '../formats/printf.js';
import type { NamedColumn } from './columns.js';

const LEAST_WIDTH = 11;

export const withErrors = (name: string, { values, errors }: Profile): NamedColumn[] => [
  [name, values],
  [`error_${name}`, errors],
];

export function* tableLines(columns: readonly NamedColumn[]): Generator<string> {
  const titles = columns.map(([name]) => (name.startsWith('error') ? '+-' : name).padStart(LEAST_WIDTH));
  yield titles.join(' ');
  const cell = (value: number): string => (Number.isInteger(value) ? String(value) : formatNumber('%.4g', value));
  for (const row of columns[0][1].keys())
    yield columns.map(([, values], place) => cell(values[row]).padStart(titles[place].length)).join(' ');
}

export const summaryLine = (label: string, text: string): string => `${label.padEnd(22)} ${text}`;

export const extentLine = ({ frames, blocks }: { frames: number; blocks: number }): string =>
  summaryLine('Averaged over', `${frames} frames in ${blocks} blocks`);
