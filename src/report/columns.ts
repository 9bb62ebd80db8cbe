export type NamedColumn = readonly [name: string, values: readonly number[]];

export function* csvLines(columns: readonly NamedColumn[]): Generator<string> {
  // Names may come from a file, and must not be able to start a formula or a new cell.
  yield columns.map(([name]) => name.replace(/\W/g, '_')).join(',');
  // A spreadsheet takes -Infinity for a formula.
  for (const row of columns[0][1].keys())
    yield columns.map(([, values]) => (Number.isFinite(values[row]) ? values[row] : '')).join(',');
}
