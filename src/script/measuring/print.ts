import type { Frame, RunSpan } from '../../library.js';
import type { Action } from '../commands/command.js';
import { readInterval } from '../commands/thermo.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { Words } from '../words.js';
import { nextMultiple, nextStepFrom, outsideMinimisation } from './cadence.js';
import { type FileProgress, FileSettings } from './result-file.js';

function readPrint(words: Words, { id }: Identity): Action<Fix> {
  const [interval, text, output] = [readInterval(words, 1), words.next('the text'), new FileSettings()];
  let onScreen = true;
  words.keywords({
    ...output.target(words),
    screen: () => (onScreen = words.yesNo('screen')),
    title: () => (output.titles[0] = words.next('the title')),
  });
  return (session) => {
    const file = output.open([`# Fix print output for fix ${id}`]);
    let [named, lastPrinted, printedBeforeCheckpoint] = [0, -1, -1];

    const nextStep = (step: number, { firstStep }: RunSpan): number => {
      if (step === firstStep) file?.begin();
      if (typeof interval !== 'number') return step === firstStep ? step : Math.max(step, named);
      const due = nextMultiple(step, interval);
      if (step > firstStep) printedBeforeCheckpoint = -1;
      return due === printedBeforeCheckpoint ? due + interval : due;
    };

    const observe = async (frame: Frame): Promise<void> => {
      if (typeof interval !== 'number') {
        named = await nextStepFrom(interval.variable, frame, session);
        if (frame.step === frame.run.firstStep) return;
      }
      const line = await session.variables.expand(text, frame);
      if (onScreen) session.log.print(line);
      file?.write([line]);
      lastPrinted = frame.step;
    };

    return {
      observer: outsideMinimisation({ nextStep, observe }),
      path: file?.path,
      close: () => file?.close(),
      save: () => ({ lastPrinted, file: file?.progress }),
      restore(saved) {
        const earlier = saved as { lastPrinted: number; file?: FileProgress };
        lastPrinted = printedBeforeCheckpoint = earlier.lastPrinted;
        file?.resume(earlier.file);
      },
    };
  };
}

export const PRINT: FixStyle = {
  usage: 'INTERVAL|v_NAME "TEXT" [file|append FILE] [screen yes|no] [title TEXT]',
  summary:
    'Prints a line with the present values of its variables. A multiple on which two runs meet is printed by both.',
  read: readPrint,
};
