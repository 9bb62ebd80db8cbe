import { type Chunks, chunkMeans, chunksWithin, type Frame, particleAttribute } from '../../library.js';
import type { Compute, ComputeStyle } from '../computes.js';
import type { Output } from '../outputs.js';
import type { Source } from '../references.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import type { Chunker, Chunking } from './chunker.js';
import { derivedFrom } from './derived.js';

export type Measure<C = Chunks, T = Float64Array> = (frame: Frame, chunks: C) => Promise<T>;
export type OverChunks = <T>(measure: Measure<Chunking, T>, inputs?: readonly Source<unknown>[]) => Output<T>;

export type ChunkReader = (words: Words) => (over: OverChunks, session: Session, chunker: () => Chunker) => Compute;

export const massesIn = async (frame: Frame): Promise<Float64Array> =>
  particleAttribute('mass', await frame.snapshot(), frame.system);
export const drifts: Measure = async (frame, chunks) =>
  chunkMeans(chunks, (await frame.snapshot()).velocities, await massesIn(frame));

export const tracesOf = (tensors: Float64Array): Float64Array =>
  new Float64Array(tensors.length / 6).map((_, row) => tensors[6 * row] + tensors[6 * row + 1] + tensors[6 * row + 2]);

/** A style whose first argument is a chunk/atom. It sees the particles that are in its own group too. */
export function chunkStyle(usage: string, summary: string, read: ChunkReader): ComputeStyle {
  return {
    usage: `CHUNKS ${usage}`.trim(),
    summary,
    read(words, identity) {
      const [chunks, create] = [words.use('compute'), read(words)];
      return (session) => {
        const chunker = (): Chunker => session.computes.chunker(chunks);
        chunker();
        const over: OverChunks = (measure, inputs = []) =>
          derivedFrom(identity.id, [session.references.perAtom(`c_${chunks}`), ...inputs], async (frame) => {
            const all = await chunker().at(frame);
            return measure(frame, { ...all, ...chunksWithin(frame.system, identity.group, all) });
          });
        return create(over, session, chunker);
      };
    },
  };
}
