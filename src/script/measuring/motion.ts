/** Computes that compare the particles with how they were when the compute was defined. */
import {
  alignRows,
  centresOfMass,
  chunksWithin,
  type Frame,
  meanProducts,
  meanSquareDisplacement,
  type RowsById,
  relativeToChunks,
  unwrappedPositions,
} from '../../library.js';
import type { Action } from '../commands/command.js';
import type { Compute, ComputeStyles } from '../computes.js';
import type { Stateful } from '../fix.js';
import type { Session } from '../session.js';
import type { Words } from '../words.js';
import { perAtomOf } from './derived.js';
import { savingAll } from './state.js';

type Vectors = (frame: Frame) => Promise<Float64Array>;

interface Reference extends Stateful {
  /** A particle that was added later starts from where it is first seen. */
  compare(frame: Frame): Promise<[then: Float64Array, now: Float64Array]>;
}

/** With `averaged`, the reference is the mean over all the steps on which it has been read. */
async function takeReference(session: Session, vectorsOf: Vectors, averaged = false): Promise<Reference> {
  const first = { ids: session.system.particles.ids.slice(), rows: (await vectorsOf(session.now())).slice() };
  const state: { origins: RowsById; samples: number; step: number } = { origins: first, samples: 0, step: -1 };
  return {
    ...savingAll(state, [vectorsOf === unwrapped, averaged]),
    async compare(frame) {
      const [{ ids }, now] = [await frame.snapshot(), await vectorsOf(frame)];
      let rows = alignRows(state.origins, ids, now);
      if (averaged && frame.step !== state.step) {
        const samples = ++state.samples;
        rows = rows.map((mean, at) => (mean * samples + now[at]) / (samples + 1));
      }
      Object.assign(state, { origins: { ids: ids.slice(), rows }, step: frame.step });
      return [rows, now];
    },
  };
}

const unwrapped: Vectors = async (frame) => unwrappedPositions(await frame.snapshot());

/** Unwrapped positions, measured from the centre of mass of a group. */
export async function aroundCentre(frame: Frame, group: string): Promise<Float64Array> {
  const [state, { system }] = [await frame.snapshot(), frame];
  const centre = centresOfMass(state, system, chunksWithin(system, group));
  return relativeToChunks(chunksWithin(system, 'all'), unwrappedPositions(state), centre);
}

const meansOver =
  (group: string, vectorsOf: Vectors, means: typeof meanProducts, averaged = false): Action<Compute> =>
  async (session) => {
    const { compare, ...stateful } = await takeReference(session, vectorsOf, averaged);
    const value: Vectors = async (frame) => means(...(await compare(frame)), frame.system.groups.indices(group));
    return { ...stateful, vector: { length: 4, value } };
  };

function readMeanSquare(words: Words, group: string): Action<Compute> {
  let [centred, averaged] = [false, false];
  words.keywords({ com: () => (centred = words.yesNo('com')), average: () => (averaged = words.yesNo('average')) });
  return meansOver(
    group,
    centred ? (frame) => aroundCentre(frame, group) : unwrapped,
    meanSquareDisplacement,
    averaged,
  );
}

async function displacementCompute(session: Session, group: string): Promise<Compute> {
  const { compare, ...stateful } = await takeReference(session, unwrapped);
  const measure: Vectors = async (frame) => {
    const [then, now] = await compare(frame);
    const rows = new Float64Array((4 * now.length) / 3);
    for (let from = 0, at = 0; at < rows.length; from += 3, at += 4) {
      for (let axis = 0; axis < 3; axis++) rows[at + axis] = now[from + axis] - then[from + axis];
      rows[at + 3] = Math.sqrt(rows[at] ** 2 + rows[at + 1] ** 2 + rows[at + 2] ** 2);
    }
    return rows;
  };
  return { ...stateful, perAtom: perAtomOf(group, 4, measure) };
}

export const MOTION_STYLES: ComputeStyles = {
  msd: {
    usage: '[com yes|no] [average yes|no]',
    summary: 'The mean square displacement along x, y and z, and in all.',
    read: (words, { group }) => readMeanSquare(words, group),
  },
  vacf: {
    usage: '',
    summary: 'The mean product of the first and the present velocities along x, y and z, and in all.',
    read: (_, { group }) => meansOver(group, async (frame) => (await frame.snapshot()).velocities, meanProducts),
  },
  'displace/atom': {
    usage: '',
    summary: "Each particle's displacement along x, y and z, and its length.",
    read:
      (_, { group }) =>
      (session) =>
        displacementCompute(session, group),
  },
};
