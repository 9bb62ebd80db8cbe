/** From a name, or from stored fields, to a converged state. */
import { Continuation } from './continuation.js';
import type { Equations } from './equations.js';
import { LineSpace } from './line/line-space.js';
import { adaptedOffsets, interpolate } from './line/meshes.js';
import { isClosed } from './mixture.js';
import { isBulk, type Plan } from './model/plan.js';
import { departureFromName } from './named-structure.js';
import { crystalNamed } from './periodic/crystals.js';
import { seedFields } from './seeds.js';
import type { FieldSnapshot } from './snapshot.js';
import { type Solution, Solver } from './solver.js';
import { unswollen } from './swollen-cell.js';
import { uniformState } from './uniform.js';

/** Steps of plain mixing from a named seed, from noise, and from stored fields. */
const [SEED_DESCENT, RANDOM_DESCENT, STORED_DESCENT] = [30, 400, 10];
/** Multiples of the spinodal at which seeds converge surely, for coming down to weak order and for going up to strong. */
const EASY_DEPTHS = { weak: 1.3, strong: 1.6 };
const [CLEAR_CONTRAST, FAR_FROM_ORDER] = [0.6, 3];
const ADAPTATIONS = 2;

async function fromSeed(solver: Solver, plan: Plan, impatient: boolean): Promise<Solution> {
  const equations = solver.pose(plan);
  const start = equations.unknownsFrom(await seedFields(solver.space, plan));
  const findsOwnPattern =
    plan.phase === 'random' || (!isBulk(plan) && plan.phase === 'disordered' && plan.spinodal.factor < 1);
  return solver.solve(plan, start, { descent: findsOwnPattern ? RANDOM_DESCENT : SEED_DESCENT, impatient });
}

function withChiTimes(plan: Plan, factor: number): Plan {
  const mixture = { ...plan.mixture, chi: plan.mixture.chi.map((row) => row.map((chi) => factor * chi)) };
  return { ...plan, mixture, uniform: uniformState(mixture), sharpness: plan.sharpness / Math.sqrt(factor) };
}

/** Weak order has other solutions close by: the barrier that parts it from disorder, and the same crystal inside out. */
function isBeyondDoubt({ state }: Solution, { densities }: Equations, { mixture }: Plan): boolean {
  const contrast = Math.max(
    ...densities.map((values) => values.reduce((a, b) => Math.max(a, b)) - values.reduce((a, b) => Math.min(a, b))),
  );
  return (
    state.converged && contrast > CLEAR_CONTRAST && (!isClosed(mixture) || state.freeEnergy < state.uniformFreeEnergy)
  );
}

const isAsNamed = async ({ state }: Solution, equations: Equations, plan: Plan): Promise<boolean> =>
  state.converged && state.ordered && !(await departureFromName(equations, plan));

/** A crystal that is in doubt is grown again at an easier chi, and followed from there. */
async function growCrystal(solver: Solver, plan: Plan): Promise<Solution> {
  const [{ space, watch }, { factor }] = [solver, plan.spinodal];
  const { coordinates } = space;

  const hopeful = isBulk(plan) && factor < FAR_FROM_ORDER;
  const direct = await fromSeed(solver, plan, hopeful);
  if (!hopeful || watch.spent) return direct;
  if (isBeyondDoubt(direct, solver.equations, plan) && (await isAsNamed(direct, solver.equations, plan))) return direct;
  const easy = factor * (factor > 0.8 ? EASY_DEPTHS.weak : EASY_DEPTHS.strong);
  const planAt = (share: number): Plan => withChiTimes(plan, easy ** (1 - share));
  if (plan.relax) space.coordinates = coordinates.map((value, place) => value + (place === 0 ? Math.log(easy) / 5 : 0));
  const anchor = await fromSeed(solver, planAt(0), true);
  if (await isAsNamed(anchor, solver.equations, plan)) {
    const path = new Continuation(solver, planAt, 0, anchor);
    const steps = 2 + Math.floor(6 * Math.abs(Math.log(easy)));
    for (let step = 1; step <= steps; step++) {
      const solution = await path.advanceTo(step / steps);
      if (!(await isAsNamed(solution, solver.equations, plan))) break;
      if (step === steps) return solution;
    }
  }
  solver.pose(plan);
  return solver.solve(plan, direct.unknowns, { descent: SEED_DESCENT });
}

/** Returns another solver if the mesh has been adapted. */
export async function firstState(
  given: Solver,
  plan: Plan,
  start?: FieldSnapshot,
): Promise<{ solver: Solver; solution: Solution }> {
  let [solver, solution] = [given, undefined as Solution | undefined];
  solver.watch.allow(plan.solver.iterations);
  if (start)
    solution = await solver.solve(plan, solver.pose(plan).unknownsFrom(solver.fieldsFrom(start, plan)), {
      descent: STORED_DESCENT,
    });
  else if (crystalNamed(plan.phase ?? '')) solution = await unswollen(solver, plan, await growCrystal(solver, plan));
  else solution = await fromSeed(solver, plan, false);
  for (
    let round = 0;
    round < ADAPTATIONS && plan.grid.kind === 'line' && plan.grid.adapt && solution.state.converged;
    round++
  ) {
    const { space, densities, fields } = solver.equations;
    if (!(space instanceof LineSpace)) break;
    const offsets = adaptedOffsets(space.offsets, densities);
    solver = new Solver(new LineSpace({ ...space.setup, offsets }), solver.watch);
    const moved = solver.pose(plan).unknownsFrom(fields.map((field) => interpolate(space.offsets, field, offsets)));
    solution = await solver.solve(plan, moved, { descent: STORED_DESCENT });
  }
  return { solver, solution: { ...solution, state: { ...solution.state, iterations: solver.watch.iterations } } };
}
