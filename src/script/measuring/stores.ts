/** Fixes that keep values in memory for others to read. */
import { alignRows, type Frame, PARTICLE_ATTRIBUTES, type RowsById } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyles, Identity } from '../fix.js';
import type { Outputs } from '../outputs.js';
import { columnOf, type Source } from '../references.js';
import type { Words } from '../words.js';
import { nextMultiple, outsideMinimisation } from './cadence.js';
import { perAtomOf, tableOf, valuesOf, vectorOrArray } from './derived.js';
import { aroundCentre } from './motion.js';
import { readInputs } from './reading.js';
import { addTo, eachMultiple, RESTARTS, readTiming, samplingFix, TIMING_USAGE } from './sampling.js';
import { savingAll } from './state.js';

type Column = Pick<Source<Float64Array>, 'value'>;

const NO_ROWS: RowsById = { ids: new Int32Array(0), rows: new Float64Array(0) };

/** Particles outside the group get zero. */
async function rowsAt(frame: Frame, group: string, inputs: readonly Column[]): Promise<RowsById> {
  const { value } = perAtomOf(group, inputs.length, async () => tableOf(await valuesOf(inputs, frame)));
  return { ids: frame.system.particles.ids.slice(), rows: await value(frame) };
}

const rowsFor = (stored: RowsById, ids: Int32Array, width: number): Float64Array =>
  alignRows(stored, ids, new Float64Array(width * ids.length));

const storedOutput = (state: { stored: RowsById }, width: number, interval: number): Outputs => ({
  perAtom: {
    columns: width > 1 ? width : 0,
    interval,
    value: ({ system }) => rowsFor(state.stored, system.particles.ids, width),
  },
});

function readAtomAverage(words: Words, identity: Identity): Action<Fix> {
  const [timing, names] = [readTiming(words), readInputs(words, PARTICLE_ATTRIBUTES)];
  return (session) => {
    const inputs = session.references.sources(names, 'perAtom');
    const state = { sums: NO_ROWS, stored: NO_ROWS };
    const sample = async (frame: Frame, startsBlock: boolean): Promise<void> => {
      const latest = await rowsAt(frame, identity.group, inputs);
      // A particle that has joined in the middle of a block counts as zero before then, as in LAMMPS.
      if (!startsBlock) addTo(latest.rows, rowsFor(state.sums, latest.ids, inputs.length));
      state.sums = latest;
    };
    const finish = (): void => {
      state.stored = { ids: state.sums.ids, rows: state.sums.rows.map((sum) => sum / timing.repeat) };
      state.sums = NO_ROWS;
    };
    return {
      ...storedOutput(state, inputs.length, timing.frequency),
      ...samplingFix(session, identity, { timing, state, definition: names, sample, finish }),
    };
  };
}

function readStore(words: Words, { group }: Identity): Action<Fix> {
  const [every, names] = [words.integer('the interval'), readInputs(words, PARTICLE_ATTRIBUTES)];
  let centred = false;
  words.keywords({ com: () => (centred = words.yesNo('com')) });
  return async (session) => {
    const sources = session.references.sources(names, 'perAtom');
    const inputs = sources.map((source): Column => {
      const axis = centred ? ['xu', 'yu', 'zu'].indexOf(source.name) : -1;
      return axis < 0 ? source : { value: async (frame) => columnOf(await aroundCentre(frame, group), 3, axis) };
    });
    // Attributes are stored at once, and the rest when a run has worked out the forces.
    const waits = sources.map(({ name }) => !PARTICLE_ATTRIBUTES.includes(name));
    const zero: Column = { value: async ({ system }) => new Float64Array(system.particles.count) };
    const atOnce = inputs.map((input, place) => (waits[place] ? zero : input));
    const state = { stored: await rowsAt(session.now(), group, atOnce), waiting: waits.includes(true) };
    const observe = async (frame: Frame): Promise<void> => {
      const { ids, rows } = await rowsAt(frame, group, inputs);
      const earlier = state.waiting ? rowsFor(state.stored, ids, inputs.length) : rows;
      state.stored = { ids, rows: rows.map((value, at) => (waits[at % waits.length] ? value : earlier[at])) };
      state.waiting = false;
    };
    const due = (step: number): number => (every > 0 ? nextMultiple(step, every) : Infinity);
    return {
      ...storedOutput(state, inputs.length, every || 1),
      ...savingAll(state, [group, names, centred]),
      observer: outsideMinimisation({
        nextStep: (step, { firstStep }) => (state.waiting ? step : due(Math.max(step, firstStep + 1))),
        observe,
      }),
    };
  };
}

function readVector(words: Words, identity: Identity): Action<Fix> {
  const [every, names] = [words.integer('Nevery', 1), readInputs(words)];
  let most = Infinity;
  words.keywords({ nmax: () => (most = words.integer('nmax', 1)) });
  return (session) => {
    const inputs = session.references.sources(names, 'scalar');
    const state: { values: number[] } = { values: [] };
    const sample = async (frame: Frame): Promise<void> => {
      state.values.push(...(await valuesOf(inputs, frame)));
      state.values.splice(0, Math.max(0, state.values.length - most * inputs.length));
    };
    const extensive = inputs.every((input) => input.extensive);
    return {
      ...vectorOrArray(inputs.length, { interval: every, extensive, value: () => Float64Array.from(state.values) }),
      ...samplingFix(session, identity, { timing: eachMultiple(every), state, definition: names, sample }),
    };
  };
}

export const STORING_FIXES: FixStyles = {
  'ave/atom': {
    usage: `${TIMING_USAGE} INPUT...`,
    summary: "Averages each particle's values over time.",
    differs: RESTARTS,
    read: readAtomAverage,
  },
  'store/state': {
    usage: 'INTERVAL INPUT... [com yes|no]',
    summary: "Keeps each particle's values, and takes them anew on the multiples of a step unless that is 0.",
    read: readStore,
  },
  vector: {
    usage: 'NEVERY INPUT... [nmax LENGTH]',
    summary: 'Collects global values in a growing vector or array.',
    read: readVector,
  },
};
