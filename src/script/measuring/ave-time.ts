import { checkInteger, LamellaError } from '../../errors.js';
import type { Frame } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { Outputs } from '../outputs.js';
import type { Source } from '../references.js';
import type { Words } from '../words.js';
import { tableOf, valuesOf } from './derived.js';
import { readInputs } from './reading.js';
import { FILE_USAGE, FileSettings } from './result-file.js';
import {
  accumulate,
  type History,
  RESTARTS,
  readTiming,
  readWindow,
  rowsOf,
  samplingFix,
  TIMING_USAGE,
  WINDOW_USAGE,
} from './sampling.js';

function checkLength({ name }: Source<unknown>, length: number, expected: number): void {
  if (length === expected) return;
  throw new LamellaError(
    `${name} has ${length} rows, and is averaged with something that has ${expected}`,
    'Average vectors of one length. If they are of chunks, give compute chunk/atom "nchunk once".',
  );
}

function readAverage(words: Words, identity: Identity): Action<Fix> {
  const [timing, names, output] = [readTiming(words), readInputs(words), new FileSettings()];
  const unaveraged: number[] = [];
  let [ofVectors, window] = [false, 1];
  words.keywords({
    ...output.keywords(words),
    format: () => output.readFormat(words),
    mode: () => (ofVectors = words.choice('mode', ['scalar', 'vector']) === 'vector'),
    ave: () => (window = readWindow(words)),
    start: () => (timing.start = words.integer('the start')),
    off: () => unaveraged.push(words.integer('the input that is off', 1)),
  });
  return (session) => {
    const inputs: Source<number | Float64Array>[] = session.references.sources(names, ofVectors ? 'vector' : 'scalar');
    const [width, headings] = [inputs.length, inputs.map(({ name }) => name).join(' ')];
    for (const place of unaveraged) checkInteger('the input that is off', place, 1, width);
    const isOff = (at: number): boolean => unaveraged.includes((at % width) + 1);
    const titles = ofVectors ? ['# TimeStep Number-of-rows', `# Row ${headings}`] : [`# TimeStep ${headings}`];
    const file = output.open([`# Time-averaged data for fix ${identity.id}`, ...titles]);
    const rows = ofVectors ? inputs[0].length : 1;
    const state: { sums: Float64Array; means: Float64Array; history: History } = {
      sums: new Float64Array(0),
      means: new Float64Array(width * (rows ?? 0)),
      history: { blocks: [], count: 0 },
    };

    const sample = async (frame: Frame, startsBlock: boolean): Promise<void> => {
      const columns = (await valuesOf(inputs, frame)).map((value) => (typeof value === 'number' ? [value] : value));
      const isFree = startsBlock && (window === 1 || state.history.count === 0);
      const expected = isFree ? columns[0].length : state.sums.length / width;
      for (const [place, { length }] of columns.entries()) checkLength(inputs[place], length, expected);
      state.sums = tableOf(columns).map((value, at) => (startsBlock || isOff(at) ? value : state.sums[at] + value));
    };

    const finish = ({ step }: Frame): void => {
      const { sums, history } = state;
      const block = sums.map((sum) => sum / timing.repeat);
      state.means = accumulate(history, window, block).map((total, at) =>
        isOff(at) ? sums[at] : total / history.count,
      );
      if (!file) return;
      const table = rowsOf(state.means, width);
      if (!ofVectors) file.write([output.row(step, state.means)]);
      else file.write([`${step} ${table.length}`, ...table.map((row, place) => output.row(place + 1, row))]);
    };

    const extensive = inputs.map((input) => input.extensive);
    const held = { interval: timing.frequency, extensive: extensive[0], value: () => state.means };
    const outputs: Outputs = ofVectors
      ? width === 1
        ? { vector: { ...held, length: rows } }
        : { array: { ...held, columns: width, rows, extensive: extensive.every(Boolean) } }
      : width === 1
        ? { scalar: { ...held, value: () => state.means[0] } }
        : { vector: { ...held, length: width, extensive } };
    const definition = [headings, ofVectors, window, unaveraged];
    return { ...outputs, ...samplingFix(session, identity, { timing, state, definition, file, sample, finish }) };
  };
}

export const AVE_TIME: FixStyle = {
  usage: `${TIMING_USAGE} INPUT... [mode scalar|vector] ${WINDOW_USAGE} [start STEP] [off INPUT_NUMBER]... [format FORMAT] ${FILE_USAGE}`,
  summary: 'Averages global values or vectors over time.',
  differs: `${RESTARTS} A format that would join two numbers gets a space in front. There is no YAML output.`,
  read: readAverage,
};
