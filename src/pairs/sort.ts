import type { Arena } from '../kernel/arena.js';
import type { Triple } from '../kernel/vector.js';
import { forRange, when } from '../kernel/wasm/control.js';
import { type Int, IntVariable, loadInt, storeInt } from '../kernel/wasm/int.js';
import { double, type Real } from '../kernel/wasm/lanes.js';
import {
  acrossLanes,
  gather32,
  i32x4,
  type Quad,
  quad,
  transpose,
  type Vec,
  VecVariable,
  v128,
} from '../kernel/wasm/simd.js';
import type { Phase, Program } from '../parallel/program.js';
import { mixLanes, noiseKey } from '../system/noise.js';
import { SortedBins } from './bins.js';
import type { Geometry } from './geometry.js';
import type { Grid } from './grid.js';
import { type DoubleBuffer, HANDLE_SHIFT, type ParticleStore } from './store.js';

/** Records the bins of one chunk's particles, from inside the sweep that moves them. */
export interface ChunkBinner {
  add(slot: Int, fractions: Triple<Real>): void;
  close(): void;
}

/**
 * A stable counting sort of the particles by bin. Each thread ranks one band of bins, and reads only the chunks that
 * reach into it. A stable sort has one result, however the bands are drawn.
 */
export class CellSort {
  readonly bins: SortedBins;
  /** How many times it has run. */
  sorts = 0;
  private readonly keys: Int32Array;
  private readonly sources: Int32Array;
  private readonly chunkKeyRanges: Int32Array;
  private readonly bandStarts: Int32Array;
  private readonly tokenKey: Int32Array;

  constructor(
    arena: Arena,
    private readonly store: ParticleStore,
    private readonly geometry: Geometry,
    private readonly grid: Grid,
    private readonly bands: number,
  ) {
    this.bins = new SortedBins(arena, geometry, grid, store.capacity);
    this.keys = arena.int32(store.slotCapacity);
    this.sources = arena.int32(store.slotCapacity);
    this.chunkKeyRanges = arena.int32(2 * store.chunkCapacity);
    this.bandStarts = arena.int32(bands + 1);
    this.tokenKey = arena.int32(1);
  }

  setNoiseCounter(counter: number): void {
    this.tokenKey[0] = noiseKey(0, -1, counter);
  }

  binChunk(chunk: Int): ChunkBinner {
    const { grid, geometry } = this;
    const [least, most] = [new VecVariable(), new VecVariable()];
    least.set(i32x4.constant(2 ** 31 - 1));
    return {
      add: (slot, fractions) => {
        const keys = grid.keys(grid.coordinates(fractions, geometry.variant));
        v128.store(this.keys.byteOffset, slot.shl(2), keys);
        least.set(i32x4.min(least, keys));
        most.set(i32x4.max(most, keys));
      },
      close: () => {
        storeInt(this.chunkKeyRanges.byteOffset, chunk.shl(3), acrossLanes(least, 'min'));
        storeInt(this.chunkKeyRanges.byteOffset + 4, chunk.shl(3), acrossLanes(most, 'max'));
      },
    };
  }

  /** The phases that bring the staged particles back in sorted order, with zero force. */
  compile(program: Program): Phase[] {
    return program.once([this], () => this.phases(program));
  }

  private phases(program: Program): Phase[] {
    const rank = program.job('rank', (band) => this.writeRank(band));
    const reorder = program.job('reorder', (chunk) => {
      // A loop that only copies has many cache misses in flight at once.
      this.store.forChunk(chunk, (slot) => this.writeMove(slot));
      this.store.forChunk(chunk, (slot) => this.writeDerived(slot));
    });
    const rankAll = (): ReturnType<Phase['run']> => {
      this.sorts++;
      for (let spare = this.store.count; spare < this.store.slots; spare++) this.sources[spare] = spare;
      this.drawBands();
      return rank(this.bands);
    };
    return [
      { section: 'Sort', run: rankAll },
      { section: 'Sort', run: () => reorder(this.store.chunks) },
    ];
  }

  // The keys are nearly sorted, so evenly spaced ones give bands with equal numbers of particles.
  private drawBands(): void {
    const { bandStarts, bands } = this;
    for (let band = 1; band < bands; band++) {
      bandStarts[band] = Math.max(bandStarts[band - 1], this.keys[Math.floor((band * this.store.count) / bands)]);
    }
    bandStarts[bands] = this.grid.bins;
  }

