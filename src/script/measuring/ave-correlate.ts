import { checkInteger, LamellaError } from '../../errors.js';
import type { Frame } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import { keysOf, type Words } from '../words.js';
import { valuesOf } from './derived.js';
import { readInputs } from './reading.js';
import { FILE_USAGE, FileSettings } from './result-file.js';
import { eachMultiple, readSteps, rowsOf, samplingFix, TIMING_USAGE } from './sampling.js';

export const MAX_NUMBERS = 100_000_000;

/** Which inputs are correlated. In this fix the first is the earlier in time. */
export const PAIRINGS = {
  auto: (i, j) => i === j,
  upper: (i, j) => i < j,
  lower: (i, j) => i > j,
  'auto/upper': (i, j) => i <= j,
  'auto/lower': (i, j) => i >= j,
  full: () => true,
  first: (i) => i === 0,
} satisfies Record<string, (i: number, j: number) => boolean>;

export type Pairing = keyof typeof PAIRINGS;

export function pairsOf(inputs: readonly { name: string }[], type: Pairing): { pairs: number[][]; headings: string[] } {
  const pairs = inputs.flatMap((_, i) => inputs.flatMap((_, j) => (PAIRINGS[type](i, j) ? [[i, j]] : [])));
  return { pairs, headings: pairs.map((pair) => pair.map((input) => inputs[input].name).join('*')) };
}

/** Sums of the products of values that are up to `lags` - 1 samples apart. */
class Correlator {
  readonly state;

  constructor(
    private readonly inputs: number,
    private readonly pairs: readonly (readonly number[])[],
    private readonly lags: number,
  ) {
    checkInteger('Nrepeat', lags, 1, Math.floor(MAX_NUMBERS / (pairs.length + inputs)));
    this.state = {
      /** For each input, its latest values, the newest first. */
      recent: new Float64Array(inputs * lags),
      held: 0,
      /** For each pair, a sum for each lag. */
      sums: new Float64Array(pairs.length * lags),
      counts: new Float64Array(lags),
    };
  }

  add(values: readonly number[]): void {
    const { lags, state } = this;
    const { recent, sums, counts } = state;
    const held = Math.min(lags, state.held + 1);
    recent.copyWithin(1, 0);
    for (let input = 0; input < this.inputs; input++) recent[lags * input] = values[input];
    for (const [pair, [earlier, later]] of this.pairs.entries()) {
      for (let lag = 0; lag < held; lag++) sums[lags * pair + lag] += recent[lags * earlier + lag] * values[later];
    }
    for (let lag = 0; lag < held; lag++) counts[lag]++;
    state.held = held;
  }

  /** For each lag, its steps, the number of products, and their means. */
  table(stepsApart: number, prefactor: number): Float64Array {
    const [{ sums, counts }, { lags }, columns] = [this.state, this, 2 + this.pairs.length];
    return new Float64Array(columns * lags).map((_, at) => {
      const [lag, pair] = [Math.floor(at / columns), (at % columns) - 2];
      if (pair < 0) return pair === -2 ? lag * stepsApart : counts[lag];
      return counts[lag] && (prefactor * sums[lags * pair + lag]) / counts[lag];
    });
  }

  clear(): void {
    this.state.sums.fill(0);
    this.state.counts.fill(0);
    this.state.held = 0;
  }
}

function readCorrelation(words: Words, identity: Identity): Action<Fix> {
  const [{ every, repeat, frequency }, names, output] = [readSteps(words), readInputs(words), new FileSettings()];
  let [type, running, start, prefactor]: [Pairing, boolean, number, number] = ['auto', false, 0, 1];
  words.keywords({
    ...output.keywords(words),
    type: () => (type = words.choice('type', keysOf(PAIRINGS))),
    ave: () => (running = words.choice('ave', ['one', 'running']) === 'running'),
    start: () => (start = words.integer('the start')),
    prefactor: () => (prefactor = words.number('the prefactor')),
  });
  if (!running && (repeat - 1) * every > frequency && !words.guessed) {
    throw new LamellaError(
      `a lag of ${(repeat - 1) * every} steps does not fit in ${frequency}`,
      'Lower Nrepeat, raise Nfreq, or write "ave running".',
    );
  }
  return (session) => {
    const inputs = session.references.sources(names, 'scalar');
    const { pairs, headings } = pairsOf(inputs, type);
    const correlator = new Correlator(inputs.length, pairs, repeat);
    const columns = 2 + pairs.length;
    const file = output.open([
      `# Time-correlated data for fix ${identity.id}`,
      '# Timestep Number-of-time-windows',
      ['# Index TimeDelta Ncount', ...headings].join(' '),
    ]);
    const state = Object.assign(correlator.state, { table: correlator.table(every, prefactor), lastStep: -1 });
    const lineOf = ([steps, count, ...means]: Float64Array, lag: number): string => {
      const first = `${lag + 1} ${steps} ${count}`;
      return count > 0 ? output.row(first, means) : first + ' 0.0'.repeat(means.length);
    };

    const sample = async (frame: Frame): Promise<void> => {
      const [{ step }, values] = [frame, await valuesOf(inputs, frame)];
      if (step !== state.lastStep + every) state.held = 0;
      state.lastStep = step;
      correlator.add(values);
      if (step % frequency !== 0) return;
      state.table = correlator.table(every, prefactor);
      file?.write([`${step} ${repeat}`, ...rowsOf(state.table, columns).map(lineOf)]);
      if (running) return;
      // The last sample of a block is also the first of the next.
      correlator.clear();
      correlator.add(values);
    };

    const [timing, definition] = [eachMultiple(every, start), [headings, repeat, frequency, running]];
    return {
      array: { columns, rows: repeat, interval: frequency, value: () => state.table },
      ...samplingFix(session, identity, { timing, state, definition, file, sample }),
    };
  };
}

export const AVE_CORRELATE: FixStyle = {
  usage: `${TIMING_USAGE} INPUT... [type ${keysOf(PAIRINGS).join('|')}] [ave one|running] [start STEP] [prefactor NUMBER] ${FILE_USAGE}`,
  summary: 'Correlates global values in time, as for a Green-Kubo integral.',
  differs: 'With `lower` and `auto/lower`, the header names every column.',
  read: readCorrelation,
};
