import type { IntegratorStage } from '../src/engine/contracts.js';
import type { StageContext, Update } from '../src/engine/operations.js';
import { checkNumber } from '../src/errors.js';
import { abs, constant, floored, ifLess, max, sqrt } from '../src/kernel/expr.js';
import { dot, plus, scaled, triple, type Vector } from '../src/kernel/vector.js';

export interface VelocityVerletOptions {
  readonly group?: string;
  /**
   * Pair friction sees the velocity v + lambda dt F / m (Groot and Warren 1997). The default of 0.5 is plain velocity
   * Verlet; 0.65 keeps the temperature of standard DPD right at long time steps.
   */
  readonly lambda?: number;
  /** Slows any particle that would go farther than this in a step. It is for pushing overlaps apart. */
  readonly longestMove?: number;
}

const kick = ({ mass, timestep }: StageContext, force: Vector, share: number): Vector =>
  scaled(force, mass.pow(-1).mul(share * timestep));

/** @internal */
export const halfKick = (context: StageContext): Update => ({
  update: ({ velocity, force }) => ({ velocity: plus(velocity, kick(context, force, 0.5)) }),
});

/** Components are scaled down before they are squared, since an overlap's speed could overflow single precision. */
const speedLimit = (most: number): Update => ({
  update: ({ velocity }) => {
    const largest = velocity.map(abs).reduce((a, b) => max(a, b), constant(most));
    const direction = triple((axis) => floored(velocity[axis].div(largest), -2));
    const share = constant(most)
      .div(largest)
      .div(sqrt(dot(direction, direction)));
    return { velocity: scaled(velocity, ifLess(share, 1, share, 1)) };
  },
});

/** Half a kick, a drift, the forces, half a kick (Swope, Andersen, Berens and Wilson 1982). */
export function velocityVerlet({
  group = 'all',
  lambda = 0.5,
  longestMove,
}: VelocityVerletOptions = {}): IntegratorStage {
  checkNumber('lambda', lambda, 'nonNegative');
  if (longestMove !== undefined) checkNumber('the longest move', longestMove, 'positive');
  return {
    name: 'velocity Verlet',
    group,
    prepare: (context) => {
      const kicks = [halfKick(context), ...(longestMove ? [speedLimit(longestMove / context.timestep)] : [])];
      return {
        start: kicks,
        drift: ({ velocity, force }, time) => ({
          displacement: scaled(velocity, time),
          prediction: lambda === 0.5 ? undefined : kick(context, force, lambda - 0.5),
        }),
        finish: kicks,
      };
    },
  };
}
