/** Takes a solution through the points of a sweep. */
import { Continuation } from './continuation.js';
import type { Plan } from './model/plan.js';
import type { Sweep } from './model/read-sweep.js';
import type { SweepPoint } from './result.js';
import type { FieldSnapshot } from './snapshot.js';
import { type Solution, type Solver, snapshotOf } from './solver.js';

export interface SweepOptions {
  /** The points of the sweep that an earlier run has done. `start` is then the last of them. */
  readonly finished?: readonly SweepPoint[];
  /** After each point of a sweep. */
  onPoint?(points: readonly SweepPoint[], snapshot: FieldSnapshot): void | Promise<void>;
}

export interface Reached {
  readonly plan: Plan;
  readonly solution: Solution;
  readonly points?: readonly SweepPoint[];
  readonly warnings: readonly string[];
  readonly complete: boolean;
}

const listed = (values: Readonly<Record<string, number>>): string =>
  Object.entries(values)
    .map(([name, value]) => `${name} = ${Number(value.toPrecision(6))}`)
    .join(', ');

/** Leaves the solver at the last point that converged. */
export async function runSweep(
  solver: Solver,
  planAt: (share: number) => Plan,
  sweep: Sweep,
  first: Solution,
  options: SweepOptions,
): Promise<Reached> {
  const points = options.finished?.slice(0, -1) ?? [];
  let [share, solution] = [points.length / sweep.steps, first];
  const path = new Continuation(solver, planAt, share, first);
  const jumps: string[] = [];
  const reached = (warnings: string[], complete: boolean): Reached => ({
    plan: planAt(share),
    solution,
    points,
    warnings: [...jumps, ...warnings],
    complete,
  });
  for (;;) {
    points.push({ values: sweep.valuesAt(share), ...solution.state });
    await options.onPoint?.(points, snapshotOf(solver.equations));
    if (points.length > sweep.steps) return reached([], true);
    if (first.state.ordered && !solution.state.ordered)
      return reached([`the sweep ends at ${listed(sweep.valuesAt(share))}, where the order is gone.`], true);
    solver.watch.stage = `point ${points.length + 1} of ${sweep.steps + 1}`;
    const target = points.length / sweep.steps;
    solver.watch.allow(planAt(target).solver.iterations);
    let next = await path.advanceTo(target);
    if (!next.state.converged && !solver.watch.spent) {
      next = await path.settleAt(target);
      if (next.state.converged && next.state.ordered)
        jumps.push(
          `the branch was lost before ${listed(sweep.valuesAt(target))}, and the sweep may go on along another.`,
        );
    }
    if (!next.state.converged) {
      await solver.pose(planAt(share)).evaluate(solution.unknowns);
      return reached(
        [
          `the sweep has not reached ${listed(sweep.valuesAt(target))}. The state and fields are those of the point before.`,
        ],
        false,
      );
    }
    [share, solution] = [target, next];
  }
}
