import { checkInteger, LamellaError } from '../../errors.js';
import type { Frame } from '../../library.js';
import * as Portable from '../../portable/math.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import { keysOf, type Words } from '../words.js';
import { MAX_NUMBERS, PAIRINGS, type Pairing, pairsOf } from './ave-correlate.js';
import { valuesOf } from './derived.js';
import { readInputs } from './reading.js';
import { FileSettings, general } from './result-file.js';
import { addTo, eachMultiple, samplingFix } from './sampling.js';

const MAX_LEVELS = 64;

/** Each level holds `length` values, and each of its values is the mean of `factor` of the level below. */
interface Ladder {
  levels: number;
  length: number;
  factor: number;
}

/** The multiple-tau correlator of Ramirez, Sukumaran, Vorselaars and Likhtman (2010). The first of a pair is the later. */
class LadderCorrelator {
  readonly state;

  constructor(
    private readonly inputs: number,
    private readonly pairs: readonly (readonly number[])[],
    private readonly ladder: Ladder,
  ) {
    const { levels, length } = ladder;
    checkInteger('nlen', length, 1, Math.floor(MAX_NUMBERS / levels / (pairs.length + inputs)));
    this.state = {
      /** For each level, a ring of rows of inputs. */
      recent: new Float64Array(levels * length * inputs),
      /** For each level, how many rows it has been given, and the sum of those that it has not passed on. */
      given: new Float64Array(levels),
      pending: new Float64Array(levels * inputs),
      /** For each level and lag, a sum for each pair. */
      sums: new Float64Array(levels * length * pairs.length),
    };
  }

  /** Shorter lags are known more finely from the level below. */
  private lagsOf(level: number): [first: number, end: number] {
    const { length, factor } = this.ladder;
    return [level === 0 ? 0 : length / factor, Math.min(length, this.state.given[level])];
  }

  add(values: ArrayLike<number>, level = 0): void {
    const { inputs, pairs } = this;
    const { levels, length, factor } = this.ladder;
    const { recent, given, sums } = this.state;
    const newest = given[level]++;
    const rowAt = (lag: number): number => inputs * (length * level + ((newest - lag) % length));
    recent.set(values, rowAt(0));
    for (let [lag, end] = this.lagsOf(level); lag < end; lag++) {
      const [row, first] = [rowAt(lag), pairs.length * (length * level + lag)];
      for (const [pair, [later, earlier]] of pairs.entries())
        sums[first + pair] += recent[row + earlier] * values[later];
    }
    if (level + 1 === levels) return;
    const pending = this.state.pending.subarray(inputs * level, inputs * (level + 1));
    addTo(pending, values);
    if (given[level] % factor !== 0) return;
    this.add(
      pending.map((sum) => sum / factor),
      level + 1,
    );
    pending.fill(0);
  }

  /** Each lag that has been seen, in samples, with its mean products. */
  *rows(): Generator<[lag: number, means: Float64Array]> {
    const [{ sums, given }, { levels, length, factor }, width] = [this.state, this.ladder, this.pairs.length];
    for (let level = 0; level < levels; level++) {
      for (let [lag, end] = this.lagsOf(level); lag < end; lag++) {
        const [first, count] = [width * (length * level + lag), given[level] - lag];
        yield [lag * Portable.pow(factor, level), sums.subarray(first, first + width).map((sum) => sum / count)];
      }
    }
  }
}

function readLongCorrelation(words: Words, identity: Identity): Action<Fix> {
  const [every, frequency] = ['Nevery', 'Nfreq'].map((name) => words.integer(name, 1));
  const [names, output, ladder] = [readInputs(words), new FileSettings(), { levels: 20, length: 16, factor: 2 }];
  let [type, start]: [Pairing, number] = ['auto', 0];
  const { title3: _, ...ofFile } = output.keywords(words);
  words.keywords({
    ...ofFile,
    type: () => (type = words.choice('type', keysOf(PAIRINGS))),
    start: () => (start = words.integer('the start')),
    ncorr: () => (ladder.levels = words.integer('ncorr', 1, MAX_LEVELS)),
    nlen: () => (ladder.length = words.integer('nlen', 1)),
    ncount: () => (ladder.factor = words.integer('ncount', 2)),
  });
  if (frequency % every !== 0 && !words.guessed) {
    throw new LamellaError(`Nfreq is ${frequency}, and Nevery is ${every}`, 'Make Nfreq a multiple of Nevery.');
  }
  if (ladder.length % ladder.factor !== 0 && !words.guessed) {
    throw new LamellaError(
      `nlen is ${ladder.length}, and ncount is ${ladder.factor}`,
      'Make nlen a multiple of ncount.',
    );
  }
  return (session) => {
    const inputs = session.references.sources(names, 'scalar');
    const { pairs, headings } = pairsOf(inputs, type);
    const correlator = new LadderCorrelator(inputs.length, pairs, ladder);
    const file = output.open([`# Time-correlated data for fix ${identity.id}`, ['# Time', ...headings].join(' ')]);
    const sample = async (frame: Frame): Promise<void> => {
      correlator.add(await valuesOf(inputs, frame));
      if (frame.step % frequency !== 0) return;
      file?.write([
        `# Timestep: ${frame.step}`,
        ...Array.from(correlator.rows(), ([lag, means]) => output.row(general(lag * every * session.timestep), means)),
      ]);
    };
    const [timing, definition] = [eachMultiple(every, start), [headings, ladder]];
    return samplingFix(session, identity, { timing, state: correlator.state, definition, file, sample });
  };
}

export const AVE_CORRELATE_LONG: FixStyle = {
  usage: `NEVERY NFREQ INPUT... [type ${keysOf(PAIRINGS).join('|')}] [start STEP] [ncorr LEVELS] [nlen LAGS] [ncount FACTOR] [file|append FILE] [overwrite] [title1|title2 TEXT]`,
  summary: 'Correlates global values over [many decades of time](measuring.md#averages), and writes them to a file.',
  differs: 'The last of the `ncorr` levels is written too.',
  read: readLongCorrelation,
};
