import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import { type GridShape, type StressGridOptions, StressRecorder } from '../../library.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { perAxis } from './geometry.js';

export const STRESS_GRID_USAGE =
  'NEVERY NREPEAT NFREQ (NX NY NZ | sphere SHELLS RADIUS | cylinder x|y|z SHELLS RADIUS) file FILE.h5 [center GROUP] ...';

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

export function readStressGrid(
  id: string,
  group: string,
  words: Words,
  { system, log, fixes }: Session,
): StressRecorder {
  let options: StressGridOptions = {
    group,
    every: words.integer('Nevery', 1),
    framesPerBlock: words.integer('Nrepeat', 1),
    blockSteps: words.integer('Nfreq', 1),
    shape: readShape(words),
    onWarning: (message) => log.warn(message),
  };
  let path: string | undefined;
  const change = (changes: Partial<StressGridOptions>): void => {
    options = { ...options, ...changes };
  };
  words.keywords({
    file: () => (path = words.next('the file name')),
    center: () => change({ center: words.next('the group to centre on') }),
    decomposition: () =>
      change({ decomposition: words.choice('the decomposition', ['central', 'goetz-lipowsky', 'per-atom']) }),
    thermostat: () => change({ thermostat: words.yesNo('thermostat') }),
    halfstep: () => change({ halfStep: words.yesNo('halfstep') }),
    streaming: () => change({ subtractStreaming: words.choice('streaming', ['keep', 'subtract']) === 'subtract' }),
  });
  if (path === undefined) throw new LamellaError('the stress has no file to go to', 'Add "file NAME.h5".');
  for (const [other, { recorder }] of fixes) {
    if (!recorder || !currentHost().isSameFile(recorder.path, path) || (other === id && recorder.blocksWritten === 0))
      continue;
    throw new LamellaError(
      `the fix "${other}" writes to "${path}" already`,
      `Use another name, or put "unfix ${other}" first to replace the file.`,
    );
  }
  return new StressRecorder(system, path, options);
}
