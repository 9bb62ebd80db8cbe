import { LamellaError } from '../../errors.js';
import { type IntegratorStage, langevin, velocityVerlet } from '../../library.js';
import { runSummary } from '../run-summary.js';
import { byId, type Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import type { Commands } from './command.js';
import { forcesOf } from './forces.js';

interface FixStyle {
  readonly usage: string;
  stage(group: string, words: Words, session: Session): IntegratorStage | undefined;
}

const FIX_STYLES: Readonly<Record<string, FixStyle>> = {
  nve: { usage: '', stage: (group) => velocityVerlet({ group }) },
  'mvv/dpd': {
    usage: '[LAMBDA]',
    stage: (group, words) => velocityVerlet({ group, lambda: words.done ? undefined : words.number('lambda') }),
  },
  langevin: {
    usage: 'T_START T_STOP DAMPING SEED',
    stage(group, words) {
      const stage = langevin({
        group,
        temperature: [words.number('the starting temperature'), words.number('the final temperature')],
        damping: words.number('the damping time'),
        seed: words.integer('the seed', 1),
      });
      const onlyOff = ['zero', 'tally', 'gjf', 'omega', 'angmom'];
      words.keywords(Object.fromEntries(onlyOff.map((name) => [name, () => words.choice(name, ['no'])])));
      return stage;
    },
  },
  enforce2d: {
    usage: '',
    stage(_group, _words, { dimension }) {
      // In two dimensions the engine has no z to keep in check.
      if (dimension === 2) return undefined;
      throw new LamellaError('the simulation has three dimensions', 'Put "dimension 2" first, or remove this line.');
    },
  },
};

async function run(steps: number, session: Session): Promise<void> {
  const { simulation, system, log, options } = session;
  system.specialWeights = session.specialWeights;
  simulation.timestep = session.timestep;
  simulation.forces = forcesOf(session);
  simulation.stages = [...session.fixes.values()].flatMap(({ stage }) => stage ?? []);
  simulation.observers = [
    session.thermoTable.observer(session, session.thermoInterval),
    ...[...session.dumps.values()].map(({ trajectory }) => trajectory),
  ];
  session.runStart.step = simulation.step;
  session.running = true;
  const report = await simulation.run(steps, {
    signal: options.signal,
    onProgress: (done, seconds) => options.onProgress?.(done, steps, seconds),
  });
  session.running = false;
  for (const line of runSummary(report, system.particles.count)) log.print(line);
}

export const DYNAMICS_COMMANDS: Commands = {
  fix: {
    usage: 'ID GROUP STYLE ...',
    run(words, session) {
      const [id, group] = [words.next('the id'), words.next('the group')];
      session.system.groups.test(group);
      const style = words.style('the fix style', keysOf(FIX_STYLES));
      const earlier = session.fixes.get(id)?.style ?? style;
      if (earlier !== style) {
        throw new LamellaError(
          `the fix "${id}" has the style ${earlier} already`,
          `Put "unfix ${id}" first, or use another id.`,
        );
      }
      words.usage = `fix ID GROUP ${style} ${FIX_STYLES[style].usage}`;
      session.fixes.set(id, { style, stage: FIX_STYLES[style].stage(group, words, session) });
    },
  },
  unfix: {
    usage: 'ID',
    run(words, { fixes }) {
      const id = words.next('the id');
      byId('fix', fixes, id);
      fixes.delete(id);
    },
  },
  timestep: {
    usage: 'DT',
    run(words, session) {
      session.timestep = words.number('the time step', 'positive');
    },
  },
  reset_timestep: {
    usage: 'STEP',
    run(words, { simulation, timestep }) {
      const step = words.integer('the step');
      simulation.resetStep(step, simulation.time + (step - simulation.step) * timestep);
    },
  },
  run: {
    usage: 'STEPS [upto]',
    run(words, session) {
      let steps = words.integer('the number of steps');
      const upTo = (): void => {
        const { step } = session.simulation;
        if (steps < step) throw new LamellaError(`step ${steps} has passed: this is step ${step}`, 'Give a later one.');
        steps -= step;
      };
      // Set-up is skipped whenever nothing has changed, so "pre" has nothing to decide.
      words.keywords({ upto: upTo, pre: () => words.yesNo('pre'), post: () => words.yesNo('post') });
      return run(steps, session);
    },
  },
};
