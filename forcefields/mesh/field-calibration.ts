import type { Frame, Observer, RunSpan } from '../../src/engine/contracts.js';
import { rounded } from '../../src/engine/diagnosis.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import type { ParticleFieldOptions } from './particle-field.js';

export interface Calibration {
  /** The value that gives the target pressure, and its standard error. */
  readonly a: number;
  readonly error: number;
  /** The mean pressure of the run, with the present value. */
  readonly pressure: number;
  readonly pressureError: number;
}

const BLOCKS = 10;
/** The start of a run is left to settle. */
const SETTLING = 0.2;

/**
 * Watches a run at constant volume, and finds the `a` at which its pressure would be the target. That parameter adds
 * -a^2 / 2 kappa rho0 to the pressure and moves no particle, so one run is enough.
 */
export class FieldCalibration implements Observer {
  private readonly pressures: number[] = [];
  private measuredIn: { volume: number; pressureUnit: number } | undefined;

  constructor(
    private readonly field: Pick<ParticleFieldOptions, 'kappa' | 'rho0' | 'a'>,
    private readonly target: number,
    private readonly interval = 5,
  ) {
    if (field.kappa === undefined)
      throw new LamellaError('without kappa, a has no effect', 'Give the field a compressibility.');
    checkNumber('the target pressure', target);
    checkInteger('the number of steps between samples', interval, 1);
  }

  nextStep(step: number, { firstStep, lastStep }: RunSpan): number {
    const settled = firstStep + SETTLING * (lastStep - firstStep);
    return this.interval * Math.ceil(Math.max(step, settled) / this.interval);
  }

  async observe(frame: Frame): Promise<void> {
    this.measuredIn ??= { volume: frame.box.volume, pressureUnit: frame.system.units.pressurePerEnergyDensity };
    if (Math.abs(frame.box.volume / this.measuredIn.volume - 1) > 1e-9) {
      throw new LamellaError(
        'the volume changed while a was being calibrated',
        'Calibrate before a barostat is switched on.',
      );
    }
    this.pressures.push((await frame.thermo()).pressure);
  }

  result(): Calibration {
    const { pressures, target, measuredIn } = this;
    const { kappa = 0, rho0, a: present = rho0 } = this.field;
    const size = Math.floor(pressures.length / BLOCKS);
    if (size === 0 || !measuredIn) {
      throw new LamellaError(
        `${pressures.length} pressures are too few to calibrate a`,
        `Run at least ${Math.ceil((BLOCKS * this.interval) / (1 - SETTLING))} steps, and better some thousands.`,
      );
    }
    const mean = (values: readonly number[]): number => values.reduce((x, y) => x + y) / values.length;
    const means = Array.from({ length: BLOCKS }, (_, block) =>
      mean(pressures.slice(-size * (block + 1)).slice(0, size)),
    );
    const pressure = mean(means);
    const pressureError = Math.sqrt(mean(means.map((each) => (each - pressure) ** 2)) / (BLOCKS - 1));
    const slope = (2 * kappa * rho0) / measuredIn.pressureUnit;
    const square = present ** 2 + slope * (pressure - target);
    if (square > 0)
      return {
        a: Math.sqrt(square),
        error: (slope * pressureError) / (2 * Math.sqrt(square)),
        pressure,
        pressureError,
      };
    throw new LamellaError(
      `no a gives the pressure ${target}: even with a = 0 it is only ${rounded(pressure + present ** 2 / slope)}`,
      'Aim for a lower pressure or a higher density, or lower kappa. Check the unit of pressure.',
    );
  }
}
