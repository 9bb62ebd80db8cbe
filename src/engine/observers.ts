import { checkInteger } from '../errors.js';
import type { Frame, Observer } from './contracts.js';

/** Observes the steps that are multiples of `interval`, each once, even where one run ends and the next begins. */
export function every(interval: number, observe: (frame: Frame) => void | Promise<void>): Observer {
  checkInteger('the interval', interval, 1);
  let lastSeen: number | undefined;
  return {
    nextStep: (step) => interval * Math.ceil((step === lastSeen ? step + 1 : step) / interval),
    observe: (frame) => {
      lastSeen = frame.step;
      return observe(frame);
    },
  };
}
