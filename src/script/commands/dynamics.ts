import { LamellaError } from '../../errors.js';
import { runWith } from '../running.js';
import type { DirectCommands } from './command.js';

export const DYNAMICS_COMMANDS: DirectCommands = {
  timestep: {
    usage: 'DT',
    run(words, session) {
      session.timestep = words.number('the time step', 'positive');
    },
  },
  reset_timestep: {
    usage: 'STEP [time TIME]',
    run(words, { simulation, timestep }) {
      const step = words.integer('the step');
      let time = step < simulation.step ? 0 : simulation.time + (step - simulation.step) * timestep;
      words.keywords({ time: () => (time = words.number('the time')) });
      simulation.resetStep(step, time);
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
      const { signal, onProgress } = session.options;
      return runWith(session, (simulation) =>
        simulation.run(steps, { signal, onProgress: (done, seconds) => onProgress?.(done, steps, seconds) }),
      );
    },
  },
};
