/** Computes with a row for each chunk, and those that treat a group as one chunk. */
import { LamellaError } from '../../errors.js';
import {
  type Chunks,
  centresOfMass,
  chunkSums,
  chunksWithin,
  type Frame,
  gyrationShape,
  gyrationTensors,
} from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyles } from '../computes.js';
import type { Output } from '../outputs.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { readChunkTemperature } from './chunk-heat.js';
import { type ChunkReader, chunkStyle, drifts, type Measure, type OverChunks, tracesOf } from './chunk-style.js';
import type { Chunker, Chunking } from './chunker.js';
import { tableOf, valuesOf, vectorOrArray } from './derived.js';
import { readChoices, readInputs } from './reading.js';
import { BEYOND_ALL } from './reductions.js';
import { savingAll } from './state.js';

const centres: Measure = async (frame, chunks) => centresOfMass(await frame.snapshot(), frame.system, chunks);
const gyration: Measure = async (frame, chunks) => gyrationTensors(await frame.snapshot(), frame.system, chunks);
const radii: Measure = async (frame, chunks) => tracesOf(await gyration(frame, chunks)).map(Math.sqrt);

function shapesOf(tensors: Float64Array): Float64Array {
  const shapes = new Float64Array(tensors.length);
  for (let at = 0; at < tensors.length; at += 6) {
    const { moments, asphericity, acylindricity, anisotropy } = gyrationShape(tensors.subarray(at, at + 6));
    shapes.set([...moments, asphericity, acylindricity, anisotropy], at);
  }
  return shapes;
}

function displacementsOfChunks(over: OverChunks, { references }: Session, chunker: () => Chunker): Compute {
  const state: { origins?: Float64Array } = {};
  const output = over(async (frame, chunks) => {
    const now = await centres(frame, chunks);
    state.origins ??= now;
    const { origins } = state;
    if (origins.length !== now.length) {
      throw new LamellaError('the number of chunks of compute msd/chunk has changed', 'Give chunk/atom "nchunk once".');
    }
    const along = [0, 1, 2].map((axis) =>
      new Float64Array(chunks.count).map((_, row) => (now[3 * row + axis] - origins[3 * row + axis]) ** 2),
    );
    return tableOf([...along, along[0].map((x, row) => x + along[1][row] + along[2][row])]);
  });
  const start = async (frame: Frame): Promise<void> => {
    if (!state.origins) await references.valueOf(output, frame);
  };
  return { ...savingAll(state, chunker().rules.definition), ...vectorOrArray(4, output), start };
}

const PROPERTIES = ['count', 'id', 'coord1', 'coord2', 'coord3'];

const readProperties: ChunkReader = (words) => {
  const names = [words.choice('the property', PROPERTIES), ...readChoices(words, 'the property', PROPERTIES)];
  return (over, _, chunker) => {
    const absent = names.find((name) => Number(name[5]) > (chunker().rules.bins?.coordinates ?? 0));
    if (absent)
      throw new LamellaError(`the chunks have no ${absent}`, 'Only bins have coordinates, one for each axis.');
    const columnOf = (name: string, { box }: Frame, chunks: Chunking): ArrayLike<number> => {
      if (name === 'count') return chunkSums(chunks);
      return name === 'id'
        ? chunker().originalsOf(chunks.plan)
        : chunker().centresOf(chunks.plan, box)[Number(name[5]) - 1];
    };
    return vectorOrArray(
      names.length,
      over(async (frame, chunks) => tableOf(names.map((name) => columnOf(name, frame, chunks)))),
    );
  };
};

