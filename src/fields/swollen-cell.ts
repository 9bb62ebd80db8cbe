/** A blend that can shed its homopolymer has a second, larger cell without stress, where the free energy is at a maximum. */
import type { Plan } from './model/plan.js';
import type { Solution, Solver } from './solver.js';

const [SHRINKING, MOST_SHRINKINGS] = [0.97, 15];
/** Enough to compare free energies, whose error goes as its square. */
const ROUGH_TOLERANCE = 1e-4;

/** Shrinks the cell while that lowers the free energy, and relaxes it from there. The solver is left at what is returned. */
export async function unswollen(solver: Solver, plan: Plan, found: Solution): Promise<Solution> {
  const { grid, mixture, relax } = plan;
  const { converged, ordered, cell } = found.state;
  if (!converged || !ordered || !relax || mixture.species.length < 2 || grid.kind !== 'periodic' || cell.length > 1)
    return found;
  const copyFields = (): Float64Array[] => solver.equations.fields.map((field) => field.slice());
  let [best, fields] = [found, copyFields()];
  for (let round = 0; round < MOST_SHRINKINGS && !solver.watch.spent; round++) {
    const held: Plan = {
      ...{ ...plan, relax: false, solver: { ...plan.solver, tolerance: ROUGH_TOLERANCE } },
      grid: { ...grid, parameters: [SHRINKING * best.state.cell[0]] },
    };
    const next = await solver.solve(held, solver.pose(held).unknownsFrom(fields), { descent: 0, impatient: true });
    if (!(next.state.converged && next.state.ordered && next.state.freeEnergy < best.state.freeEnergy)) break;
    [best, fields] = [next, copyFields()];
  }
  const equations = solver.pose(plan);
  if (best !== found) {
    solver.space.coordinates = [Math.log(best.state.cell[0])];
    return solver.solve(plan, equations.unknownsFrom(fields), { descent: 0 });
  }
  await equations.evaluate(found.unknowns);
  return found;
}
