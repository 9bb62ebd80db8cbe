import { LamellaError } from '../../errors.js';
import * as library from '../../library.js';
import * as Portable from '../../portable/math.js';
import type { FieldSettings } from '../forces/field-style.js';
import { equip, runWith } from '../running.js';
import type { Session } from '../session.js';
import { perAxis } from './building-words.js';
import type { Commands } from './command.js';

function fieldOf({ forceField }: Session): FieldSettings {
  const fields = forceField.choiceOf('pair')?.parts.flatMap(({ field }) => field ?? []) ?? [];
  if (fields.length === 1) return fields[0];
  throw new LamellaError(
    `there are ${fields.length} hpf styles to calibrate`,
    'Put one "pair_style hpf" before this line.',
  );
}

function scaleToDensity({ system }: Session, density: number): void {
  const { box, particles } = system;
  const factor = Portable.pow(particles.count / (density * box.volume), 1 / box.dimension);
  const hi = perAxis((axis) => box.lo[axis] + box.lengths[axis] * (axis < box.dimension ? factor : 1));
  const scaled = box.resized({ lo: box.lo, hi, tilt: perAxis((place) => box.tilt[place] * factor) });
  library.remapParticles(system, box, scaled);
  library.changeBox(system, scaled);
}

export const CALIBRATION_COMMANDS: Commands = {
  calibrate_hpf: {
    usage: 'PRESSURE STEPS [density RHO] [every N]',
    summary:
      'Runs at constant volume, and [sets `a` of hpf](particle-field.md#constant-pressure) so that the mean pressure is this one. ' +
      '`density` first scales the box to that many particles in a unit of volume.',
    read(words) {
      const [pressure, steps] = [words.number('the pressure'), words.integer('the number of steps', 1)];
      const given: { density?: number; every?: number } = {};
      words.keywords({
        density: () => (given.density = words.number('the density', 'positive')),
        every: () => (given.every = words.integer('the interval', 1)),
      });
      return async (session) => {
        const [field, { signal }] = [fieldOf(session), session.options];
        if (given.density) scaleToDensity(session, given.density);
        equip(session);
        const calibration = new library.FieldCalibration({ ...field, rho0: field.rho0 ?? 1 }, pressure, given.every);
        const report = await runWith(
          session,
          (simulation) => {
            simulation.observers = [...simulation.observers, calibration];
            return simulation.run(steps, { signal });
          },
          `calibrate_hpf ${pressure} ${steps} every ${given.every ?? 5}`,
        );
        if (!report || session.halted) return;
        const { a, error, pressure: found, pressureError } = calibration.result();
        session.forceField.edit('pair');
        field.a = a;
        session.log.print(
          `The mean pressure was ${found.toPrecision(6)} +- ${pressureError.toPrecision(2)}. For ${pressure}, hpf now has ` +
            `rho0 ${Number(field.rho0?.toPrecision(8))} a ${Number(a.toPrecision(8))} (+- ${error.toPrecision(2)})`,
        );
      };
    },
  },
};
