/** Stages that hold a group as a whole at rest or in place. */

import type { IntegratorStage } from '../src/engine/contracts.js';
import type { Operation, StageContext } from '../src/engine/operations.js';
import { checkInteger } from '../src/errors.js';
import { scaled, type Triple, triple } from '../src/kernel/vector.js';
import * as Portable from '../src/portable/math.js';
import type { Box } from '../src/system/box.js';
import { RigidMotion } from '../src/system/rigid-motion.js';
import { everyNth } from './schedule.js';
import { ThermalMotion } from './thermal-motion.js';

export interface MomentumOptions {
  readonly group?: string;
  readonly every?: number;
  /** The axes along which the centre of mass is stopped. All, by default. */
  readonly linear?: Triple<boolean>;
  readonly angular?: boolean;
  /** Whether the kinetic energy is then scaled back to what it was. */
  readonly keepEnergy?: boolean;
}

function stopDrift(context: StageContext, axes: Triple<boolean>): Operation[] {
  const [{ mass }, drift] = [context, triple(context.register)];
  return [
    {
      sum: ({ velocity }) => [...scaled(velocity, mass), mass],
      use(totals) {
        for (const [axis, register] of drift.entries()) register.set(axes[axis] ? totals[axis] / (totals[3] || 1) : 0);
      },
    },
    { update: ({ velocity }) => ({ velocity: triple((axis) => velocity[axis].sub(drift[axis].value)) }) },
  ];
}

function stopSpin({ snapshot, setVelocities, system }: StageContext, group: string): Operation {
  const act = (): void => {
    const state = snapshot();
    new RigidMotion(system, state, system.groups.indices(group)).removeSpinFrom(state.velocities);
    setVelocities(state.velocities);
  };
  return { act, reads: { particles: true } };
}

/** Takes away the linear or angular momentum of a group, at the end of a step. */
export function holdMomentum(options: MomentumOptions = {}): IntegratorStage {
  const { group = 'all', every = 1, linear = [true, true, true], angular = false } = options;
  checkInteger('the interval', every, 1);
  return {
    name: 'momentum removal',
    group,
    prepare: (context) => {
      const stop = [
        ...(linear.includes(true) ? stopDrift(context, linear) : []),
        ...(angular ? [stopSpin(context, group)] : []),
      ];
      if (!options.keepEnergy) return { end: everyNth(context, every, stop) };
      const motion = new ThermalMotion(context, { group });
      const [scale, setFactors] = motion.scaling();
      let before = 0;
      const remember = motion.measure(({ twiceKinetic }) => (before = twiceKinetic));
      const compare = motion.measure(({ twiceKinetic }) =>
        setFactors(triple(() => (twiceKinetic > 0 ? Math.sqrt(before / twiceKinetic) : 1))),
      );
      return { end: everyNth(context, every, [...remember, ...stop, ...compare, scale]) };
    },
  };
}

export interface RecentreOptions {
  readonly group?: string;
  /** Where its centre of mass is held, in a box. Along an axis without a number it is left alone. */
  target(box: Box): Triple<number | undefined>;
  /** The group that is shifted to put it there. By default, the same. */
  readonly shifted?: string;
}

/** Shifts particles after each move, and leaves their velocities as they are. */
export function recentre({ group = 'all', target, shifted = group }: RecentreOptions): IntegratorStage {
  const report = { scalar: 0, vector: [0, 0, 0] };
  return {
    name: 'recentring',
    group,
    report,
    prepare: (context) => {
      const [offset, shift] = [context.offset('unwrapped'), triple(context.register)];
      context.system.groups.filledBit(group);
      let goal = target(context.box.current);
      const aim = (): void => {
        goal = target(context.box.current);
        offset.setOrigin(triple((axis) => goal[axis] ?? 0));
      };
      const use = (totals: number[]): void => {
        report.vector = triple((axis) => (goal[axis] === undefined ? 0 : -totals[axis] / totals[3]));
        report.scalar = Portable.hypot(...report.vector);
        for (const [axis, register] of shift.entries()) register.set(report.vector[axis]);
      };
      return {
        afterMove: [
          { act: aim },
          { sum: () => [...scaled(offset.value, context.mass), context.mass], use },
          { group: shifted, update: () => ({ shift: triple((axis) => shift[axis].value) }) },
        ],
      };
    },
  };
}
