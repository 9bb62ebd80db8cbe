import { LamellaError } from '../../errors.js';
import type { Frame, Observer, RunSpan } from '../../library.js';
import type { Session } from '../session.js';

/** The step that a variable names as the next for some output. */
export async function nextStepFrom(variable: string, frame: Frame, { references }: Session): Promise<number> {
  const next = Math.trunc(await references.scalar(`v_${variable}`).value(frame));
  if (next > frame.step) return next;
  throw new LamellaError(
    `on step ${frame.step}, the variable "${variable}" gives ${next} as the next step for output`,
    'Make it give a later step, as stagger(), logfreq() and stride() do.',
  );
}

export const nextMultiple = (step: number, interval: number): number => interval * Math.ceil(step / interval);

/** Passes over minimisations, whose iterations are no samples. They alone start with no end and no stored frames. */
export function outsideMinimisation(observer: Observer): Observer {
  let minimisation: RunSpan | undefined;
  return {
    nextStep(step, run) {
      if (run.lastStep === Infinity && !run.stored) minimisation = run;
      return run === minimisation ? Infinity : observer.nextStep(step, run);
    },
    observe: (frame) => observer.observe(frame),
  };
}
