/** Helpers for the outputs that are made of other values. */
import { LamellaError } from '../../errors.js';
import type { Frame } from '../../library.js';
import type { Output, Outputs } from '../outputs.js';
import { columnOf, type Source } from '../references.js';

/** Particles outside the group get zero. `measure` gives a new array each time. */
export function perAtomOf(
  group: string,
  columns: number,
  measure: (frame: Frame) => Promise<Float64Array>,
): NonNullable<Outputs['perAtom']> {
  const width = Math.max(1, columns);
  const value = async (frame: Frame): Promise<Float64Array> => {
    const [values, isMember] = [await measure(frame), frame.system.groups.test(group)];
    for (let at = 0; at < values.length; at += width) if (!isMember(at / width)) values.fill(0, at, at + width);
    return values;
  };
  return { columns, value };
}

/** Joins columns into rows. */
export function tableOf(columns: readonly ArrayLike<number>[]): Float64Array {
  const table = new Float64Array(columns.length * columns[0].length);
  for (const [place, column] of columns.entries()) {
    for (let row = 0; row < column.length; row++) table[columns.length * row + place] = column[row];
  }
  return table;
}

export async function valuesOf<T>(sources: readonly Pick<Source<T>, 'value'>[], frame: Frame): Promise<T[]> {
  const values: T[] = [];
  for (const source of sources) values.push(await source.value(frame));
  return values;
}

/** A single column is a vector, and several are an array. */
export const vectorOrArray = (columns: number, output: Output<Float64Array>): Outputs =>
  columns === 1 ? { vector: output } : { array: Object.assign(output, { columns }) };

/** An output that needs what its inputs need. Asking them also finds a circle, which would otherwise wait for ever. */
export function derivedFrom<T>(
  id: string,
  inputs: readonly Source<unknown>[],
  value: (frame: Frame) => Promise<T>,
): Output<T> {
  let asking = false;
  const needsEnergies = (): boolean => {
    if (asking) throw new LamellaError(`the compute "${id}" depends on itself`, 'Check the variables that it reads.');
    asking = true;
    try {
      return inputs.filter((input) => input.needsEnergies).length > 0;
    } finally {
      asking = false;
    }
  };
  return {
    get needsEnergies() {
      return needsEnergies();
    },
    value(frame) {
      needsEnergies();
      return value(frame);
    },
  };
}

/** Splits rows into columns. */
export const columnsOf = (table: Float64Array, count: number): Float64Array[] =>
  Array.from({ length: count }, (_, column) => columnOf(table, count, column));
