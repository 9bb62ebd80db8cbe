/** Follows a solution as its model changes. */
import type { Plan } from './model/plan.js';
import { combination } from './numerics/dense.js';
import type { Solution, Solver } from './solver.js';

/** How often a step is halved if it fails to converge, and if it only loses the order. */
const [MOST_HALVINGS, MOST_HALVINGS_FOR_ORDER] = [5, 2];

export class Continuation {
  /** The last three solutions, oldest first. */
  private readonly known: { readonly at: number; readonly solution: Solution }[];
  private stride = Infinity;

  constructor(
    private readonly solver: Solver,
    private readonly planAt: (at: number) => Plan,
    at: number,
    solution: Solution,
  ) {
    this.known = [{ at, solution }];
  }

  /** By the polynomial through the known solutions. */
  private extrapolated(at: number): Float64Array {
    const { known } = this;
    const weights = known.map((own) =>
      known.reduce(
        (product, other) => (other === own ? product : (product * (at - other.at)) / (own.at - other.at)),
        1,
      ),
    );
    return combination(
      known.map(({ solution }) => solution.unknowns),
      weights,
    );
  }

  /** The solution there, which may have lost its order. One that has not converged is from somewhere on the way. */
  async advanceTo(target: number): Promise<Solution> {
    const { known, solver } = this;
    const distance = target - known[known.length - 1].at;
    for (let iterations = 0; ; ) {
      const last = known[known.length - 1];
      this.stride = Math.min(this.stride, distance);
      const at = last.at + this.stride < target - 1e-9 * distance ? last.at + this.stride : target;
      const plan = this.planAt(at);
      solver.pose(plan);
      const { state, unknowns } = await solver.solve(plan, this.extrapolated(at), { descent: 0, impatient: true });
      iterations += state.iterations;
      const solution = { state: { ...state, iterations }, unknowns };
      // An abrupt fall of the amplitude is a jump to another branch, such as the barrier between order and disorder.
      const fell = last.solution.state.ordered && state.amplitude < 0.6 * last.solution.state.amplitude;
      const halvings = Math.log2(distance / (at - last.at)) + 1e-6;
      // Order does not end in a uniform melt that is unstable, so the step was too long.
      const slipped = fell && !state.ordered && plan.spinodal.factor < 1;
      if (state.converged && !slipped && (!fell || halvings >= MOST_HALVINGS_FOR_ORDER)) {
        known.push({ at, solution });
        known.splice(0, known.length - (fell ? 1 : 3));
        this.stride *= state.ordered ? 1.5 : Infinity;
        if (at === target) return solution;
      } else if (halvings >= MOST_HALVINGS || solver.watch.spent) {
        return { state: { ...solution.state, converged: false }, unknowns };
      } else this.stride = (at - last.at) / 2;
    }
  }

  /** Where the branch has ended, finds what the last solution settles into at the target. */
  async settleAt(target: number): Promise<Solution> {
    const plan = this.planAt(target);
    this.solver.pose(plan);
    const solution = await this.solver.solve(plan, this.known[this.known.length - 1].solution.unknowns, {
      descent: 200,
    });
    this.known.splice(0, this.known.length, { at: target, solution });
    this.stride = Infinity;
    return solution;
  }
}
