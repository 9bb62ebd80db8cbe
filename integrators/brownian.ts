import type { IntegratorStage } from '../src/engine/contracts.js';
import { checkSeed } from '../src/engine/step-values.js';
import { checkNumber, LamellaError } from '../src/errors.js';
import { plus, scaled } from '../src/kernel/vector.js';
import { GAUSSIAN, UNIFORM } from '../src/system/noise.js';

export interface BrownianOptions {
  readonly group?: string;
  /** At zero there is no noise. */
  readonly temperature: number;
  /** The force for each unit of speed, in mass / time. The diffusion coefficient is kT over this. */
  readonly friction: number;
  readonly seed: number;
  readonly noise?: 'uniform' | 'gaussian';
}

function refuseSubsteps(): never {
  throw new LamellaError('Brownian dynamics needs undivided steps', 'Use "run_style verlet", or no substeps.');
}

/**
 * Overdamped motion: dx = F dt / friction + sqrt(2 kT dt / friction) noise (Ermak and McCammon 1978, without
 * hydrodynamics). The velocity is the last move over the time step. It takes the place of an integrator.
 */
export function brownian({ group = 'all', temperature, friction, seed, noise }: BrownianOptions): IntegratorStage {
  checkNumber('the temperature', temperature, 'nonNegative');
  checkNumber('the friction', friction, 'positive');
  checkSeed(seed);
  return {
    name: 'Brownian dynamics',
    sampling: { thermostat: true },
    group,
    prepare: (context) => {
      const { timestep, system } = context;
      const mobility = 1 / (friction * system.units.energyPerMassSpeedSquared);
      const jitter = scaled(
        context.noise(seed, noise === 'gaussian' ? GAUSSIAN : UNIFORM),
        Math.sqrt((2 * system.units.boltzmann * temperature * mobility) / timestep),
      );
      return {
        start: [{ update: ({ force }) => ({ velocity: plus(scaled(force, mobility), jitter) }) }],
        drift: ({ velocity }, time) => ({ displacement: scaled(velocity, time) }),
        innerForce: [{ act: refuseSubsteps }],
      };
    },
  };
}