const readReduction: ChunkReader = (words) => {
  const [mode, names] = [words.choice('the mode', ['sum', 'min', 'max']), readInputs(words)];
  const reduce = (chunks: Chunks, values: Float64Array): Float64Array => {
    if (mode === 'sum') return chunkSums(chunks, values);
    const [{ count, of }, pick] = [chunks, Math[mode]];
    const found = new Float64Array(count + 1).fill(mode === 'min' ? BEYOND_ALL : -BEYOND_ALL);
    for (let index = 0; index < of.length; index++) found[of[index]] = pick(found[of[index]], values[index]);
    return found.subarray(1);
  };
  return (over, { references }) => {
    const inputs = references.sources(names, 'perAtom');
    const measure: Measure = async (frame, chunks) =>
      tableOf((await valuesOf(inputs, frame)).map((values) => reduce(chunks, values)));
    return vectorOrArray(inputs.length, over(measure, inputs));
  };
};

const ofGroup = (group: string, measure: Measure) => (frame: Frame) =>
  measure(frame, chunksWithin(frame.system, group));

/** Reads the id of a compute whose tensors are the `part` of its outputs. */
function readShapes(words: Words, part: 'vector' | 'array', style: string): Action<Compute> {
  const source = words.use('compute');
  return ({ computes, references }) => {
    const tensors = (): Output<Float64Array> => {
      const output = computes.get(source)[part];
      if (output && computes.defined.get(source)?.style === style.split(' ')[0]) return output;
      throw new LamellaError(`the compute "${source}" gives no gyration tensor`, `Name one of the style ${style}.`);
    };
    const value = async (frame: Frame): Promise<Float64Array> => shapesOf(await references.valueOf(tensors(), frame));
    const { needsEnergies } = tensors();
    return part === 'vector' ? { vector: { length: 6, value } } : { array: { columns: 6, needsEnergies, value } };
  };
}

export const CHUNK_STYLES: ComputeStyles = {
  com: {
    usage: '',
    summary: 'The centre of mass, from unwrapped positions.',
    read:
      (_, { group }) =>
      () => ({ vector: { length: 3, value: ofGroup(group, centres) } }),
  },
  gyration: {
    usage: '',
    summary: 'The radius of gyration, and the six components of its square.',
    read:
      (_, { group }) =>
      () => ({
        scalar: { value: async (frame) => (await ofGroup(group, radii)(frame))[0] },
        vector: { length: 6, value: ofGroup(group, gyration) },
      }),
  },
  'gyration/shape': {
    usage: 'GYRATION',
    summary: 'The eigenvalues of the gyration tensor, the asphericity, the acylindricity and the shape anisotropy.',
    read: (words) => readShapes(words, 'vector', 'gyration'),
  },
  'gyration/shape/chunk': {
    usage: 'GYRATION_OF_CHUNKS',
    summary: 'The same for each chunk.',
    read: (words) => readShapes(words, 'array', 'gyration/chunk with "tensor"'),
  },
  'gyration/chunk': chunkStyle(
    '[tensor]',
    "Each chunk's radius of gyration, or the six components of its square.",
    (words) => {
      const tensor = words.take('tensor');
      return (over) => (tensor ? vectorOrArray(6, over(gyration)) : vectorOrArray(1, over(radii)));
    },
  ),
  'com/chunk': chunkStyle('', "Each chunk's centre of mass.", () => (over) => vectorOrArray(3, over(centres))),
  'vcm/chunk': chunkStyle('', 'The velocity of that.', () => (over) => vectorOrArray(3, over(drifts))),
  'msd/chunk': chunkStyle(
    '',
    'Its square displacement along x, y and z and in all, since the start of the first run.',
    () => displacementsOfChunks,
  ),
  'temp/chunk': chunkStyle(
    '[temp|kecom|internal]... [com yes|no] [bias TEMPERATURE] [adof N] [cdof N]',
    'The temperature of all chunks together, and of each. A thermostat cannot use it.',
    readChunkTemperature,
  ),
  'property/chunk': chunkStyle(
    `${PROPERTIES.join('|')}...`,
    'The size, original number or place of each chunk.',
    readProperties,
  ),
  'reduce/chunk': chunkStyle('sum|min|max INPUT...', 'Boils down per-atom values over each chunk.', readReduction),
};
