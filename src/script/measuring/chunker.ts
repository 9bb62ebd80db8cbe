/** How compute chunk/atom numbers its chunks, and when it does so anew. */
import { checkInteger } from '../../errors.js';
import { alignRows, type Bins, type Box, type Chunks, type Frame, type Point, type RowsById } from '../../library.js';
import type { Output } from '../outputs.js';
import type { Source } from '../references.js';
import type { Session } from '../session.js';
import { membersIn } from './reductions.js';

const MAX_CHUNKS = 50_000_000;

/** Which chunks there are. A fix holds on to this for as long as it averages over them. */
export type ChunkPlan = {
  readonly count: number;
  /** The box that the bins were laid out in. */
  readonly shape: { readonly lo: Point; readonly hi: Point };
  /** If empty chunks are left out, the number that each of the others had before. */
  readonly originals?: Int32Array;
};

export interface Chunking extends Chunks {
  readonly plan: ChunkPlan;
}

export interface ChunkRules {
  /** The arguments that all of this follows from. */
  readonly definition: unknown;
  readonly group: string;
  /** Either bins in space, or a number for each particle. */
  readonly bins?: { readonly coordinates: number; in(box: Box): Bins };
  readonly input?: Pick<Source<Float64Array>, 'value'>;
  /** How many chunks there are, if that does not follow from the particles. */
  readonly fixedCount?: number;
  readonly region?: string;
  readonly countOnce: boolean;
  readonly ids: 'once' | 'nfreq' | 'every';
  readonly compress: boolean;
  /** Whether a particle whose number is out of range is in no chunk, and not in the last. */
  readonly discard: boolean;
  readonly limit?: { readonly count: number; readonly exact: boolean; readonly beforeCompressing: boolean };
}

/** Marks the particles that are outside the group or the region, or that the bins have dropped. */
const LEFT_OUT = -(2 ** 31);

export class Chunker {
  readonly state: { plan?: ChunkPlan; assigned?: RowsById } = {};
  private readonly present: Output<Chunking> = { value: (frame) => this.assign(frame) };

  constructor(
    private readonly session: Session,
    readonly rules: ChunkRules,
  ) {}

  /** The chunks of a step, by a plan that is being held if there is one. */
  at(frame: Frame, plan?: ChunkPlan): Promise<Chunking> {
    return plan ? this.assign(frame, plan) : this.session.references.valueOf(this.present, frame);
  }

  /** For each chunk, its number before compression. */
  originalsOf({ count, originals }: ChunkPlan): Int32Array {
    return new Int32Array(count).map((_, row) => (originals ? (originals[row] ?? 0) : row + 1));
  }

  /** A column for each coordinate of the bins. */
  centresOf(plan: ChunkPlan, box: Box): Float64Array[] {
    const bins = this.binsOf(plan, box);
    const centres = bins ? Array.from(this.originalsOf(plan), (bin) => bins.centreOf(bin)) : [];
    return bins?.rulers.map((_, place) => Float64Array.from(centres, (centre) => centre[place])) ?? [];
  }

  /** Chunks that are not bins have the volume of the box. */
  volumesOf(plan: ChunkPlan, box: Box): Float64Array {
    const bins = this.binsOf(plan, box);
    return Float64Array.from(this.originalsOf(plan), (bin) => bins?.volumeOf(bin, box) ?? box.volume);
  }

  private binsOf({ shape }: Pick<ChunkPlan, 'shape'>, box: Box): Bins | undefined {
    return this.rules.bins?.in(box.resized(shape));
  }

  private async assign(frame: Frame, held?: ChunkPlan): Promise<Chunking> {
    const { rules, state } = this;
    const { ids } = await frame.snapshot();
    if (state.plan && state.assigned) return withRows(state.plan, state.assigned, ids);
    const given = held ?? state.plan;
    const shape = given?.shape ?? { lo: frame.box.lo, hi: frame.box.hi };
    const bins = this.binsOf({ shape }, frame.box);
    const numbers = await this.numbersOf(frame, bins);
    const plan = given ?? { shape, ...this.countChunks(numbers, bins) };
    const places = plan.originals && new Map(Array.from(plan.originals, (number, row) => [number, row + 1]));
    const outOfRange = rules.discard ? 0 : plan.count;
    const of = numbers.map((number) => {
      const chunk = places ? (places.get(number) ?? 0) : number;
      return number === LEFT_OUT ? 0 : chunk < 1 || chunk > plan.count ? outOfRange : chunk;
    });
    if (rules.countOnce) state.plan = plan;
    if (rules.ids === 'once') state.assigned = { ids: ids.slice(), rows: new Float64Array(of) };
    return { plan, count: plan.count, of };
  }

  private async numbersOf(frame: Frame, bins: Bins | undefined): Promise<Int32Array> {
    const { input, group, region } = this.rules;
    const all = bins?.chunksOf(await frame.snapshot()).of ?? (await input?.value(frame)) ?? [];
    const numbers = new Int32Array(all.length).fill(LEFT_OUT);
    for (const index of await membersIn(this.session, frame, group, region)) {
      if (!bins || all[index] > 0) numbers[index] = Math.max(0, Math.min(2 ** 31 - 1, all[index]));
    }
    return numbers;
  }

  private countChunks(numbers: Int32Array, bins: Bins | undefined): Omit<ChunkPlan, 'shape'> {
    const { fixedCount, compress, limit } = this.rules;
    const limited = (count: number): number =>
      !limit ? count : limit.exact ? limit.count : Math.min(count, limit.count);
    const highest = bins?.count ?? fixedCount ?? numbers.reduce((most, number) => Math.max(most, number), 1);
    if (!compress) return { count: checkInteger('the number of chunks', limited(highest), 1, MAX_CHUNKS) };
    const last = limit?.beforeCompressing ? limited(highest) : highest;
    const originals = Int32Array.from(new Set(numbers.filter((number) => number >= 1 && number <= last))).sort();
    return { originals, count: Math.max(1, limit?.beforeCompressing ? originals.length : limited(originals.length)) };
  }
}

/** An assignment that was made earlier. Particles that are new since then are in no chunk. */
export const withRows = (plan: ChunkPlan, assigned: RowsById, ids: Int32Array): Chunking => ({
  plan,
  count: plan.count,
  of: new Int32Array(alignRows(assigned, ids, new Float64Array(ids.length))),
});
