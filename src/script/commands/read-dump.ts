import { LamellaError } from '../../errors.js';
import { atomLayout } from '../../formats/atom-styles.js';
import { type MergeOptions, mergeFrame } from '../../formats/frame-merger.js';
import { FIELDS, type Field, type RawFrame } from '../../formats/raw-frame.js';
import { libraryFor, rawFrames } from '../../formats/trajectory-reader.js';
import type { ReadTrajectoryOptions } from '../../library.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';

export const DUMP_READING_USAGE =
  'FIELD... [box yes|no] [scaled yes|no] [wrapped yes|no] [label FIELD COLUMN] [format native|xyz|dcd|h5md]';

/** The words that read_dump and rerun share. */
export interface DumpReading extends MergeOptions {
  readonly timestep: boolean;
  readonly options: ReadTrajectoryOptions;
}

export function readDumpReading(words: Words): DumpReading {
  const fields: Field[] = [];
  while (FIELDS.some((field) => field === words.peek())) fields.push(words.choice('a field', FIELDS));
  const flags = { replace: true, trim: false, purge: false, timestep: true };
  let [add, options]: [MergeOptions['add'], ReadTrajectoryOptions] = ['no', {}];
  const set = (change: ReadTrajectoryOptions): unknown => (options = { ...options, ...change });
  const flag = (name: keyof typeof flags) => (): unknown => (flags[name] = words.yesNo(name));
  words.keywords({
    box: () => set({ box: words.yesNo('box') }),
    scaled: () => set({ scaled: words.yesNo('scaled') }),
    wrapped: () => set({ wrapped: words.yesNo('wrapped') }),
    label: () => set({ titles: { ...options.titles, [words.choice('the field', FIELDS)]: words.next('its column') } }),
    format: () => {
      const plugin = words.take('molfile');
      const format = words.choice('the format', plugin ? ['dcd', 'xyz'] : ['native', 'xyz', 'dcd', 'h5md']);
      // The folder of LAMMPS's plug-ins.
      if (plugin) words.rest();
      set({ layout: format === 'native' ? 'lammps' : format });
    },
    add: () => (add = words.take('keep') ? 'keep' : words.yesNo('add') ? 'yes' : 'no'),
    ...{ replace: flag('replace'), trim: flag('trim'), purge: flag('purge'), timestep: flag('timestep') },
  });
  return { ...flags, add, options, fields: fields.filter((field) => field !== 'id') };
}

async function frameOfStep(path: string, step: number, reading: DumpReading, session: Session): Promise<RawFrame> {
  const { system, log } = session;
  const options = { ...reading.options, onWarning: (message: string) => log.warn(message) };
  const checkCount = (count: number): void => {
    if (count < 0) throw new LamellaError(`the frame has ${count} particles`, 'Check the file.');
    system.particles.checkRoomFor(count - system.particles.count);
  };
  const steps: number[] = [];
  for (const frame of rawFrames({ path, system, checkCount }, options, await libraryFor(path, options))) {
    if (frame.step === step) return frame;
    steps.push(frame.step);
  }
  throw new LamellaError(
    `"${path}" has no frame of step ${step}`,
    steps.length > 0 ? `Its ${steps.length} frames run from step ${steps[0]} to ${steps.at(-1)}.` : 'It is empty.',
  );
}

export const READ_DUMP_COMMANDS: Commands = {
  read_dump: {
    usage: `FILE STEP ${DUMP_READING_USAGE} [timestep|replace|trim|purge yes|no] [add yes|keep|no]`,
    summary: 'Takes the fields x y z vx vy vz ix iy iz q type, or some of them, from one frame of a trajectory.',
    differs: 'The format is told from the content. Bonded terms go with a particle that is removed.',
    read(words) {
      const [path, step, reading] = [words.next('the file name'), words.integer('the step'), readDumpReading(words)];
      if (reading.fields.length === 0) throw new LamellaError('no field is named', `Write: ${words.usage}`);
      return async (session) => {
        const { simulation, system, atomStyle, timestep, log } = session;
        if (reading.fields.includes('q') && !atomLayout(atomStyle).columns.includes('charge'))
          throw new LamellaError(`atom style ${atomStyle} holds no charges`, 'Use "charge" or "full", or leave out q.');
        const { removed, replaced, added } = mergeFrame(
          system,
          await frameOfStep(path, step, reading, session),
          reading,
        );
        const ahead = step - simulation.step;
        if (reading.timestep) simulation.resetStep(step, ahead < 0 ? 0 : simulation.time + ahead * timestep);
        log.print(`Read step ${step}: ${replaced} atoms replaced, ${added} added, ${removed} removed`);
      };
    },
  },
};
