import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import { readTrajectory, type StoredFrame } from '../../library.js';
import { runWith } from '../running.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { DirectCommands } from './command.js';

const FIELDS = ['x', 'y', 'z', 'vx', 'vy', 'vz', 'ix', 'iy', 'iz'];
const SELECTORS = ['first', 'last', 'every', 'skip', 'start', 'stop', 'post', 'temperature', 'dump'];

interface Rerun {
  readonly files: string[];
  readonly fields: Set<string>;
  first: number;
  last: number;
  every: number;
  skip: number;
  box: boolean;
  temperature?: number;
}

function readRerun(words: Words): Rerun {
  const rerun: Rerun = {
    files: [words.next('the file name')],
    fields: new Set(),
    first: 0,
    last: Infinity,
    every: 0,
    skip: 1,
    box: true,
  };
  while (!words.done && !SELECTORS.includes(words.peek() ?? '')) rerun.files.push(words.next('a file name'));
  words.keywords({
    first: () => (rerun.first = words.integer('the first step')),
    last: () => (rerun.last = words.integer('the last step')),
    every: () => (rerun.every = words.integer('the interval')),
    skip: () => (rerun.skip = words.integer('skip', 1)),
    post: () => words.yesNo('post'),
    temperature: () => (rerun.temperature = words.number('the temperature', 'nonNegative')),
    dump: () => {
      while (FIELDS.includes(words.peek() ?? '')) rerun.fields.add(words.next('a field'));
    },
    box: () => (rerun.box = words.yesNo('box')),
    format: () => words.choice('the format', ['native']),
    // The names of the columns say both.
    scaled: () => words.yesNo('scaled'),
    wrapped: () => words.yesNo('wrapped'),
  });
  return rerun;
}

/** The temperature of the script's thermostats, if they have just one. */
function statedTemperature({ forceField, fixes }: Session): number | undefined {
  const stated = new Set([...forceField.temperatures, ...[...fixes.values()].flatMap((fix) => fix.temperatures ?? [])]);
  return stated.size === 1 ? [...stated][0] : undefined;
}

function* chosenFrames(
  rerun: Rerun,
  temperature: number | undefined,
  { system, log }: Session,
): Generator<StoredFrame> {
  const { first, last, every, skip, fields } = rerun;
  const options = { box: rerun.box, velocities: fields.has('vx'), onWarning: (message: string) => log.warn(message) };
  let [previous, eligible, warned] = [-1, 0, false];
  for (const file of rerun.files) {
    for (const frame of readTrajectory(file, system, options)) {
      if (frame.step > last) return;
      // As in LAMMPS, a step that has been seen is passed over, and the first frame need not be a multiple.
      if (frame.step < first || frame.step <= previous || (previous >= 0 && every > 0 && frame.step % every !== 0))
        continue;
      previous = frame.step;
      if (eligible++ % skip !== 0) continue;
      if (!frame.velocities && !warned) log.warn(missingVelocities(file, options.velocities, temperature));
      warned ||= !frame.velocities;
      yield frame;
    }
  }
}

function missingVelocities(file: string, asked: boolean, temperature: number | undefined): string {
  const problem = asked ? `"${file}" has no velocities` : 'velocities are not among the fields to read';
  if (temperature !== undefined) return `${problem}, so kinetic terms are those of the temperature ${temperature}`;
  throw new LamellaError(`${problem}, and the script states no one temperature`, 'Put "temperature T" before "dump".');
}

export const RERUN_COMMANDS: DirectCommands = {
  rerun: {
    usage: 'FILE... [first N] [last N] [every N] [skip N] [temperature T] dump x y z [vx vy vz] [box yes|no]',
    run(words, session) {
      const rerun = readRerun(words);
      const needed = ['x', 'y', 'z'].slice(0, session.dimension);
      const withVelocities = needed.some((axis) => rerun.fields.has(`v${axis}`));
      const missing = [...needed, ...(withVelocities ? needed.map((axis) => `v${axis}`) : [])].find(
        (field) => !rerun.fields.has(field),
      );
      if (missing) throw new LamellaError(`the field ${missing} is missing`, `Write: ${words.usage}`);
      for (const [id, { trajectory }] of session.dumps) {
        if (!rerun.files.some((file) => currentHost().isSameFile(file, trajectory.path))) continue;
        throw new LamellaError(
          `the dump "${id}" would overwrite "${trajectory.path}" while it is read`,
          `Remove that dump, or put "undump ${id}" first.`,
        );
      }
      const temperature = rerun.temperature ?? statedTemperature(session);
      return runWith(session, (simulation) =>
        simulation.rerun(chosenFrames(rerun, temperature, session), { temperature, signal: session.options.signal }),
      );
    },
  },
};
