/** The temperature of chunks. */
import { LamellaError } from '../../errors.js';
import {
  type Chunks,
  chunkSums,
  chunkTensors,
  type Frame,
  relativeToChunks,
  thermalVelocities,
} from '../../library.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { type ChunkReader, drifts, type Measure, massesIn, tracesOf } from './chunk-style.js';
import { tableOf } from './derived.js';

/** The keywords that say what the temperature of a chunk is. */
export class ChunkHeat {
  private bias: string | undefined;
  private perParticle: number | undefined;
  private perChunk = 0;

  keywords(words: Words): Record<string, () => unknown> {
    return {
      bias: () => (this.bias = words.use('compute')),
      adof: () => (this.perParticle = words.number('adof')),
      cdof: () => (this.perChunk = words.number('cdof')),
    };
  }

  async velocities(frame: Frame, { computes }: Session): Promise<Float64Array> {
    if (frame.run.stored?.temperature !== undefined) {
      throw new LamellaError('the frames have no velocities to give chunks a temperature', 'Dump and read vx vy vz.');
    }
    const state = await frame.snapshot();
    return this.bias ? thermalVelocities(computes.thermometer(this.bias), state, frame.system) : state.velocities;
  }

  /** The sum of m v^2 in each chunk, in units of mass and velocity. */
  static async motionOf(frame: Frame, chunks: Chunks, velocities: Float64Array): Promise<Float64Array> {
    return tracesOf(chunkTensors(chunks, velocities, await massesIn(frame)));
  }

  temperature({ system: { units }, box }: Frame, motion: number, particles: number, chunks: number): number {
    const freedoms = (this.perParticle ?? box.dimension) * particles + this.perChunk * chunks;
    return freedoms > 0 ? (motion * units.energyPerMassSpeedSquared) / (freedoms * units.boltzmann) : 0;
  }
}

const CHUNK_HEATS = ['temp', 'kecom', 'internal'] as const;

export const readChunkTemperature: ChunkReader = (words) => {
  const wanted: (typeof CHUNK_HEATS)[number][] = [];
  while (CHUNK_HEATS.some((name) => name === words.peek())) wanted.push(words.choice('the value', CHUNK_HEATS));
  const heat = new ChunkHeat();
  let comoving = false;
  words.keywords({ ...heat.keywords(words), com: () => (comoving = words.yesNo('com')) });
  return (over, session) => {
    const toEnergy = session.units.energyPerMassSpeedSquared;
    const thermal: Measure = async (frame, chunks) => {
      const velocities = await heat.velocities(frame, session);
      return comoving ? relativeToChunks(chunks, velocities, await drifts(frame, chunks)) : velocities;
    };
    const column = async (name: string, frame: Frame, chunks: Chunks): Promise<Float64Array> => {
      if (name === 'temp') {
        const [sums, counts] = [
          await ChunkHeat.motionOf(frame, chunks, await thermal(frame, chunks)),
          chunkSums(chunks),
        ];
        return sums.map((sum, row) => heat.temperature(frame, sum, counts[row], 1));
      }
      const { velocities } = await frame.snapshot();
      const internal = relativeToChunks(chunks, velocities, await drifts(frame, chunks));
      const part = name === 'internal' ? internal : velocities.map((whole, at) => whole - internal[at]);
      return (await ChunkHeat.motionOf(frame, chunks, part)).map((sum) => (toEnergy * sum) / 2);
    };
    const tensor: Measure = async (frame, chunks) => {
      const one = { count: 1, of: chunks.of.map(Math.sign) };
      return chunkTensors(one, await thermal(frame, chunks), await massesIn(frame));
    };
    const table = over(async (frame, chunks) =>
      tableOf(await Promise.all(wanted.map((name) => column(name, frame, chunks)))),
    );
    const energies = over(async (frame, chunks) => (await tensor(frame, chunks)).map((part) => part * toEnergy));
    return {
      scalar: over(async (frame, chunks) => {
        const particles = chunkSums(chunks).reduce((a, b) => a + b);
        return heat.temperature(frame, tracesOf(await tensor(frame, chunks))[0], particles, chunks.count);
      }),
      vector: Object.assign(energies, { length: 6, extensive: true }),
      array: wanted.length > 0 ? Object.assign(table, { columns: wanted.length }) : undefined,
    };
  };
};
