import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import {
  type GridShape,
  type KernelName,
  type SmoothingOptions,
  type StressGridOptions,
  StressRecorder,
} from '../../library.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import { outsideMinimisation } from '../measuring/cadence.js';
import type { Words } from '../words.js';
import type { Action } from './command.js';
import { perAxis } from './geometry.js';

const RECORDERS = new WeakMap<Fix, StressRecorder>();

function readShape(words: Words): GridShape {
  const readShells = (): { shells: number; radius: number } => ({
    shells: words.integer('the number of shells', 1),
    radius: words.number('the radius', 'positive'),
  });
  if (words.take('sphere')) return { kind: 'sphere', ...readShells() };
  if (words.take('cylinder'))
    return { kind: 'cylinder', axis: words.choice('the axis', ['x', 'y', 'z']), ...readShells() };
  return { kind: 'box', counts: perAxis((_, name) => words.integer(`the number of cells along ${name}`, 1)) };
}

function readKernel(words: Words): SmoothingOptions {
  const readName = (): KernelName => words.choice('the kernel', ['spline', 'cosine', 'quartic', 'gaussian']);
  const plain = { kernel: readName(), radius: words.number('the radius of the kernel', 'positive') };
  if (!words.take('hybrid')) return plain;
  const kernel = readName();
  const condition = (['density', 'moment'] as const).find((name) => words.take(name));
  return { ...plain, hybrid: { kernel, weight: condition ?? words.number('the weight, if not density or moment,') } };
}

function readRecorder(words: Words, { id, group }: Identity): Action<Fix> {
  let options: StressGridOptions = {
    group,
    every: words.integer('Nevery', 1),
    framesPerBlock: words.integer('Nrepeat', 1),
    blockSteps: words.integer('Nfreq', 1),
    shape: readShape(words),
  };
  let path: string | undefined;
  const change = (changes: Partial<StressGridOptions>): void => {
    options = { ...options, ...changes };
  };
  words.keywords({
    file: () => (path = words.next('the file name')),
    center: () => change({ center: words.use('group') }),
    decomposition: () =>
      change({ decomposition: words.choice('the decomposition', ['central', 'goetz-lipowsky', 'per-atom']) }),
    thermostat: () => change({ thermostat: words.yesNo('thermostat') }),
    halfstep: () => change({ halfStep: words.yesNo('halfstep') }),
    streaming: () => change({ subtractStreaming: words.choice('streaming', ['keep', 'subtract']) === 'subtract' }),
    kernel: () => change({ smoothing: readKernel(words) }),
    strain: () => change({ strain: words.yesNo('strain') }),
  });
  if (path === undefined) throw new LamellaError('the stress has no file to go to', 'Add "file NAME.h5".');
  const file = path;
  return ({ system, log, fixes }) => {
    for (const [other, fix] of fixes) {
      if (!fix.path || !currentHost().isSameFile(fix.path, file)) continue;
      if (other === id && RECORDERS.get(fix)?.blocksWritten === 0) continue;
      throw new LamellaError(
        `the fix "${other}" writes to "${file}" already`,
        `Use another name, or put "unfix ${other}" first to replace the file.`,
      );
    }
    const recorder = new StressRecorder(system, file, { ...options, onWarning: (message) => log.warn(message) });
    const close = (): void => {
      if (recorder.blocksWritten > 0) return;
      log.warn(`no block of stress was finished for "${file}": run for longer, or lower Nfreq`);
    };
    const fix: Fix = {
      ...{ observer: outsideMinimisation(recorder), path: file, close },
      save: () => recorder.save(),
      restore: (saved) => recorder.restore(saved),
    };
    RECORDERS.set(fix, recorder);
    return fix;
  };
}

export const STRESS_GRID: FixStyle = {
  usage:
    'NEVERY NREPEAT NFREQ (NX NY NZ | sphere SHELLS RADIUS | cylinder x|y|z SHELLS RADIUS) file FILE.h5 [center GROUP] [decomposition central|goetz-lipowsky|per-atom] [thermostat yes|no] [halfstep yes|no] [streaming keep|subtract] [kernel spline|cosine|quartic|gaussian RADIUS [hybrid KERNEL density|moment|WEIGHT]] [strain yes|no]',
  summary: 'Averages the [local stress](stress.md#fix-stressgrid) on a grid.',
  differs: 'LAMMPS has no such style.',
  read: readRecorder,
};
