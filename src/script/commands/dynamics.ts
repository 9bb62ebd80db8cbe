import { LamellaError } from '../../errors.js';
import type { Substeps } from '../../library.js';
import { runWith } from '../running.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Commands } from './command.js';

interface Run {
  steps: number;
  upTo?: boolean;
  start?: number;
  stop?: number;
  /** Commands to carry out between stretches of this many steps. */
  every?: { readonly steps: number; readonly commands: readonly string[] };
}

function readRun(words: Words): Run {
  const run: Run = { steps: words.integer('the number of steps') };
  words.keywords({
    upto: () => (run.upTo = true),
    start: () => (run.start = words.integer('the step that ramps start on')),
    stop: () => (run.stop = words.integer('the step that ramps stop on')),
    every: () =>
      (run.every = {
        steps: words.integer('the interval', 1),
        commands: words.take('NULL') ? [] : words.list('a command'),
      }),
    // Set-up costs one evaluation of the forces, so "pre" has nothing to decide.
    pre: () => words.yesNo('pre'),
    post: () => words.yesNo('post'),
  });
  return run;
}

async function carryOut({ steps, upTo, start, stop, every }: Run, session: Session): Promise<void> {
  const { simulation, options, interpreter } = session;
  const { signal, onProgress } = options;
  if (upTo && steps < simulation.step) {
    throw new LamellaError(`step ${steps} has passed: this is step ${simulation.step}`, 'Give a later one.');
  }
  let left = upTo ? steps - simulation.step : steps;
  do {
    const stretch = Math.min(left, every?.steps ?? left);
    const [first, last] = [simulation.step, simulation.step + stretch];
    const ramp = [start ?? first, stop ?? last] as const;
    left -= stretch;
    await runWith(
      session,
      () =>
        simulation.run(stretch, { signal, ramp, onProgress: (done, seconds) => onProgress?.(done, stretch, seconds) }),
      `run ${last + left} upto start ${ramp[0]} stop ${stop ?? last + left}`,
    );
    for (const command of every?.commands ?? []) await session.execute(command);
  } while (left > 0 && !interpreter.stopped && !session.halted);
}

const BONDED = ['bond', 'angle', 'dihedral', 'improper'] as const;

function readSubsteps(words: Words): Substeps {
  const count = words.integer('the number of levels', 1, 8);
  const factors = Array.from({ length: count - 1 }, () => words.integer('a number of substeps', 1));
  const given: Partial<Record<string, number>> = {};
  const refuseSplit = (): never => {
    throw new LamellaError('a pair force cannot be split between levels', 'Put it on one, with "pair LEVEL".');
  };
  words.keywords({
    ...Object.fromEntries(
      [...BONDED, 'pair', 'kspace'].map((kind) => [
        kind,
        () => (given[kind] = words.integer('the level', 1, count) - 1),
      ]),
    ),
    ...Object.fromEntries(['inner', 'middle', 'outer', 'hybrid'].map((name) => [name, refuseSplit])),
  });
  // Each kind of bonded term is on the level of the kind before it, unless it is given one.
  const levels = Object.fromEntries(
    BONDED.map((kind, place) => [kind, BONDED.slice(0, place + 1).reduce((level, each) => given[each] ?? level, 0)]),
  );
  const pair = given.pair ?? count - 1;
  return {
    factors,
    levels: { ...levels, pair, coulomb: pair, kspace: given.kspace ?? pair, field: given.kspace ?? count - 1 },
  };
}

export const DYNAMICS_COMMANDS: Commands = {
  timestep: {
    usage: 'DT',
    summary: 'Sets the time step.',
    read(words) {
      const timestep = words.number('the time step', 'positive');
      return (session) => {
        session.timestep = timestep;
      };
    },
  },
  reset_timestep: {
    usage: 'STEP [time TIME]',
    summary: 'Renumbers the step. Setting it back starts the time again from zero.',
    read(words) {
      const step = words.integer('the step');
      let time: number | undefined;
      words.keywords({ time: () => (time = words.number('the time')) });
      return ({ created, timestep }) => {
        if (!created && step === 0 && !time) return;
        if (!created) throw new LamellaError('there is no box yet', 'Put this line after read_data or create_box.');
        created.resetStep(step, time ?? (step < created.step ? 0 : created.time + (step - created.step) * timestep));
      };
    },
  },
  run: {
    usage: 'STEPS [upto] [start STEP] [stop STEP] [pre yes|no] [post yes|no] [every N "COMMAND"...|NULL]',
    summary: 'Takes steps. `start` and `stop` stretch ramps over several runs.',
    differs:
      'It goes on with the noise and friction of the last step, so `run 100` twice is `run 200`. `pre` and `post` change nothing.',
    read(words) {
      const run = readRun(words);
      return (session) => carryOut(run, session);
    },
  },
  run_style: {
    usage: 'verlet | respa LEVELS SUBSTEPS... [bond|angle|dihedral|improper|pair|kspace LEVEL]...',
    summary: 'Chooses between whole and [divided steps](dynamics.md#multiple-time-steps).',
    read(words) {
      const substeps = words.style('the run style', ['verlet', 'respa']) === 'respa' ? readSubsteps(words) : undefined;
      return (session) => {
        session.substeps = substeps;
      };
    },
  },
};
