/** Thermostats that scale all velocities by one factor at the end of a step. Use them beside an integrator. */

import type { IntegratorStage } from '../../src/engine/contracts.js';
import { type Control, Controls, checkControl } from '../../src/engine/controls.js';
import type { StageContext } from '../../src/engine/operations.js';
import { checkSeed } from '../../src/engine/step-values.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import * as Portable from '../../src/portable/math.js';
import { everyNth } from '../schedule.js';
import { ComovingMotion, checkWarm, type Heat, ThermalMotion, type ThermostatOptions } from '../thermal-motion.js';

export interface RescalingOptions extends ThermostatOptions {
  readonly temperature: Control;
}

/** Gives the factor on the velocities. */
type Rule = (heat: Heat, target: number) => number;

function rescaling(
  name: string,
  { temperature, group = 'all', thermometer = { group }, comoving }: RescalingOptions & Pick<CsvrOptions, 'comoving'>,
  every: number,
  ruleFor: (context: StageContext) => Rule,
): IntegratorStage {
  checkControl('the temperature', temperature, 'nonNegative');
  const report = { scalar: 0 };
  return {
    name,
    group,
    report,
    sampling: { thermostat: true, remedy: 'Use "fix nvt", "fix langevin" or "fix temp/csvr".' },
    save: () => report.scalar,
    restore: (saved) => (report.scalar = Number(saved)),
    prepare: (context) => {
      const [controls, motion, rule] = [
        new Controls(context),
        comoving ? new ComovingMotion(context) : new ThermalMotion(context, thermometer),
        ruleFor(context),
      ];
      const target = controls.number('the temperature', temperature, 'nonNegative');
      const [scale, setFactors] = motion.scaling();
      const measure = motion.measure((heat) => {
        checkWarm(heat, name, context.clock.step);
        const factor = heat.freedoms < 1 ? 1 : rule(heat, target());
        report.scalar += ((1 - factor ** 2) * heat.twiceKinetic) / 2;
        setFactors([factor, factor, factor]);
      });
      return { end: everyNth(context, every, [...controls.refresh, ...measure, scale]), coupling: () => report.scalar };
    },
  };
}

/** Every so often, takes the temperature a `fraction` of the way to its target, if it is more than `window` off. */
export function rescaleThermostat(
  options: RescalingOptions & { readonly every?: number; readonly window?: number; readonly fraction?: number },
): IntegratorStage {
  const { every = 1, window = 0, fraction = 1 } = options;
  checkNumber('the window', window, 'nonNegative');
  checkNumber('the fraction', fraction, 'nonNegative');
  const rule: Rule = ({ temperature }, target) =>
    Math.abs(temperature - target) > window ? Math.sqrt(1 + fraction * (target / temperature - 1)) : 1;
  return rescaling('rescaling thermostat', options, checkInteger('the interval', every, 1), () => rule);
}

/** The temperature relaxes to its target (Berendsen and others 1984). Its fluctuations are not canonical. */
export function berendsenThermostat(options: RescalingOptions & { readonly damping: number }): IntegratorStage {
  const damping = checkNumber('the damping time', options.damping, 'positive');
  return rescaling('Berendsen thermostat', options, 1, ({ timestep }) => ({ temperature }, target) => {
    return Math.sqrt(1 + (timestep / damping) * (target / temperature - 1));
  });
}

export interface CsvrOptions extends RescalingOptions {
  readonly damping: number;
  readonly seed: number;
  /** It acts once in this many steps, and so much the harder. */
  readonly every?: number;
  /** Scales the group's motion about its own centre of mass, and so keeps its momentum. It takes no thermometer. */
  readonly comoving?: boolean;
}

/**
 * @internal The factor on the velocities. `kept` is exp(-time / damping), `ratio` is the target over the temperature,
 * and `chiSquared` has one degree of freedom less than the motion.
 */
export function csvrFactor(
  kept: number,
  ratio: number,
  freedoms: number,
  gaussian: number,
  chiSquared: number,
): number {
  const share = ((1 - kept) * ratio) / freedoms;
  return Math.sqrt((Math.sqrt(kept) + Math.sqrt(share) * gaussian) ** 2 + share * chiSquared);
}

/** Canonical sampling through velocity rescaling (Bussi, Donadio and Parrinello 2007). Each group may have its own. */
export function csvrThermostat(options: CsvrOptions): IntegratorStage {
  const [damping, seed] = [checkNumber('the damping time', options.damping, 'positive'), checkSeed(options.seed)];
  const every = checkInteger('the interval', options.every ?? 1, 1);
  if (options.comoving && options.thermometer) {
    throw new LamellaError('a comoving thermostat has a thermometer too', 'Give it one of the two.');
  }
  const stage = rescaling('CSVR thermostat', options, every, (context) => {
    const [kept, draws] = [Portable.exp((-every * context.timestep) / damping), context.draws(seed)];
    return ({ temperature, freedoms }, target) => {
      const random = draws();
      return csvrFactor(kept, target / temperature, freedoms, random.gaussian(), random.chiSquared(freedoms - 1));
    };
  });
  return { ...stage, sampling: { thermostat: true } };
}
