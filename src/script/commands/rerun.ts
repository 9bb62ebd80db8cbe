import { LamellaError } from '../../errors.js';
import { currentHost } from '../../host/host.js';
import { openTrajectory, type StoredFrame } from '../../library.js';
import { runWith } from '../running.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';
import { DUMP_READING_USAGE, type DumpReading, readDumpReading } from './read-dump.js';

interface Rerun {
  readonly files: string[];
  first: number;
  last: number;
  every: number;
  skip: number;
  start?: number;
  stop?: number;
  temperature?: number;
  reading?: DumpReading;
}

function readRerun(words: Words): Rerun & { readonly reading: DumpReading } {
  const rerun: Rerun = { files: [words.next('the file name')], first: 0, last: Infinity, every: 0, skip: 1 };
  const keywords = {
    first: () => (rerun.first = words.integer('the first step')),
    last: () => (rerun.last = words.integer('the last step')),
    every: () => (rerun.every = words.integer('the interval')),
    skip: () => (rerun.skip = words.integer('skip', 1)),
    start: () => (rerun.start = words.integer('the start')),
    stop: () => (rerun.stop = words.integer('the stop')),
    post: () => words.yesNo('post'),
    temperature: () => (rerun.temperature = words.number('the temperature', 'nonNegative')),
    dump: () => (rerun.reading = readDumpReading(words)),
  };
  while (!words.done && !Object.hasOwn(keywords, words.peek() ?? '')) rerun.files.push(words.next('a file name'));
  words.keywords(keywords);
  const { reading } = rerun;
  if (!reading) throw new LamellaError('"dump" and the fields are missing', `Write: ${words.usage}`);
  if (reading.replace && !reading.purge && reading.add === 'no' && reading.timestep) return { ...rerun, reading };
  throw new LamellaError(
    'rerun gives the particles of the system the values and the step of each frame, and adds or removes none',
    'Leave out replace, purge, add and timestep. For frames with other particles, loop over read_dump and "run 0".',
  );
}

function* chosenFrames(
  { files, first, last, every, skip, reading }: Rerun,
  trajectories: readonly Iterable<StoredFrame>[],
  temperature: number | undefined,
  { log }: Session,
): Generator<StoredFrame> {
  const asked = reading?.fields.includes('vx') ?? false;
  let [previous, eligible, warned] = [-1, 0, false];
  for (const [place, frames] of trajectories.entries()) {
    for (const frame of frames) {
      if (frame.step > last) return;
      // As in LAMMPS, a step that has been seen is passed over, and the first frame need not be a multiple.
      if (frame.step < first || frame.step <= previous || (previous >= 0 && every > 0 && frame.step % every !== 0))
        continue;
      previous = frame.step;
      if (eligible++ % skip !== 0) continue;
      if (!frame.velocities && !warned) log.warn(missingVelocities(files[place], asked, temperature));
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

function checkFields(fields: readonly string[], dimension: number): void {
  const needed = ['x', 'y', 'z'].slice(0, dimension);
  const speeds = needed.map((axis) => `v${axis}`);
  const wanted = [...needed, ...(speeds.some((field) => fields.includes(field)) ? speeds : [])];
  const missing = wanted.find((field) => !fields.includes(field));
  if (missing) throw new LamellaError(`the field ${missing} is missing`, `Write: dump ${wanted.join(' ')}`);
}

function checkNotWritten(files: readonly string[], { dumps }: Session): void {
  for (const [id, { trajectory }] of dumps) {
    if (!trajectory || !files.some((file) => currentHost().isSameFile(file, trajectory.path))) continue;
    throw new LamellaError(
      `the dump "${id}" would overwrite "${trajectory.path}" while it is read`,
      `Remove that dump, or put "undump ${id}" first.`,
    );
  }
}

export const RERUN_COMMANDS: Commands = {
  rerun: {
    usage: `FILE... [first|last|every|skip|start|stop N] [post yes|no] [temperature T] dump ${DUMP_READING_USAGE}`,
    summary:
      'Works out forces and all output for stored frames. The fields are x y z, and vx vy vz if they are wanted.',
    differs:
      "Each frame must hold all of the system's particles, with their types and charges. Image flags are read if the " +
      'file has them. Without velocities, kinetic terms are those of the thermostat\'s temperature, or of "temperature".',
    read(words) {
      const rerun = readRerun(words);
      const { files, reading, start, stop } = rerun;
      const ramp = (start ?? stop) === undefined ? undefined : ([start ?? rerun.first, stop ?? rerun.last] as const);
      return async (session) => {
        const { system, log } = session;
        checkFields(reading.fields, system.box.dimension);
        checkNotWritten(files, session);
        const options = {
          ...reading.options,
          velocities: reading.fields.includes('vx'),
          charges: reading.fields.includes('q'),
          onWarning: (message: string) => log.warn(message),
        };
        const trajectories = await Promise.all(files.map((file) => openTrajectory(file, system, options)));
        const temperature = rerun.temperature ?? session.statedTemperature;
        const frames = chosenFrames(rerun, trajectories, temperature, session);
        const settings = { temperature, ramp, signal: session.options.signal };
        await runWith(session, (simulation) => simulation.rerun(frames, settings));
      };
    },
  },
};
