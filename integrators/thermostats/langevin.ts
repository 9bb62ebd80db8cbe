import type { IntegratorStage } from '../../src/engine/contracts.js';
import { Controls, checkControl, type ParticleControl } from '../../src/engine/controls.js';
import type { Operation } from '../../src/engine/operations.js';
import { checkSeed } from '../../src/engine/step-values.js';
import { checkNumber } from '../../src/errors.js';
import { constant, sqrt } from '../../src/kernel/expr.js';
import { dot, minus, plus, scaled, triple, type Vector } from '../../src/kernel/vector.js';
import { UNIFORM } from '../../src/system/noise.js';
import { ThermalMotion, type ThermostatOptions } from '../thermal-motion.js';

export interface LangevinOptions extends ThermostatOptions {
  readonly temperature: ParticleControl;
  /** The time in which friction alone takes a velocity to 1/e of itself. */
  readonly damping: number;
  readonly seed: number;
  /** Factors on the damping time, by type. */
  readonly dampingFactors?: Readonly<Record<number, number>>;
  /** Whether the random forces of a step are made to add up to zero. */
  readonly zeroTotal?: boolean;
  /** Whether to count the energy that it takes up. */
  readonly tally?: boolean;
}

/**
 * Adds -(m / damping) v and a random force that balances it (Schneider and Stoll 1978). Uniform noise serves as well
 * as Gaussian (Dunweg and Paul 1991). It does not move the particles: use it beside an integrator.
 */
export function langevin(options: LangevinOptions): IntegratorStage {
  const { temperature, damping, seed, group = 'all', thermometer = { group }, dampingFactors = {} } = options;
  checkControl('the temperature', temperature, 'nonNegative');
  for (const factor of [1, ...Object.values(dampingFactors)])
    checkNumber('the damping time', factor * damping, 'positive');
  checkSeed(seed);
  const report = { scalar: 0 };
  return {
    name: 'Langevin thermostat',
    sampling: { thermostat: true },
    group,
    report,
    save: () => report.scalar,
    restore: (saved) => (report.scalar = Number(saved)),
    prepare: (context) => {
      const { system, timestep, mass } = context;
      const [controls, motion] = [new Controls(context), new ThermalMotion(context, thermometer)];
      const friction = mass.div(
        context.byType(system.masses.map((_, row) => damping * (dampingFactors[row + 1] ?? 1))),
      );
      const kT = controls.formula('the temperature', temperature, 'nonNegative').mul(system.units.boltzmann);
      const noise = scaled(context.noise(seed, UNIFORM), sqrt(kT.mul(2 / timestep)).mul(sqrt(friction)));
      const drawn: Vector = triple((axis) => (motion.counts(axis) ? noise[axis] : constant(0)));

      const mean = options.zeroTotal ? triple(context.register) : undefined;
      const findMean: Operation = {
        sum: () => [...drawn, constant(1)],
        use(totals) {
          for (const [axis, register] of mean?.entries() ?? []) register.set(totals[axis] / (totals[3] || 1));
        },
      };
      const random = mean ? triple((axis) => drawn[axis].sub(mean[axis].value)) : drawn;

      const applied = options.tally ? context.scratch() : undefined;
      const apply: Operation = {
        update: ({ velocity, force }) => {
          const own = minus(random, scaled(motion.of(velocity), friction));
          return { force: plus(force, own), write: applied && [applied, own] };
        },
      };
      return {
        addForce: [...controls.refresh, ...motion.refresh, ...(mean ? [findMean] : []), apply],
        end: applied && [
          {
            sum: ({ velocity }) => [dot(applied.value, velocity)],
            use: ([power]) => (report.scalar -= power * timestep),
          },
        ],
        coupling: () => report.scalar,
      };
    },
  };
}
