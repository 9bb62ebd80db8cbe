import type { IntegratorStage } from '../../src/engine/contracts.js';
import { checkSeed, checkTemperature, type Temperature, thermalAmplitude } from '../../src/engine/step-values.js';
import { checkNumber } from '../../src/errors.js';
import { sqrt } from '../../src/kernel/expr.js';
import { minus, plus, scaled } from '../../src/kernel/vector.js';
import { UNIFORM } from '../../src/system/noise.js';

export interface LangevinOptions {
  readonly temperature: Temperature;
  /** The time in which friction alone takes a velocity to 1/e of itself. */
  readonly damping: number;
  readonly seed: number;
  readonly group?: string;
}

/**
 * Adds -(m / damping) v and a random force that balances it (Schneider and Stoll 1978). Uniform noise serves as well
 * as Gaussian (Dunweg and Paul 1991). It does not move the particles: use it beside an integrator.
 */
export function langevin({ temperature, damping, seed, group = 'all' }: LangevinOptions): IntegratorStage {
  const ramp = checkTemperature(temperature);
  checkNumber('the damping time', damping, 'positive');
  checkSeed(seed);
  return {
    name: 'Langevin thermostat',
    group,
    prepare: (context) => {
      const friction = context.mass.div(damping);
      const random = scaled(context.noise(seed, UNIFORM), thermalAmplitude(context, ramp).mul(sqrt(friction)));
      return { addForce: ({ velocity, force }) => ({ force: plus(force, minus(random, scaled(velocity, friction))) }) };
    },
  };
}
