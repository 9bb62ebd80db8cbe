/** Umbrella sampling (Torrie and Valleau 1977): a restraint that visits its windows in turn, and keeps what it sees. */
import type { Saved } from '../../src/engine/saved.js';
import { checkInteger, checkNumber, LamellaError } from '../../src/errors.js';
import { type Restraint, Spring } from './restraint.js';
import type { CollectiveVariable } from './variable.js';

export interface UmbrellaWindow {
  readonly centre: number;
  readonly stiffness: number;
}

export interface SampledWindow extends UmbrellaWindow {
  /** Of the variable, at even intervals and in order of time. */
  readonly values: Float64Array;
}

export interface UmbrellaSchedule {
  readonly windows: readonly UmbrellaWindow[];
  /** In each window, before it is sampled. The restraint glides there during the first half of them. */
  readonly settle: number;
  /** That are sampled in each window. */
  readonly steps: number;
  /** Steps between samples: 10 by default. */
  readonly every?: number;
}

export interface UmbrellaOptions extends UmbrellaSchedule {
  readonly variable: CollectiveVariable;
}

export interface Umbrella extends Restraint {
  /** Until the last window is done. After that the restraint stays there, and takes no more samples. */
  readonly stepsLeft: number;
  /** The windows that have samples so far. */
  sampled(): SampledWindow[];
}

export const MOST_WINDOWS = 500;
export const MOST_SAMPLES = 10_000_000;

type SavedUmbrella = { definition: string; taken: number; start: number; values: Float64Array; spring: Saved };

function checkSchedule({ windows, settle, steps, every }: Required<UmbrellaSchedule>): void {
  checkInteger('the number of windows', windows.length, 1, MOST_WINDOWS);
  for (const { centre, stiffness } of windows) {
    checkNumber('the centre of a window', centre);
    checkNumber('the stiffness of a window', stiffness, 'nonNegative');
  }
  checkInteger('the number of steps to settle', settle, 0);
  checkInteger('the number of steps in a window', steps, 1);
  checkInteger('the interval between samples', every, 1, steps);
  const samples = windows.length * Math.floor(steps / every);
  if (samples <= MOST_SAMPLES) return;
  throw new LamellaError(
    `the windows would take ${samples} samples`,
    `Sample less often: the limit is ${MOST_SAMPLES}.`,
  );
}

export function umbrella({ variable, settle, steps, every = 10, ...given }: UmbrellaOptions): Umbrella {
  const windows = given.windows.map(({ centre, stiffness }) => ({ centre, stiffness }));
  checkSchedule({ windows, settle, steps, every });
  const definition = JSON.stringify([variable.name, windows, settle, steps, every]);
  const [period, perWindow] = [settle + steps, Math.floor(steps / every)];
  const [spring, values] = [new Spring(), new Float64Array(windows.length * perWindow)];
  /** The steps taken, the samples among them, and the value that the first glide starts from. */
  const state = { taken: 0, samples: 0, start: 0 };

  const follow = (value: number, isStep: boolean): void => {
    if (isStep) state.taken++;
    if (state.taken === 0) state.start = value;
    const place = Math.min(windows.length - 1, Math.max(0, Math.floor((state.taken - 1) / period)));
    const since = state.taken - place * period;
    const { centre, stiffness } = windows[place];
    const behind = settle > 0 ? Math.max(0, 1 - (2 * since) / settle) : 0;
    const lastCentre = place > 0 ? windows[place - 1].centre : state.start;
    const lastStiffness = windows[Math.max(0, place - 1)].stiffness;
    spring.move(
      value,
      centre + behind * (lastCentre - centre),
      stiffness + behind * (lastStiffness - stiffness),
      isStep,
    );
    if (isStep && since > settle && since <= period && (since - settle) % every === 0) values[state.samples++] = value;
  };

  return {
    name: 'umbrella',
    group: 'all',
    shapesLandscape: true,
    reading: spring,
    get stepsLeft() {
      return Math.max(0, windows.length * period - state.taken);
    },
    sampled: () =>
      windows.slice(0, Math.ceil(state.samples / perWindow)).map((window, place) => ({
        ...window,
        values: values.subarray(place * perWindow, Math.min(state.samples, (place + 1) * perWindow)),
      })),
    prepare: (context) => spring.plan(variable, context, follow),
    save: () => ({ ...state, definition, values: values.slice(0, state.samples), spring: spring.save() }),
    restore(saved) {
      const earlier = saved as SavedUmbrella;
      if (earlier.definition !== definition) {
        throw new LamellaError(
          'the umbrella has another variable, other windows or other numbers of steps than it had in the checkpoint',
          'To carry on, define it as it was. To start anew, give the fix another id and another file.',
        );
      }
      Object.assign(state, { taken: earlier.taken, start: earlier.start, samples: earlier.values.length });
      values.set(earlier.values);
      spring.restore(earlier.spring);
    },
  };
}