  private writeRank(band: Int): void {
    const { store } = this;
    const [first, end] = [0, 4].map((offset) => loadInt(this.bandStarts.byteOffset + offset, band.shl(2)));
    // Each bin's cursor is the start of the next bin, which is where it ends up once the bin is full.
    const cursors = this.bins.binStarts.byteOffset + 4;
    const forBins = (body: (offset: Int) => void): void => forRange(first.shl(2), end.shl(2), 4, body);
    const forParticles = (inBand: (slot: Int, cursor: Int) => void, inEarlierBand?: (count: Int) => void): void =>
      forRange(0, store.size('chunks'), 1, (chunk) => {
        const [least, most] = [0, 4].map((offset) => loadInt(this.chunkKeyRanges.byteOffset + offset, chunk.shl(3)));
        const from = chunk.mul(store.chunkSize);
        const to = from.add(store.chunkSize).min(store.size('count'));
        when(most.lt(first), () => inEarlierBand?.(to.sub(from)));
        when(most.ge(first).and(least.lt(end)), () =>
          forRange(from, to, 1, (slot) => {
            const key = loadInt(this.keys.byteOffset, slot.shl(2));
            inEarlierBand?.(key.lt(first));
            when(key.sub(first).below(end.sub(first)), () => inBand(slot, key.shl(2)));
          }),
        );
      });

    const placed = new IntVariable(0);
    forBins((bin) => storeInt(cursors, bin, 0));
    forParticles(
      (_, cursor) => storeInt(cursors, cursor, loadInt(cursors, cursor).add(1)),
      (count) => placed.set(placed.add(count)),
    );
    forBins((bin) => {
      const count = loadInt(cursors, bin);
      storeInt(cursors, bin, placed);
      placed.set(placed.add(count));
    });
    forParticles((slot, cursor) => {
      const target = loadInt(cursors, cursor);
      storeInt(cursors, cursor, target.add(1));
      storeInt(this.sources.byteOffset, target.shl(2), slot);
    });
  }

  private writeMove(slot: Int): void {
    const { store } = this;
    const sources = quad((lane) => loadInt(this.sources.byteOffset + 4 * lane, slot.shl(2)));
    moveRecords(store.position, sources, slot);
    moveRecords(store.velocity, sources, slot);
    if (store.predictedVelocity) moveRecords(store.predictedVelocity, sources, slot);
  }

  private writeDerived(slot: Int): void {
    const { store, geometry } = this;
    const [words, records] = [slot.shl(2), store.positionRecords(slot)];
    const forceBytes = 4 * store.lanes.bytes;
    for (let offset = 0; offset < 4 * forceBytes; offset += 16) {
      v128.store(store.force.byteOffset + offset, slot.mul(forceBytes), i32x4.constant(0));
    }

    const [, , indices, types] = transpose(quad((lane) => records[lane][1]));
    const tokens = mixLanes(v128.xor(this.idsOf(indices), v128.load32Splat(this.tokenKey.byteOffset)));
    v128.store(store.indexAt.byteOffset, words, indices);
    v128.store(store.typeAt.byteOffset, words, types);
    v128.store(store.tokenAt.byteOffset, words, tokens);
    this.recordHandles(slot, indices);

    const fractions = geometry.fractions(double.columns(records));
    if (geometry.variant.fixedPoint) geometry.storeView(slot, fractions, tokens);
    this.bins.record(slot, fractions);
  }

  private idsOf(indices: Vec): Vec {
    const { ids } = this.store;
    if (!ids) return i32x4.add(indices, i32x4.constant(1));
    return gather32(
      ids.byteOffset,
      quad((lane) => i32x4.lane(indices, lane).shl(2)),
    );
  }

  private recordHandles(slot: Int, indices: Vec): void {
    const { handleLookup, dummyHandle } = this.store;
    if (!handleLookup) return;
    const count = this.store.size('count');
    for (let lane = 0; lane < 4; lane++) {
      const own = slot.add(lane);
      const handle = own.lt(count).select(own.shl(HANDLE_SHIFT), dummyHandle);
      storeInt(handleLookup.byteOffset, i32x4.lane(indices, lane).shl(2), handle);
    }
  }
}

/** Copies four staged records to consecutive sorted slots. */
function moveRecords({ sorted, staged }: DoubleBuffer, sources: Quad<Int>, slot: Int): void {
  const bytes = 4 * sorted.BYTES_PER_ELEMENT;
  for (const [lane, source] of sources.entries()) {
    for (let part = 0; part < bytes; part += 16) {
      v128.store(
        sorted.byteOffset + lane * bytes + part,
        slot.mul(bytes),
        v128.load(staged.byteOffset + part, source.mul(bytes)),
      );
    }
  }
}
