import type { ComputedColumn } from '../library.js';
import type { Session } from './session.js';

/** @internal What a script offers to somebody who watches a run. Looking at it changes nothing. */
export interface Sights {
  readonly columns: readonly ComputedColumn[];
  readonly stressFiles: readonly string[];
}

/** Other per-atom computes and variables may remember when they were first asked, or draw random numbers. */
const WITHOUT_MEMORY = ['stress/atom', 'centroid/stress/atom', 'pe/atom', 'ke/atom', 'coord/atom'];

/** @internal */
export function sightsOf({ computes, fixes, references }: Session): Sights {
  const words = [...computes.defined]
    .filter(([, { style }]) => WITHOUT_MEMORY.includes(style))
    .map(([id, { perAtom }]) => (perAtom?.columns ? `c_${id}[*]` : `c_${id}`));
  return {
    columns: references.sources(words, 'perAtom').map(({ name, value }) => ({ name, values: value })),
    stressFiles: [...fixes.values()].flatMap(({ style, path }) => (style === 'stress/grid' && path ? [path] : [])),
  };
}
