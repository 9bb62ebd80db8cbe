/** Steps of dq/ds = -H q along a line, with ds H = spread K + length w. */
import { addScaled } from '../numerics/vectors.js';
import type { Stepper } from '../space.js';
import { ImplicitSolver, type LineOperator } from './tridiagonal.js';

/** (1 + ds H/2) q' = (1 - ds H/2) q. It keeps Q the same at every s, and rings where ds w > 2. */
export function crankNicolson(operator: LineOperator, spread: number, length: number): Stepper {
  const solver = new ImplicitSolver(operator.below.length);
  return {
    setField: (field) => void solver.factor(operator, 1, spread / 2, length / 2, field),
    step(from, to): undefined {
      to.set(from);
      solver.solve(to);
      for (let node = 0; node < to.length; node++) to[node] = 2 * to[node] - from[node];
    },
  };
}

/** Of the results of one to four backward Euler steps, which cancel their errors up to the fourth order. */
const EULER_WEIGHTS = [-1 / 6, 4, -27 / 2, 32 / 3];

export function extrapolatedEuler(operator: LineOperator, spread: number, length: number): Stepper {
  const size = operator.below.length;
  const solvers = EULER_WEIGHTS.map(() => new ImplicitSolver(size));
  const [trial, total] = [new Float64Array(size), new Float64Array(size)];
  return {
    setField(field) {
      for (const [place, solver] of solvers.entries())
        solver.factor(operator, 1, spread / (place + 1), length / (place + 1), field);
    },
    step(from, to): undefined {
      total.fill(0);
      for (const [place, solver] of solvers.entries()) {
        trial.set(from);
        for (let taken = 0; taken <= place; taken++) solver.solve(trial);
        addScaled(total, EULER_WEIGHTS[place], trial);
      }
      to.set(total);
    },
  };
}

/** Backward differences of fourth order (Cochran and others 2006), which damp the stiffest potential. */
export function backwardDifferences(operator: LineOperator, spread: number, length: number): Stepper {
  const size = operator.below.length;
  const [starter, solver] = [extrapolatedEuler(operator, spread, length), new ImplicitSolver(size)];
  const earlier = [0, 1, 2, 3].map(() => new Float64Array(size));
  return {
    setField(field) {
      starter.setField(field);
      solver.factor(operator, 25 / 12, spread, length, field);
    },
    step(from, to, index): undefined {
      earlier[index % 4].set(from);
      if (index < 4) return void starter.step(from, to, index);
      const [second, third, fourth] = [earlier[(index + 3) % 4], earlier[(index + 2) % 4], earlier[(index + 1) % 4]];
      for (let node = 0; node < size; node++)
        to[node] = 4 * from[node] - 3 * second[node] + (4 / 3) * third[node] - fourth[node] / 4;
      solver.solve(to);
    },
  };
}
