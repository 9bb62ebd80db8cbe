/** Self-consistent field theory, from a model to its result. */
import { checkInteger, LamellaError } from '../errors.js';
import { assess, measuresOf } from './assessment.js';
import { solveBilayer } from './bilayer/bilayer.js';
import { readBilayer } from './bilayer/setup.js';
import { firstState } from './first-state.js';
import type { FieldTheoryModel } from './model/description.js';
import { modelKeys, type Plan, readPlan } from './model/plan.js';
import type { Grid } from './model/read-cell.js';
import { readParticles } from './model/read-particles.js';
import { type ResponseRequest, readResponse } from './model/read-response.js';
import { readSweep, type Sweep } from './model/read-sweep.js';
import { PeriodicSpace } from './periodic/periodic-space.js';
import { linearResponse, translationError } from './response/linear-response.js';
import { type FieldResult, RESULT_HEADER } from './result.js';
import type { FieldSnapshot } from './snapshot.js';
import { openSpace, resize, Solver, snapshotOf } from './solver.js';
import { type Reached, runSweep, type SweepOptions } from './sweep.js';
import { Watch, type WatchOptions } from './watch.js';

export interface FieldOptions extends WatchOptions, SweepOptions {
  /** Fields to start from, on any mesh. They also give what the model leaves out of its cell. */
  readonly start?: FieldSnapshot;
  /** The most to use. By default there is one for each core. The result does not depend on them. */
  readonly threads?: number;
  /** Gets the fields every so many seconds while the first state is iterated. */
  readonly checkpoint?: { readonly seconds: number; save(snapshot: FieldSnapshot): void | Promise<void> };
}

interface Job {
  readonly first: Plan;
  planAt(share: number): Plan;
  readonly sweep: Sweep | undefined;
  readonly response: ResponseRequest | undefined;
}

const nodesOf = (grid: Grid): number =>
  grid.kind === 'line' ? grid.offsets.length : grid.counts[0] * grid.counts[1] * grid.counts[2];

/** A sweep keeps one mesh and one step: the finer of those that its two ends would choose. */
function readJob(model: unknown, start: FieldSnapshot | undefined, done: number): Job & { readonly grid: Grid } {
  const [keys, near] = [modelKeys(model), readPlan(model, start)];
  const sweep = keys.sweep.given && readSweep(keys.sweep, model, (end) => void readPlan(end, start));
  const far = sweep ? readPlan(sweep.modelAt(1), start) : near;
  const step = Math.min(near.solver.step, far.solver.step);
  const planAt = (share: number): Plan => {
    const plan = sweep ? readPlan(sweep.modelAt(share), start) : near;
    return { ...plan, solver: { ...plan.solver, step } };
  };
  return {
    ...{ planAt, sweep, first: planAt(sweep ? done / sweep.steps : 0) },
    grid: nodesOf(far.grid) > nodesOf(near.grid) ? far.grid : near.grid,
    response: keys.response.given && readResponse(keys.response, near),
  };
}

/** Finds every fault of a model that can be found without solving it. */
export function checkFieldModel(model: unknown, start?: FieldSnapshot): asserts model is FieldTheoryModel {
  const keys = modelKeys(model);
  if (keys.particles.given) readParticles(keys);
  if (keys.bilayer.given) readBilayer(keys);
  else readJob(model, start, 0);
}

async function solveOn(given: Solver, job: Job, options: FieldOptions): Promise<FieldResult> {
  const [{ watch }, { checkpoint }] = [given, options];
  let saved = performance.now();
  watch.onTurn = async () => {
    if (!checkpoint || options.finished?.length || performance.now() - saved < 1000 * checkpoint.seconds) return;
    const snapshot = snapshotOf(given.equations);
    if (Number.isFinite(given.equations.thermodynamics.freeEnergy)) await checkpoint.save(snapshot);
    saved = performance.now();
  };
  const { solver, solution: first } = await firstState(given, job.first, options.start);
  watch.onTurn = undefined;
  const { plan, solution, points, complete, ...said }: Reached =
    job.sweep && first.state.converged
      ? await runSweep(solver, job.planAt, job.sweep, first, options)
      : { plan: job.first, solution: first, points: options.finished, warnings: [], complete: first.state.converged };
  const [{ space, equations }, { state }, warnings] = [solver, solution, [...said.warnings]];
  if (!Number.isFinite(state.error)) {
    warnings.push(
      'the fields have not converged: the propagators overflow. Use a smaller solver.step, a finer mesh, or weaker interactions.',
    );
  } else if (!state.converged && !watch.aborted) {
    warnings.push(
      `the fields have not converged: after ${state.iterations} iterations the error is ${state.error.toPrecision(2)}, and the tolerance ${plan.solver.tolerance}. ` +
        'Raise solver.iterations, refine the mesh, or sweep here from an easier model.',
    );
  }
  const [snapshot, measures] = [snapshotOf(equations), measuresOf(equations, plan)];
  const { response, mode } =
    job.response && complete && space instanceof PeriodicSpace
      ? await linearResponse(space, equations, plan, { ...job.response, ordered: state.ordered }, watch)
      : { response: undefined, mode: {} };
  const gauge = translationError(response?.bands ?? []);
  if (gauge > 1e-3)
    warnings.push(
      `translations of the phase, which cost nothing, have bands at ${gauge.toPrecision(2)}. Raise cell.mesh.`,
    );
  const assessment = await assess(solver, plan, solution);
  return {
    ...{
      ...RESULT_HEADER,
      ...state,
      converged: complete && !(job.response && watch.aborted),
      geometry: snapshot.geometry,
    },
    lattice: space instanceof PeriodicSpace ? space.setup.lattice.name : undefined,
    mesh: snapshot.counts.slice(0, snapshot.dimension),
    ...{
      propagator: plan.solver.propagator,
      step: plan.solver.step,
      ...measures,
      ...assessment,
      sweep: points,
      response,
    },
    warnings: [...warnings, ...assessment.warnings],
    snapshot: { ...snapshot, others: { ...snapshot.others, ...mode } },
  };
}

/** A faulty model throws. One that does not converge is returned with its best fields, and says so. */
export async function solveFields(model: FieldTheoryModel, options: FieldOptions = {}): Promise<FieldResult> {
  const { start, finished = [], threads } = options;
  if (threads !== undefined) checkInteger('the number of threads', threads, 1);
  checkFieldModel(model, start);
  const [keys, watch] = [modelKeys(model), new Watch(options)];
  if (keys.bilayer.given && start)
    throw new LamellaError('a bilayer makes its own starting fields', 'Run it from the beginning.');
  if (keys.bilayer.given) return solveBilayer(keys, watch);
  const job = readJob(model, start, Math.max(0, finished.length - 1));
  const space = await openSpace(job.grid, threads);
  try {
    resize(space, job.first.grid);
    return await solveOn(new Solver(space, watch), job, options);
  } finally {
    space.close();
  }
}
