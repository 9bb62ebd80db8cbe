/** What all barostats share: which lengths follow which pressures. */

import type { StageContext } from '../../src/engine/operations.js';
import { checkNumber, LamellaError } from '../../src/errors.js';
import { AXES, AXIS_NAMES, type Axis, triple } from '../../src/kernel/vector.js';
import * as Portable from '../../src/portable/math.js';
import type { Box, Point } from '../../src/system/box.js';
import type { Heat } from '../thermal-motion.js';

export interface AxisPressure {
  /** Fixed, or going evenly from one value to another over a run. */
  readonly pressure: number | readonly [start: number, stop: number];
  /** The time over which the length responds. */
  readonly damping: number;
}

export interface PressureTargets<T = AxisPressure> {
  /** A length without a target stays as it is. */
  readonly x?: T;
  readonly y?: T;
  readonly z?: T;
  /** Lengths that keep their ratio, and follow the mean of their pressures. */
  readonly couple?: 'none' | 'xy' | 'yz' | 'xz' | 'xyz';
  /** The point that stays in place. By default, the middle of the box. */
  readonly fixedPoint?: Point;
}

export interface BarostatOptions extends PressureTargets {
  /** The group that is carried along with the box. All, by default. */
  readonly carried?: string;
}

/** @internal */
export class Coupling<T extends Pick<AxisPressure, 'pressure'> = AxisPressure> {
  readonly axes: Axis[];
  /** The axes, in sets that move as one. */
  readonly sets: Axis[][];

  constructor(
    private readonly targets: PressureTargets<T>,
    box: Box,
  ) {
    const { couple = 'none' } = targets;
    this.axes = box.axes.filter((axis) => targets[AXIS_NAMES[axis]]);
    if (this.axes.length === 0) throw new LamellaError('no length of the box has a target pressure', 'Give one.');
    const coupled = box.axes.filter((axis) => couple !== 'none' && couple.includes(AXIS_NAMES[axis]));
    if (
      new Set(coupled.map((axis) => JSON.stringify(targets[AXIS_NAMES[axis]]))).size > 1 ||
      coupled.some((axis) => !this.axes.includes(axis))
    ) {
      throw new LamellaError(
        `the coupled lengths ${couple} do not have the same targets`,
        'Give each of them the same.',
      );
    }
    this.sets = [coupled, ...this.axes.filter((axis) => !coupled.includes(axis)).map((axis) => [axis])].filter(
      (set) => set.length > 0,
    );
    for (const axis of this.axes) {
      for (const pressure of [this.along(axis).pressure].flat()) checkNumber('the pressure', pressure);
      if (box.isPeriodic(axis)) continue;
      throw new LamellaError(
        `the box is not periodic along ${AXIS_NAMES[axis]}, so its length there cannot set the pressure`,
        'Give targets for the periodic axes only.',
      );
    }
  }

  along(axis: Axis): T {
    return this.targets[AXIS_NAMES[axis]] as T;
  }

  get names(): string[] {
    return this.axes.map((axis) => AXIS_NAMES[axis]);
  }

  target(axis: Axis, progress: number): number {
    const [start, stop = start] = [this.along(axis).pressure].flat();
    return start + progress * (stop - start);
  }

  meanTarget(progress: number): number {
    return this.axes.reduce<number>((total, axis) => total + this.target(axis, progress), 0) / this.axes.length;
  }

  /** The pressure that each length follows. */
  followed(pressures: Point): Point {
    const meanOver = (set: readonly Axis[]): number =>
      set.reduce<number>((total, axis) => total + pressures[axis], 0) / set.length;
    return triple((axis) => meanOver(this.sets.find((set) => set.includes(axis)) ?? [axis]));
  }

  /** A tilt keeps its ratio to the length of the edge that leans. */
  scaled(box: Box, factors: Point): Box {
    const fixed = this.targets.fixedPoint ?? triple((axis) => (box.lo[axis] + box.hi[axis]) / 2);
    const [lo, hi] = [box.lo, box.hi].map((ends) =>
      triple((axis) => (factors[axis] === 1 ? ends[axis] : fixed[axis] + (ends[axis] - fixed[axis]) * factors[axis])),
    );
    const tilt = box.triclinic ? triple((place) => box.tilt[place] * factors[place === 0 ? 1 : 2]) : undefined;
    return box.resized({ lo, hi, tilt });
  }
}

/** @internal */
export function checkDamping({ x, y, z }: PressureTargets): void {
  for (const axis of [x, y, z]) if (axis) checkNumber('the damping time of the pressure', axis.damping, 'positive');
}

/** @internal The normal pressures as they are printed: the motion, and the virial of the last forces. */
export function normalPressures({ virial, box, system }: StageContext, { byAxis }: Heat): Point {
  const [parts, perVolume] = [virial(), system.units.pressurePerEnergyDensity / box.current.volume];
  return triple((axis) => (byAxis[axis] + parts[axis]) * perVolume);
}

/** A step that changes a length by more than this factor has gone wrong. */
const LARGEST_STRETCH = 1.5;

/** @internal */
export function checkStretch(factors: Point, name: string, step: number): Point {
  const wild = AXES.find((axis) => !(Math.abs(Portable.log(factors[axis])) < Portable.log(LARGEST_STRETCH)));
  if (wild === undefined) return factors;
  throw new LamellaError(
    `the ${name} would scale the box along ${AXIS_NAMES[wild]} by ${factors[wild].toPrecision(3)} on step ${step}`,
    'The pressure is far from its target, perhaps from an overlap. Relax the state first, or damp the barostat more.',
  );
}
