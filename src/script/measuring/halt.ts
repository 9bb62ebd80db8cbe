import { LamellaError } from '../../errors.js';
import type { Frame, Point } from '../../library.js';
import * as Portable from '../../portable/math.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { Session } from '../session.js';
import { keysOf, type Words } from '../words.js';
import { nextMultiple } from './cadence.js';
import { general } from './result-file.js';

const TESTS = {
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '|^': (a, b) => (a === 0) !== (b === 0),
} satisfies Record<string, (a: number, b: number) => boolean>;

async function longestBond(frame: Frame): Promise<number> {
  const [{ positions, box }, ends] = [await frame.snapshot(), frame.system.bonds.memberIndices()];
  const at = (index: number): Point => [positions[3 * index], positions[3 * index + 1], positions[3 * index + 2]];
  let longest = 0;
  for (let end = 0; end < ends.length; end += 2) {
    longest = Math.max(longest, Portable.hypot(...box.separation(at(ends[end]), at(ends[end + 1]))));
  }
  return longest;
}

function attributeOf(name: string, { references, thermo }: Session): (frame: Frame) => number | Promise<number> {
  if (name === 'tlimit') return (frame) => thermo.pace.seconds(frame);
  return name === 'bondmax' ? longestBond : references.scalar(name).value;
}

function readHalt(words: Words, { id }: Identity): Action<Fix> {
  const every = words.integer('the interval', 1);
  const name = words.peek()?.startsWith('v_') ? words.next('') : words.choice('the attribute', ['bondmax', 'tlimit']);
  const [isMet, limit] = [TESTS[words.choice('the operator', keysOf(TESTS))], words.number('the value')];
  let [error, message] = ['soft', true];
  words.keywords({
    error: () => (error = words.choice('error', ['hard', 'soft', 'continue'])),
    message: () => (message = words.yesNo('message')),
  });
  return (session) => {
    const attribute = attributeOf(name, session);
    const observe = async (frame: Frame): Promise<void> => {
      const value = await attribute(frame);
      if (!isMet(value, limit)) return;
      // Scripts search their logs for LAMMPS's words.
      const news = `Fix halt condition for fix-id ${id} met on step ${frame.step} with value ${general(value)}`;
      if (error === 'hard') throw new LamellaError(news, 'To go on with the script, write "error continue".');
      if (frame.run.stored) throw new LamellaError(news, 'A rerun cannot be ended early: give it a "last" step.');
      if (message) session.log.warn(news);
      session.halted ||= error === 'soft';
      // The run loop, and the observers after this one, all read this very span.
      Object.assign(frame.run, { lastStep: frame.step });
    };
    return {
      observer: { nextStep: (step, { firstStep }) => nextMultiple(Math.max(step, firstStep + 1), every), observe },
    };
  };
}

export const HALT: FixStyle = {
  usage: `INTERVAL bondmax|tlimit|v_NAME ${keysOf(TESTS).join(' | ')} VALUE [error hard|soft|continue] [message yes|no]`,
  summary: 'Ends the run when a condition is met. With `soft`, the default, later runs are skipped too.',
  differs: 'There is no `diskfree`, and a rerun is ended as with `hard`.',
  read: readHalt,
};
