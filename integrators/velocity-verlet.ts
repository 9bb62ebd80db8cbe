import type { IntegratorStage, ParticleState } from '../src/engine/contracts.js';
import { checkNumber } from '../src/errors.js';
import { plus, scaled, type Vector } from '../src/kernel/vector.js';

export interface VelocityVerletOptions {
  readonly group?: string;
  /**
   * Pair friction sees the velocity v + lambda dt F / m (Groot and Warren 1997). The default of 0.5 is plain velocity
   * Verlet; 0.65 keeps the temperature of standard DPD right at long time steps.
   */
  readonly lambda?: number;
}

/** Half a kick, a drift, the forces, half a kick (Swope, Andersen, Berens and Wilson 1982). */
export function velocityVerlet({ group = 'all', lambda = 0.5 }: VelocityVerletOptions = {}): IntegratorStage {
  checkNumber('lambda', lambda, 'nonNegative');
  return {
    name: 'velocity Verlet',
    group,
    prepare: ({ timestep, mass }) => {
      const kick = (force: Vector, share: number): Vector => scaled(force, mass.pow(-1).mul(share * timestep));
      const halfKicked = ({ velocity, force }: ParticleState): Vector => plus(velocity, kick(force, 0.5));
      return {
        start: (particle) => ({
          velocity: halfKicked(particle),
          displacement: scaled(halfKicked(particle), timestep),
          prediction: lambda === 0.5 ? undefined : kick(particle.force, lambda - 0.5),
        }),
        finish: (particle) => ({ velocity: halfKicked(particle) }),
      };
    },
  };
}
