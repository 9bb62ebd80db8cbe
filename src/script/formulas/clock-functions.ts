/** Functions of the step: ramps, oscillations, and schedules that give the next step of a sequence. */

import { checkInteger } from '../../errors.js';
import * as Portable from '../../portable/math.js';
import type { Calculation } from './arithmetic.js';

export interface RunClock {
  readonly step: number;
  readonly progress: number;
  /** The time since the step on which ramps start. */
  readonly elapsed: number;
}

/** What LAMMPS gives once a sequence has ended. */
const NEVER = 2 ** 63;
const MAX_LOGARITHMIC_STEPS = 1_000_000;

const whole = (what: string, value: number, least: number, most?: number): number =>
  checkInteger(what, Math.trunc(value), least, most);

/** The first of start, start + stride, ... that lies beyond `step`. */
const nextAfter = (step: number, start: number, stride: number): number =>
  step < start ? start : start + stride * (Math.floor((step - start) / stride) + 1);

/** The last of first, first x factor, ... that `step` has reached. */
function decadeOf(step: number, first: number, factor: number): number {
  let decade = first;
  while (decade * factor <= step) decade *= factor;
  return decade;
}

const phase = (elapsed: number, period: number): number => elapsed * ((2 * Math.PI) / period);

const CHANGES: Readonly<Record<string, (clock: RunClock) => Calculation>> = {
  ramp: (clock) => (from, to) => from + clock.progress * (to - from),
  vdisplace: (clock) => (from, speed) => from + speed * clock.elapsed,
  swiggle: (clock) => (from, size, period) => from + size * Portable.sin(phase(clock.elapsed, period)),
  cwiggle: (clock) => (from, size, period) => from + size * (1 - Portable.cos(phase(clock.elapsed, period))),
};

const SCHEDULES: Readonly<Record<string, (clock: RunClock) => Calculation>> = {
  stagger: (clock) => (x, y) => {
    const period = whole('the period of stagger', x, 2);
    const offset = whole('the offset of stagger', y, 1, period - 1);
    return Math.min(nextAfter(clock.step, 0, period), nextAfter(clock.step, offset, period));
  },
  logfreq: (clock) => (x, y, z) => {
    const [first, factor] = [whole('the first step of logfreq', x, 1), whole('the factor of logfreq', z, 2)];
    const count = whole('the count of logfreq', y, 1, factor - 1);
    const decade = decadeOf(clock.step, first, factor);
    const next = nextAfter(clock.step, decade, decade);
    return next <= count * decade ? next : decade * factor;
  },
  logfreq2: (clock) => (x, y, z) => {
    const [first, factor] = [whole('the first step of logfreq2', x, 1), whole('the factor of logfreq2', z, 2)];
    const decade = decadeOf(clock.step, first, factor);
    return Math.ceil(nextAfter(clock.step, decade, (decade * (factor - 1)) / whole('the count of logfreq2', y, 1)));
  },
  logfreq3: (clock) => (x, y, z) => {
    const first = whole('the first step of logfreq3', x, 1);
    const count = whole('the count of logfreq3', y, 2, MAX_LOGARITHMIC_STEPS);
    const last = whole('the last step of logfreq3', z, first + count - 1);
    const factor = Portable.pow(last / first, 1 / (count - 1));
    for (let [place, exact] = [0, first]; place < count - 1; place++, exact *= factor) {
      const next = Math.max(Math.ceil(exact), first + place);
      if (next > clock.step) return next;
    }
    return clock.step < last ? last : NEVER;
  },
  stride: (clock) => (x, y, z) => {
    const first = whole('the first step of stride', x, 0);
    const next = nextAfter(clock.step, first, whole('the stride', z, 1));
    return next <= whole('the last step of stride', y, first) ? next : NEVER;
  },
  stride2: (clock) => (x, y, z, a, b, c) => {
    const first = whole('the first step of stride2', x, 0);
    const last = whole('the last step of stride2', y, first);
    const innerFirst = whole('the first inner step of stride2', a, first, last);
    const innerLast = whole('the last inner step of stride2', b, innerFirst, last);
    const inner = nextAfter(clock.step, innerFirst, whole('the inner stride', c, 1));
    const outer = (step: number): number => nextAfter(step, first, whole('the stride', z, 1));
    if (clock.step >= last) return NEVER;
    if (clock.step < innerFirst) return Math.min(outer(clock.step), inner);
    return inner <= innerLast ? inner : outer(Math.max(clock.step, innerLast));
  },
};

export const CLOCK_FUNCTIONS = { ...CHANGES, ...SCHEDULES };

export const isSchedule = (name: string): boolean => Object.hasOwn(SCHEDULES, name);
