import { triple } from '../../kernel/vector.js';
import type { Point } from '../../system/box.js';
import type { BoltzmannOptions } from '../boltzmann/boltzmann-space.js';
import type { LineOptions } from '../line/line-space.js';
import type { PeriodicOptions } from '../periodic/periodic-space.js';
import type { FieldSnapshot, Geometry } from '../snapshot.js';
import type { FieldPhase, PropagatorName } from './description.js';
import type { Setting } from './setting.js';

export const CELL_KEYS = [
  ...['phase', 'core', 'periods', 'seed', 'geometry', 'lattice', 'size', 'mesh', 'relax'],
  ...['symmetry', 'inner', 'ends', 'grading', 'adapt'],
] as const;
export type CellKeys = Record<(typeof CELL_KEYS)[number], Setting>;

export type Grid =
  | ({ readonly kind: 'periodic' } & PeriodicOptions)
  | ({ readonly kind: 'line'; readonly adapt: boolean } & LineOptions)
  | ({ readonly kind: 'boltzmann' } & BoltzmannOptions);

export interface CellContext {
  readonly geometry: Geometry;
  readonly phase: FieldPhase | undefined;
  readonly periods: number;
  readonly relax: boolean;
  readonly posts: boolean;
  readonly propagator: PropagatorName;
  /** A guess at the first reflection of an ordered phase. */
  readonly wavelength: number;
  /** About the width of the sharpest interface. */
  readonly sharpness: number;
  readonly start?: FieldSnapshot;
}

export const MAX_EDGE = 4096;

export function refuse(keys: CellKeys, names: readonly (keyof CellKeys)[], where: string): void {
  for (const name of names) keys[name].forbid(`has no meaning ${where}`);
}

export function countsOf({ mesh }: CellKeys, dimension: number): Point {
  const given = mesh.oneOrMore('a number, or one for each edge', 3).map((count) => count.integer(2, MAX_EDGE));
  if (given.length !== 1 && given.length !== dimension)
    throw mesh.wrong(`Give one number, or one for each of the ${dimension} edges.`);
  return triple((axis) => (axis < dimension ? (given[axis] ?? given[0]) : 1));
}

export function withinLimit(counts: Point, most: number, { mesh }: CellKeys): Point {
  if (counts[0] * counts[1] * counts[2] <= most && Math.max(...counts) <= MAX_EDGE) return counts;
  throw mesh.fault(
    `a mesh of ${counts.join(' x ')} is beyond the limit of ${most} nodes, and of ${MAX_EDGE} along an edge`,
    'Use a smaller cell, or set a coarser cell.mesh.',
  );
}
