import { LamellaError } from '../../errors.js';
import { atomLayout } from '../../formats/atom-styles.js';
import { unpacking } from '../../formats/checkpoint.js';
import { damaged } from '../../formats/checkpoint-file.js';
import { currentHost } from '../../host/host.js';
import { readCheckpoint } from '../../library.js';
import type { SavedScript } from '../checkpoints.js';
import { restoreForceField } from '../forces/restore.js';
import { Inheritance } from '../inheritance.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';
import { describeBox } from './geometry.js';
import { readInterval } from './thermo.js';

/** LAMMPS divides a file whose name has a % among its processes. There is one here, and one file. */
const readPath = (words: Words): string => words.next('the file name').replace('%', 'base');

function readSharing(words: Words): void {
  words.keywords({
    fileper: () => words.integer('fileper', 1),
    nfile: () => words.integer('nfile', 1),
    noinit: () => undefined,
  });
}

/** Of the files whose names have a number in place of the *, the one with the highest. */
function latest(pattern: string): string {
  const [start, end] = pattern.split(/\*(.*)/);
  if (end === undefined) return pattern;
  const [folder, prefix] = [start.replace(/[^/]*$/, ''), start.replace(/.*\//, '')];
  const steps = currentHost()
    .namesIn(folder || '.')
    .filter((name) => name.startsWith(prefix) && name.endsWith(end))
    .map((name) => name.slice(prefix.length, name.length - end.length))
    .filter((middle) => /^\d+$/.test(middle));
  if (steps.length > 0) return start + steps.reduce((a, b) => (Number(b) > Number(a) ? b : a)) + end;
  throw new LamellaError(
    `no file is named "${pattern}" with a step in place of the *`,
    'Check the name and the folder.',
  );
}

async function restoreScript(session: Session, path: string, saved: SavedScript): Promise<void> {
  unpacking(path, () => {
    const { atomStyle, fixes, computes, settledGroups, random } = saved;
    atomLayout(atomStyle);
    session.atomStyle = atomStyle;
    const listed = (states: SavedScript['fixes']): SavedScript['fixes'] =>
      states.map(({ id, style, state }) => ({ id, style, state }));
    session.inheritance = new Inheritance(path, { fixes: listed(fixes), computes: listed(computes) });
    session.adjustments.inherited = [...settledGroups];
    session.variables.streams.restore(random);
  });
  await restoreForceField(saved.forceField, session).catch((error: unknown) => {
    throw error instanceof LamellaError ? damaged(path, error.problem) : error;
  });
}

async function readRestart(session: Session, pattern: string): Promise<void> {
  session.checkNoBox();
  const path = latest(pattern);
  const { system, script, resume } = await readCheckpoint(path);
  const simulation = session.simulate(system);
  resume(simulation);
  const { box, units, particles, specialWeights } = system;
  Object.assign(session, {
    units,
    dimension: box.dimension,
    boundaries: box.boundaries,
    timestep: simulation.timestep,
  });
  session.forceField.specialWeights = specialWeights;
  if (script) await restoreScript(session, path, script as SavedScript);
  session.log.print(`Read ${particles.count} atoms, on step ${simulation.step}, from ${path}`);
  session.log.print(`  ${describeBox(box)}`);
}

export const RESTART_COMMANDS: Commands = {
  restart: {
    usage: '0 | INTERVAL|v_NAME FILE [SECOND_FILE]',
    summary:
      'Writes [checkpoints](checkpoints.md) during runs. The step goes in place of a *, or at the end of a single name. Two files take turns.',
    read(words) {
      const every = readInterval(words, 0);
      if (every === 0) {
        words.rest();
        return ({ checkpoints }) => checkpoints.schedules.clear();
      }
      const paths = [readPath(words)];
      if (!words.done && !/^(fileper|nfile)$/.test(words.peek() ?? '')) paths.push(readPath(words));
      else if (!paths[0].includes('*')) paths[0] += '.*';
      readSharing(words);
      return ({ checkpoints }) => void checkpoints.schedules.set(paths.length, { every, paths: [...paths] });
    },
  },
  write_restart: {
    usage: 'FILE',
    summary: 'Writes a checkpoint now. The step goes in place of a *.',
    differs: "The format is Lamella's own. It also holds tables, hybrid coefficients, averages and all random state.",
    read(words) {
      const path = readPath(words);
      readSharing(words);
      return async ({ checkpoints }) => void (await checkpoints.write(path));
    },
  },
  read_restart: {
    usage: 'FILE',
    summary: 'Reads a checkpoint. A * in the name stands for the highest step.',
    differs: "It cannot read LAMMPS's binary files, and says how to convert one.",
    read(words, styles) {
      const path = readPath(words);
      if (!words.done) words.choice('the keyword', ['remap', 'noremap']);
      for (const kind of Object.keys(styles)) delete styles[kind as keyof typeof styles];
      return (session) => readRestart(session, path);
    },
  },
};
