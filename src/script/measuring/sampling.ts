/** When the averaging fixes sample, and how they combine their blocks. */
import { LamellaError } from '../../errors.js';
import type { Frame, RunSpan } from '../../library.js';
import type { Fix, Identity } from '../fix.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { nextMultiple, outsideMinimisation } from './cadence.js';
import type { FileProgress, ResultFile } from './result-file.js';
import { type State, savingAll } from './state.js';

/** A block is `repeat` samples, `every` steps apart, and ends on a multiple of `frequency`. */
export interface Timing {
  readonly every: number;
  readonly repeat: number;
  readonly frequency: number;
  /** The first block does not end before this step. */
  start?: number;
  /** No sample is taken before this step. */
  readonly earliest?: number;
}

export const TIMING_USAGE = 'NEVERY NREPEAT NFREQ';
export const RESTARTS = 'If the step number is set back, the block under way is dropped and sampling starts again.';

export const eachMultiple = (every: number, earliest = 0): Timing => ({ every, repeat: 1, frequency: every, earliest });

export function readSteps(words: Words): Timing {
  const [every, repeat, frequency] = ['Nevery', 'Nrepeat', 'Nfreq'].map((name) => words.integer(name, 1));
  if (frequency % every === 0 || words.guessed) return { every, repeat, frequency };
  throw new LamellaError(`Nfreq is ${frequency}, and Nevery is ${every}`, 'Make Nfreq a multiple of Nevery.');
}

export function readTiming(words: Words): Timing {
  const timing = readSteps(words);
  const { every, repeat, frequency } = timing;
  if (repeat * every <= frequency || words.guessed) return timing;
  throw new LamellaError(
    `${repeat} samples, ${every} steps apart, do not fit in ${frequency} steps`,
    `Give an Nrepeat of ${frequency / every} or less.`,
  );
}

/** That of the first block that can be seen whole. Only a block of one sample can end on the present step. */
function firstSample({ every, repeat, frequency, start = 0, earliest = 0 }: Timing, from: number): number {
  const step = Math.max(from, earliest);
  const end = nextMultiple(Math.max(step + 1, start), frequency);
  if (repeat === 1 && end - frequency === step) return step;
  const first = end - (repeat - 1) * every;
  return first < step ? first + frequency : first;
}

export interface Sampler {
  readonly timing: Timing;
  /** All that it carries from step to step. */
  readonly state: State;
  /** What, beside the timing and the group, gives the state its meaning. */
  readonly definition: unknown;
  readonly file?: ResultFile;
  sample(frame: Frame, startsBlock: boolean): Promise<void>;
  /** Called after the last sample of a block. */
  finish?(frame: Frame): void | Promise<void>;
}

/** All of a fix but its outputs. */
export function samplingFix({ simulation, log }: Session, { id, group }: Identity, sampler: Sampler): Fix {
  const { timing, state, file } = sampler;
  const schedule = { due: firstSample(timing, simulation.step), taken: 0, seen: simulation.step };
  const definition = [timing, group, sampler.definition];
  const [own, others] = [savingAll(schedule, definition), savingAll(state, definition)];
  let warned = false;

  const nextStep = (step: number, { firstStep }: RunSpan): number => {
    if (step === firstStep) file?.begin();
    if (step <= schedule.due && (step !== firstStep || step >= schedule.seen)) return schedule.due;
    if (schedule.taken > 0 && !warned)
      log.warn(`the step number jumped to ${step}, so the fix "${id}" dropped a block`);
    warned ||= schedule.taken > 0;
    Object.assign(schedule, { due: firstSample(timing, step), taken: 0, seen: step });
    return schedule.due;
  };

  const observe = async (frame: Frame): Promise<void> => {
    await sampler.sample(frame, schedule.taken === 0);
    const taken = (schedule.taken + 1) % timing.repeat;
    const gap = taken > 0 ? timing.every : timing.frequency - (timing.repeat - 1) * timing.every;
    Object.assign(schedule, { due: frame.step + gap, taken, seen: frame.step });
    if (taken === 0) await sampler.finish?.(frame);
  };

  return {
    observer: outsideMinimisation({ nextStep, observe }),
    path: file?.path,
    close: () => file?.close(),
    save: () => ({ schedule: own.save(), state: others.save(), file: file?.progress }),
    restore(saved) {
      const parts = saved as { schedule: State; state: State; file?: FileProgress };
      own.restore(parts.schedule);
      others.restore(parts.state);
      if (parts.state.definition === JSON.stringify(definition)) file?.resume(parts.file);
    },
  };
}

/** How many of the latest blocks a result is the mean of. */
export function readWindow(words: Words): number {
  const kind = words.choice('ave', ['one', 'running', 'window']);
  return kind === 'window' ? words.integer('the size of the window', 1) : kind === 'one' ? 1 : RUNNING;
}

export const RUNNING = 0;
export const WINDOW_USAGE = '[ave one|running|window M]';

/** The blocks in a window, or the total of all so far. */
export type History = { blocks: Float64Array[]; count: number };

/** Adds a block, and returns the total of those that count. `history.count` is their number. */
export function accumulate(
  history: History,
  window: number,
  block: Float64Array,
  combine = (a: number, b: number, _at: number): number => a + b,
): Float64Array {
  const blocks = [...history.blocks, block].slice(-window);
  const total = blocks.reduce((sums, next) => sums.map((sum, at) => combine(sum, next[at], at)));
  history.blocks = window === RUNNING ? [total] : blocks;
  history.count = window === RUNNING ? history.count + 1 : blocks.length;
  return total;
}

export function addTo(sums: Float64Array, values: ArrayLike<number>): void {
  for (let at = 0; at < sums.length; at++) sums[at] += values[at];
}

/** The rows of a table. */
export const rowsOf = (table: Float64Array, columns: number): Float64Array[] =>
  Array.from({ length: table.length / columns }, (_, row) => table.subarray(columns * row, columns * (row + 1)));
