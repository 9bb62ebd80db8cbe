import type { Snapshot } from '../engine/contracts.js';
import { LamellaError } from '../errors.js';
import { AXES, AXIS_NAMES, type Axis } from '../kernel/vector.js';
import { vectorAt } from '../system/particles.js';
import type { System } from '../system/system.js';
import type { ColumnKind } from './printf.js';

export interface DumpSource extends Snapshot {
  readonly system: System;
  /** By type - 1. */
  readonly elements: readonly string[];
  /** By column. */
  readonly computed: readonly ArrayLike<number>[];
}

export interface DumpColumn {
  readonly kind: ColumnKind;
  value(source: DumpSource, index: number): number | string;
}

const int = (value: DumpColumn['value']): DumpColumn => ({ kind: 'int', value });
const float = (value: DumpColumn['value']): DumpColumn => ({ kind: 'float', value });

function columnsAlong(axis: Axis): [string, DumpColumn][] {
  const name = AXIS_NAMES[axis];
  const fraction = ({ box, positions }: DumpSource, index: number): number =>
    box.toFractions(vectorAt(positions, index))[axis];
  return [
    [name, float(({ positions }, index) => positions[3 * index + axis])],
    [`${name}s`, float(fraction)],
    [
      `${name}u`,
      float(({ box, positions, images }, at) => box.unwrap(vectorAt(positions, at), vectorAt(images, at))[axis]),
    ],
    [`${name}su`, float((source, index) => fraction(source, index) + source.images[3 * index + axis])],
    [`i${name}`, int(({ images }, index) => images[3 * index + axis])],
    [`v${name}`, float(({ velocities }, index) => velocities[3 * index + axis])],
    [`f${name}`, float(({ forces }, index) => forces[3 * index + axis])],
  ];
}

const COLUMNS = new Map<string, DumpColumn>([
  ['id', int(({ ids }, index) => ids[index])],
  ['mol', int(({ molecules }, index) => molecules[index])],
  ['type', int(({ types }, index) => types[index])],
  ['element', { kind: 'text', value: ({ elements, types }, index) => elements[types[index] - 1] }],
  ['mass', float(({ system, types }, index) => system.massOf(types[index]))],
  ['q', float(({ charges }, index) => charges[index])],
  ...AXES.flatMap(columnsAlong),
]);

export const computedColumn = (place: number): DumpColumn => float(({ computed }, index) => computed[place][index]);

export function dumpColumn(name: string): DumpColumn {
  const column = COLUMNS.get(name);
  if (column) return column;
  throw new LamellaError(
    `a dump has no column "${name}"`,
    `Use a per-atom compute, or any of: ${[...COLUMNS.keys()].join(' ')}.`,
  );
}
