/** The stress profile of a run, with defaults that suit a flat membrane. */
import { checkInteger, LamellaError } from '../errors.js';
import { type Point, StressRecorder } from '../library.js';
import { suggesting } from '../script/nearest.js';
import type { Warn } from './config.js';
import type { Model } from './model.js';
import { groupOfTypes } from './stages.js';
import type { SavedRun, Start } from './start.js';

export interface HymdStressOptions {
  /** By default, 100 slabs along z. */
  readonly cells?: Point;
  /** The names of the beads that are kept in the middle of the grid. */
  readonly center?: readonly string[];
  /** Steps between frames: 10, by default. */
  readonly every?: number;
  /** Steps in a block: by default, a twentieth of the run. */
  readonly blockSteps?: number;
}

const BLOCKS = 20;

export interface StressOutput {
  readonly recorder: StressRecorder;
  save(): SavedRun['stress'];
}

export function stressOutput(
  path: string,
  options: HymdStressOptions,
  { config, input }: Model,
  start: Start,
  warn: Warn,
): StressOutput {
  const [{ system }, earlier] = [start.simulation, start.stress];
  const { cells = [1, 1, 100], every = earlier?.every ?? 10 } = options;
  const frames = Math.floor(
    config.steps / BLOCKS / checkInteger('the number of steps between frames of stress', every, 1),
  );
  const { blockSteps = earlier?.every === every ? earlier.blockSteps : every * Math.max(1, frames) } = options;
  const types = options.center?.map((name) => {
    if (input.names.includes(name)) return input.names.indexOf(name) + 1;
    const remedy = suggesting(name, input.names, `The beads are ${input.names.join(', ')}.`);
    throw new LamellaError(`there is no bead "${name}" to centre the stress on`, remedy);
  });
  const center = types && groupOfTypes(system, `beads ${options.center?.join(' ')}`, types);
  const recorder = new StressRecorder(system, path, {
    shape: { kind: 'box', counts: cells },
    every,
    blockSteps,
    center,
    onWarning: warn,
  });
  if (earlier) recorder.restore(earlier.state);
  return { recorder, save: () => ({ every, blockSteps, state: recorder.save() }) };
}
