import { LamellaError } from '../../errors.js';
import { type Frame, PARTICLE_ATTRIBUTES } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import { parseReference, type Shape, type Source } from '../references.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { tableOf, valuesOf } from './derived.js';
import { readInputs } from './reading.js';
import { BEYOND_ALL } from './reductions.js';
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

const MAX_BINS = 10_000_000;

/** A tally is these four numbers, and then the bins. */
const [TOTAL, MISSED, LEAST, MOST, FIRST_BIN] = [0, 1, 2, 3, 4];

const merged = (a: number, b: number, at: number): number =>
  at === LEAST ? Math.min(a, b) : at === MOST ? Math.max(a, b) : a + b;

class Histogram {
  constructor(
    private readonly lo: number,
    private readonly hi: number,
    private readonly bins: number,
    /** Values out of range are missed, or go in the outer bins, or in two more. */
    private readonly beyond: 'ignore' | 'end' | 'extra',
  ) {}

  get centres(): number[] {
    const { lo, hi, bins } = this;
    const inner = Array.from({ length: bins }, (_, bin) => lo + ((bin + 0.5) * (hi - lo)) / bins);
    return this.beyond === 'extra' ? [lo, ...inner, hi] : inner;
  }

  emptyTally(): Float64Array {
    const tally = new Float64Array(FIRST_BIN + this.bins + (this.beyond === 'extra' ? 2 : 0));
    tally.set([BEYOND_ALL, -BEYOND_ALL], LEAST);
    return tally;
  }

  add(tally: Float64Array, value: number, weight: number): void {
    const { lo, hi, bins, beyond } = this;
    tally[LEAST] = Math.min(tally[LEAST], value);
    tally[MOST] = Math.max(tally[MOST], value);
    if (Number.isNaN(value) || (beyond === 'ignore' && (value < lo || value > hi))) {
      tally[MISSED] += weight;
      return;
    }
    const bin = Math.floor((value - lo) * (1 / ((hi - lo) / bins))) + (beyond === 'extra' ? 1 : 0);
    tally[Math.max(FIRST_BIN, Math.min(tally.length - 1, FIRST_BIN + bin))] += weight;
    tally[TOTAL] += weight;
  }
}

/** Whether an input is read for each particle. */
function isPerAtom(word: string, { references }: Session): boolean {
  const reference = parseReference(word);
  if (!reference) return true;
  const { scalar, vector, array, perAtom } = references.outputsOf(reference);
  if (!perAtom || !(scalar || vector || array)) return perAtom !== undefined;
  throw new LamellaError(`${word} has both global and per-atom values`, 'Add "kind global" or "kind peratom".');
}

function readHistogram(words: Words, identity: Identity, weighted: boolean): Action<Fix> {
  const [timing, lo, hi] = [readTiming(words), words.number('the lower end'), words.number('the upper end')];
  const [bins, names] = [words.integer('the number of bins', 1, MAX_BINS), readInputs(words, PARTICLE_ATTRIBUTES)];
  if (lo >= hi && !words.guessed)
    throw new LamellaError(`the bins run from ${lo} to ${hi}`, 'Give the lower end first.');
  const output = new FileSettings();
  let [mode, window, kind]: [Shape, number, string?] = ['scalar', 1];
  let histogram = new Histogram(lo, hi, bins, 'ignore');
  words.keywords({
    ...output.keywords(words),
    mode: () => (mode = words.choice('mode', ['scalar', 'vector'])),
    kind: () => (kind = words.choice('kind', ['global', 'peratom', 'local'])),
    ave: () => (window = readWindow(words)),
    start: () => (timing.start = words.integer('the start')),
    beyond: () => (histogram = new Histogram(lo, hi, bins, words.choice('beyond', ['ignore', 'end', 'extra']))),
  });
  return (session) => {
    const isLocal = kind ? kind === 'local' : session.references.isLocal(names[0]);
    const shape = isLocal ? 'local' : (kind ? kind === 'peratom' : isPerAtom(names[0], session)) ? 'perAtom' : mode;
    const inputs: Source<number | Float64Array>[] = session.references.sources(names, shape);
    if (weighted && inputs.length !== 2) {
      throw new LamellaError(`there are ${inputs.length} inputs`, 'Give two: the values, and then their weights.');
    }
    const file = output.open([
      `# Histogrammed data for fix ${identity.id}`,
      '# TimeStep Number-of-bins Total-counts Missing-counts Min-value Max-value',
      '# Bin Coord Count Count/Total',
    ]);
    const state: { tally: Float64Array; total: Float64Array; history: History } = {
      tally: histogram.emptyTally(),
      total: histogram.emptyTally(),
      history: { blocks: [], count: 0 },
    };

    const sample = async (frame: Frame, startsBlock: boolean): Promise<void> => {
      if (startsBlock) state.tally = histogram.emptyTally();
      const columns = (await valuesOf(inputs, frame)).map((value) => (typeof value === 'number' ? [value] : value));
      const weights = weighted ? columns.pop() : undefined;
      if (weights && weights.length !== columns[0].length) {
        throw new LamellaError(`${columns[0].length} values have ${weights.length} weights`, 'Give one for each.');
      }
      const counts = shape === 'perAtom' ? frame.system.groups.test(identity.group) : () => true;
      for (const values of columns) {
        for (let at = 0; at < values.length; at++)
          if (counts(at)) histogram.add(state.tally, values[at], weights?.[at] ?? 1);
      }
    };

    const table = (): Float64Array => {
      const [counts, total] = [state.total.subarray(FIRST_BIN), state.total[TOTAL]];
      return tableOf([histogram.centres, counts, counts.map((count) => (total ? count / total : 0))]);
    };
    const summary = (): Float64Array => state.total.slice(0, FIRST_BIN);
    const rows = state.total.length - FIRST_BIN;

    const finish = ({ step }: Frame): void => {
      state.total = accumulate(state.history, window, state.tally, merged);
      file?.write([
        output.row(`${step} ${rows}`, summary()),
        ...rowsOf(table(), 3).map((row, bin) => output.row(bin + 1, row)),
      ]);
    };

    const definition = [names, shape, histogram, window];
    return {
      vector: { length: FIRST_BIN, interval: timing.frequency, value: summary },
      array: { columns: 3, rows, interval: timing.frequency, value: table },
      ...samplingFix(session, identity, { timing, state, definition, file, sample, finish }),
    };
  };
}

export const histogramStyle = (weighted: boolean): FixStyle => ({
  usage: `${TIMING_USAGE} LO HI BINS ${weighted ? 'INPUT WEIGHT' : 'INPUT...'} [mode scalar|vector] [kind global|peratom|local] ${WINDOW_USAGE} [start STEP] [beyond ignore|end|extra] ${FILE_USAGE}`,
  summary: weighted ? 'The same, with a weight for each value.' : 'Counts global, per-atom or local values in bins.',
  differs: `${RESTARTS} With \`ave running\`, the least and the greatest value do not start from 0.`,
  read: (words, identity) => readHistogram(words, identity, weighted),
});
