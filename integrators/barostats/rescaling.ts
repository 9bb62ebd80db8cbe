/** Barostats of the first order: the box moves with the pressure, and has no momentum. Use them beside an integrator. */

import type { IntegratorStage } from '../../src/engine/contracts.js';
import { type Control, Controls, checkControl } from '../../src/engine/controls.js';
import { checkSeed } from '../../src/engine/step-values.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Thermometer } from '../../src/system/thermometer.js';
import { everyNth } from '../schedule.js';
import { ThermalMotion } from '../thermal-motion.js';
import { type BarostatOptions, Coupling, checkDamping, checkStretch, normalPressures } from './coupling.js';

export interface RescalingBarostatOptions extends BarostatOptions {
  /** An estimate of the bulk modulus. With the damping time it sets only how fast the box responds. */
  readonly modulus: number;
  /** Gives the kinetic part of the pressure. */
  readonly thermometer?: Thermometer;
  /** The box moves once in this many steps, and the steps between need no virial. */
  readonly every?: number;
}

export interface CellRescalingOptions extends RescalingBarostatOptions {
  /** That of the thermostat beside it. */
  readonly temperature: Control;
  readonly seed: number;
  /** The tension of all the surfaces normal to z, as pressure x length. The lateral target is lowered by tension / Lz. */
  readonly tension?: number;
}

/** The pressure relaxes to its target (Berendsen and others 1984). The volume's fluctuations are too small. */
export function berendsenBarostat(options: RescalingBarostatOptions): IntegratorStage {
  const { modulus, carried = 'all', thermometer = { group: 'all' }, every = 1 } = options;
  const name = 'Berendsen barostat';
  checkNumber('the modulus', modulus, 'positive');
  checkInteger('the interval', every, 1);
  checkDamping(options);
  return {
    name,
    group: carried,
    sampling: { barostat: true, remedy: 'Use "fix npt" or "fix press/rescale", or hold the volume.' },
    prepare: (context) => {
      const { box, clock, timestep } = context;
      const [coupling, move] = [new Coupling(options, box.current), box.lateMover(carried)];
      box.claim(coupling.names, name);
      const end = new ThermalMotion(context, thermometer).measure((heat) => {
        const pressures = coupling.followed(normalPressures(context, heat));
        const factors = triple((axis) => {
          if (!coupling.axes.includes(axis)) return 1;
          const shortfall = coupling.target(axis, clock.progress) - pressures[axis];
          return Portable.cbrt(1 - (((every * timestep) / coupling.along(axis).damping) * shortfall) / modulus);
        });
        move(coupling.scaled(box.current, checkStretch(factors, name, clock.step)));
      });
      return { end: everyNth(context, every, end), measures: () => clock.step % every === 0 };
    },
  };
}

/**
 * Stochastic cell rescaling (Bernetti and Bussi 2020). Each set of n coupled lengths, in d dimensions, follows
 * d ln(product) = -D (P0 - P) + sqrt(2 kT D / V) R, with D = n dt / (d damping modulus). Velocities scale inversely.
 * It samples the isobaric ensemble beside any canonical thermostat, that of DPD included.
 */
export function cellRescaling(options: CellRescalingOptions): IntegratorStage {
  const { modulus, carried = 'all', thermometer = { group: 'all' }, tension = 0, every = 1 } = options;
  const name = 'cell rescaling barostat';
  checkNumber('the modulus', modulus, 'positive');
  checkNumber('the tension', tension);
  checkInteger('the interval', every, 1);
  checkControl('the temperature', options.temperature, 'nonNegative');
  checkSeed(options.seed);
  checkDamping(options);
  if (tension !== 0 && (options.couple === 'xyz' || options.couple?.includes('z') || !(options.x || options.y))) {
    throw new LamellaError(
      'a tension needs an area that is free of the height',
      'Give x and y targets, coupled as xy.',
    );
  }
  return {
    name,
    group: carried,
    sampling: { barostat: true },
    prepare: (context) => {
      const { box, clock, timestep, system } = context;
      const { boltzmann, pressurePerEnergyDensity } = system.units;
      if (tension !== 0 && box.current.dimension === 2) {
        throw new LamellaError('a tension needs three dimensions', 'Give x and y different pressures.');
      }
      const [coupling, move, draws] = [
        new Coupling(options, box.current),
        box.mover(carried),
        context.draws(options.seed),
      ];
      box.claim(coupling.names, name);
      const [controls, motion] = [new Controls(context), new ThermalMotion(context, thermometer)];
      const temperature = controls.number('the temperature', options.temperature, 'nonNegative');
      const [scale, setFactors] = motion.scaling();
      const measure = motion.measure((heat) => {
        const { volume, lengths, dimension } = box.current;
        const [pressures, random] = [coupling.followed(normalPressures(context, heat)), draws()];
        const thermalPressure = (boltzmann * temperature() * pressurePerEnergyDensity) / volume;
        const factors = triple(() => 1);
        for (const set of coupling.sets) {
          const [first] = set;
          const mobility = (set.length * every * timestep) / (dimension * coupling.along(first).damping * modulus);
          const target = coupling.target(first, clock.progress) - (first < 2 ? tension / lengths[2] : 0);
          const strain =
            mobility * (pressures[first] - target) + Math.sqrt(2 * thermalPressure * mobility) * random.gaussian();
          for (const axis of set) factors[axis] = Portable.exp(strain / set.length);
        }
        move(coupling.scaled(box.current, checkStretch(factors, name, clock.step)));
        setFactors(triple((axis) => 1 / factors[axis]));
      });
      const operations = [...controls.refresh, ...measure, scale];
      return {
        // At the start of a step, the pressure is the one that was printed at the end of the last.
        beforeStart: every === 1 ? operations : [{ when: () => (clock.step - 1) % every === 0, operations }],
        measures: () => clock.step % every === 0,
      };
    },
  };
}
