/** Sums over a stream of frames of unknown length, in 10 to 20 blocks. */
import type { Saved } from '../engine/saved.js';
import { LamellaError } from '../errors.js';
import { BlockStatistics, type Estimate, type Profile, total } from './block-statistics.js';

/** Blocks are joined in pairs whenever there are twice this many. */
const LEAST_BLOCKS = 10;

export interface Block {
  frames: number;
  sums: Float64Array;
}

/** The shorter is taken to end in zeros. */
function added(a: Float64Array, b: Float64Array): Float64Array {
  const [longer, shorter] = a.length > b.length ? [a, b] : [b, a];
  return longer.map((value, at) => (at < shorter.length ? value + shorter[at] : value));
}

export const noFrames = (): LamellaError =>
  new LamellaError('there are no frames to analyse', 'Check the trajectory, and how many frames are skipped.');

export class FrameBlocks {
  private filled: Block[] = [];
  /** The number of frames in a whole block. */
  size = 1;

  /** The values of one frame. Later frames may have more of them. */
  add(values: Float64Array): void {
    const { filled } = this;
    if (filled.length === 2 * LEAST_BLOCKS && filled[filled.length - 1].frames === this.size) {
      this.size *= 2;
      this.filled = filled.flatMap(({ sums }, place) =>
        place % 2 ? [] : { frames: this.size, sums: added(sums, filled[place + 1].sums) },
      );
    }
    const last = this.filled.at(-1);
    if (last && last.frames < this.size) [last.frames, last.sums] = [last.frames + 1, added(last.sums, values)];
    else this.filled.push({ frames: 1, sums: values.slice() });
  }

  save(): Saved {
    return { size: this.size, filled: this.filled.map(({ frames, sums }) => ({ frames, sums: sums.slice() })) };
  }

  static restored(saved: Saved): FrameBlocks {
    return Object.assign(new FrameBlocks(), structuredClone(saved));
  }

  get blocks(): readonly Block[] {
    if (this.filled.length === 0) throw noFrames();
    return this.filled;
  }

  get extent(): { frames: number; blocks: number } {
    return { frames: total(this.blocks.map(({ frames }) => frames)), blocks: this.blocks.length };
  }

  /**
   * The sum at one place over that at another, or over the number of frames. It is NaN if that is zero. Each `merge`
   * neighbouring blocks count as one.
   */
  mean(place: number, per?: number, merge = 1): Estimate {
    const weightOf = ({ frames, sums }: Block): number => (per === undefined ? frames : (sums[per] ?? 0));
    const blocks = this.blocks.filter((block) => weightOf(block) > 0);
    if (blocks.length === 0) return { value: Number.NaN, error: Number.NaN };
    const statistics = new BlockStatistics(blocks.map(weightOf), Math.min(merge, blocks.length));
    return statistics.estimate(blocks.map((block) => (block.sums[place] ?? 0) / weightOf(block)));
  }
}

export const profileOf = (estimates: readonly Estimate[]): Profile => ({
  values: estimates.map(({ value }) => value),
  errors: estimates.map(({ error }) => error),
});
