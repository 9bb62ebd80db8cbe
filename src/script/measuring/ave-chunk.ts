import { chunkSums, chunksWithin, type Frame, type RowsById } from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Fix, FixStyle, Identity } from '../fix.js';
import type { Words } from '../words.js';
import { ChunkHeat } from './chunk-heat.js';
import { type Chunking, type ChunkPlan, withRows } from './chunker.js';
import { tableOf } from './derived.js';
import { readInputs } from './reading.js';
import { FILE_USAGE, FileSettings, general } from './result-file.js';
import {
  accumulate,
  addTo,
  type History,
  RESTARTS,
  readTiming,
  readWindow,
  rowsOf,
  samplingFix,
  TIMING_USAGE,
  WINDOW_USAGE,
} from './sampling.js';

const VALUES = ['vx', 'vy', 'vz', 'fx', 'fy', 'fz', 'mass', 'density/number', 'density/mass', 'temp'];

type ChunkState = {
  /** Held for a block, or for good if blocks are combined. */
  plan?: ChunkPlan;
  /** With "ids nfreq", the chunks of the block's first sample. */
  assigned?: RowsById;
  /** For each chunk, the number of particles and then the values. */
  sums: Float64Array;
  table: Float64Array;
  history: History;
};

function readAverage(words: Words, identity: Identity): Action<Fix> {
  const [timing, chunksId, given] = [readTiming(words), words.use('compute'), readInputs(words, VALUES)];
  const [output, heat] = [new FileSettings(), new ChunkHeat()];
  let [norm, window] = ['all', 1];
  words.keywords({
    ...output.keywords(words),
    ...heat.keywords(words),
    format: () => output.readFormat(words),
    norm: () => (norm = words.choice('norm', ['all', 'sample', 'none'])),
    ave: () => (window = readWindow(words)),
  });
  return (session) => {
    const { computes, references, units } = session;
    const names = given.flatMap((word) =>
      VALUES.includes(word) ? word : references.sources([word], 'perAtom').map(({ name }) => name),
    );
    const { compress, bins, definition: ofChunks } = computes.chunker(chunksId).rules;
    const coordinates = Array.from({ length: bins?.coordinates ?? 0 }, (_, place) => `Coord${place + 1}`);
    const [labels, width] = [[...(compress ? ['OrigID'] : []), ...coordinates], 1 + names.length];
    const file = output.open([
      `# Chunk-averaged data for fix ${identity.id} and group ${identity.group}`,
      '# Timestep Number-of-chunks Total-count',
      ['# Chunk', ...labels, 'Ncount', ...names].join(' '),
    ]);
    const state: ChunkState = {
      sums: new Float64Array(0),
      table: new Float64Array(0),
      history: { blocks: [], count: 0 },
    };

    const chunksOf = async (frame: Frame, startsBlock: boolean): Promise<Chunking> => {
      const [chunker, { ids }] = [computes.chunker(chunksId), await frame.snapshot()];
      if (!startsBlock && state.plan && state.assigned) return withRows(state.plan, state.assigned, ids);
      const chunks = await chunker.at(frame, startsBlock && window === 1 ? undefined : state.plan);
      state.plan = chunks.plan;
      if (chunker.rules.ids === 'nfreq') state.assigned = { ids, rows: new Float64Array(chunks.of) };
      return chunks;
    };

    /** Turns the sums of some samples into means. */
    const normalised = (frame: Frame, plan: ChunkPlan, sums: Float64Array, samples: number): Float64Array => {
      const needsVolumes = names.some((name) => name.startsWith('density/'));
      const volumes = needsVolumes ? computes.chunker(chunksId).volumesOf(plan, frame.box) : [];
      return sums.map((sum, at) => {
        const [row, name] = [Math.floor(at / width), names[(at % width) - 1]];
        const particles = sums[width * row];
        if (name === undefined || particles === 0) return sum / samples;
        if (name === 'temp') return heat.temperature(frame, sum, particles, samples);
        if (name === 'density/number') return sum / (samples * volumes[row]);
        if (name === 'density/mass') return (sum * units.densityPerMassDensity) / (samples * volumes[row]);
        return sum / (norm === 'none' ? samples : particles);
      });
    };

    const sample = async (frame: Frame, startsBlock: boolean): Promise<void> => {
      const all = await chunksOf(frame, startsBlock);
      const chunks = chunksWithin(frame.system, identity.group, all);
      const columns = [chunkSums(chunks)];
      for (const name of names) {
        if (name === 'density/number') columns.push(columns[0]);
        else if (name === 'temp')
          columns.push(await ChunkHeat.motionOf(frame, chunks, await heat.velocities(frame, session)));
        else columns.push(chunkSums(chunks, await references.perAtom(name.replace('density/', '')).value(frame)));
      }
      const sums = norm === 'all' ? tableOf(columns) : normalised(frame, all.plan, tableOf(columns), 1);
      if (startsBlock) state.sums = sums;
      else addTo(state.sums, sums);
    };

    const finish = (frame: Frame): void => {
      const { plan, sums, history } = state;
      if (!plan) return;
      const block =
        norm === 'all' ? normalised(frame, plan, sums, timing.repeat) : sums.map((sum) => sum / timing.repeat);
      const totals = rowsOf(accumulate(history, window, block), width);
      const chunker = computes.chunker(chunksId);
      const places = [...(compress ? [chunker.originalsOf(plan)] : []), ...chunker.centresOf(plan, frame.box)];
      const rows = totals.map((total, row) => [
        ...places.map((column) => column[row]),
        ...total.map((sum) => sum / history.count),
      ]);
      state.table = Float64Array.from(rows.flat());
      const lineOf = (row: number[], place: number): string => {
        const start = row
          .slice(0, labels.length + 1)
          .map((value, at) => (compress && at === 0 ? value : general(value)));
        return output.row(`  ${place + 1} ${start.join(' ')}`, row.slice(start.length));
      };
      // As in LAMMPS, this count is not divided by the number of blocks.
      const particles = totals.reduce((sum, [count]) => sum + count, 0);
      file?.write([`${frame.step} ${plan.count} ${particles}`, ...rows.map(lineOf)]);
    };

    const definition = [ofChunks, names, norm, window, heat];
    return {
      array: { columns: labels.length + width, interval: timing.frequency, value: () => state.table },
      ...samplingFix(session, identity, { timing, state, definition, file, sample, finish }),
    };
  };
}

export const AVE_CHUNK: FixStyle = {
  usage: `${TIMING_USAGE} CHUNKS (${VALUES.join('|')}|c_ID|f_ID|v_NAME)... [norm all|sample|none] ${WINDOW_USAGE} [bias TEMPERATURE] [adof N] [cdof N] [format FORMAT] ${FILE_USAGE}`,
  summary: 'Averages per-atom values over each chunk and over time, as for a profile.',
  differs: RESTARTS,
  read: readAverage,
};
