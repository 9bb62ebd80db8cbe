import { LamellaError } from '../errors.js';
import type { Arena } from '../kernel/arena.js';
import { type Triple, triple } from '../kernel/vector.js';
import { forRange } from '../kernel/wasm/control.js';
import { type Int, loadInt, storeInt } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import { i32x4, type Vec, v128 } from '../kernel/wasm/simd.js';
import type { Alarms } from '../parallel/alarms.js';
import type { Phase, Program } from '../parallel/program.js';
import type { SortedBins } from './bins.js';
import { type Geometry, IMAGE_BYTES, IMAGE_CODE_OFFSET } from './geometry.js';
import type { Grid } from './grid.js';
import { PairBuffer } from './pair-buffer.js';
import { MAX_ROW_NEIGHBOURS, Sift } from './sift.js';
import type { CellSort } from './sort.js';
import { SpecialFilter, type SpecialWeights } from './special-filter.js';
import type { Handles, ParticleStore } from './store.js';
import { COLOURS } from './tiles.js';

/** Four candidate pairs. Some may be beyond the cutoff. */
export interface PairBatch {
  readonly first: Handles;
  readonly second: Handles;
  /** first - second. */
  readonly separation: Triple<Real>;
  /** Each pair's share of the full interaction, if that can be other than 1. */
  readonly weight?: Real;
  /** Bits that are the same for a pair taken either way round, and new on every step. */
  identity(): Vec;
  /** A mask of the lanes that hold real pairs. The forces of the others go to the dummy particle. */
  occupied(): Real;
  /** Adds a force to the first particles and takes it from the second. A kernel calls it at most once, and in no branch. */
  push(force: Triple<Real>): void;
}

/** Writes what is done with pairs. It is opened for each bufferful, so that it can sum in registers. */
export type PairKernel = (tile: Int, thread: Int) => { batch(pairs: PairBatch): void; close(): void };

/** Sorted particles, among which pairs can be found. */
export interface Search {
  readonly store: ParticleStore;
  readonly geometry: Geometry;
  readonly grid: Grid;
  readonly bins: SortedBins;
  /** The handle at each place, unless places are the slots themselves. */
  readonly handles?: Int32Array;
}

export interface Space extends Search {
  readonly sort: CellSort;
}

/** Runs a kernel on every pair within the cutoff, through every periodic image. It knows no potential. */
export class PairLoop {
  private readonly buffer: PairBuffer;
  private readonly sift: Sift;
  private readonly filter: SpecialFilter | undefined;

  constructor(
    arena: Arena,
    private readonly space: Search,
    special: SpecialWeights,
    alarms: Alarms,
    threads: number,
  ) {
    const overflow = alarms.add(() => {
      throw new LamellaError(
        `some particles have more than ${MAX_ROW_NEIGHBOURS} neighbours`,
        'Check the cutoff and the units, and that the particles are not all in one place.',
      );
    });
    this.buffer = new PairBuffer(arena, threads);
    this.sift = new Sift(space.grid, space.bins, this.buffer, overflow);
    this.filter = SpecialFilter.create(arena, space.store, this.buffer, special);
  }

  compile(program: Program, name: string, kernel: PairKernel): Phase[] {
    const { grid, geometry, bins } = this.space;
    const evaluate = program.routine(name, (start, end, tile, thread) =>
      this.writeEvaluation(start, this.buffer.unpack(start, end), kernel(tile, thread)),
    );
    const search = program.job('sift', (tile, thread) =>
      this.sift.writeTile(tile, thread, geometry.variant.images, (start, end) => evaluate(start, end, tile, thread)),
    );
    const starts = grid.tiles.colourStarts;
    const colours = Array.from(
      { length: COLOURS },
      (_, colour) => () => search(starts[colour + 1] - starts[colour], starts[colour]),
    );
    return [() => void grid.tiles.draw(bins.binStarts), ...colours].map((run) => ({ section: 'Pair', run }));
  }

  private writeEvaluation(start: Int, candidatesEnd: Int, kernel: ReturnType<PairKernel>): void {
    const { buffer, filter } = this;
    const { store, geometry, handles } = this.space;
    const { images } = geometry.variant;
    if (handles) {
      forRange(start, candidatesEnd, 4, (at) => {
        for (const array of [buffer.first, buffer.second]) {
          storeInt(array, at, loadInt(handles.byteOffset, store.wordOffset(loadInt(array, at))));
        }
      });
    }
    // An excluded pair still interacts through its farther images.
    const end = filter?.writePass(start, candidatesEnd, !images) ?? candidatesEnd;
    const dummies = i32x4.constant(store.dummyHandle);
    v128.store(buffer.first, end, dummies);
    v128.store(buffer.second, end, dummies);
    v128.store(buffer.bondsApart, end, i32x4.constant(0));
    // Three short loops keep more pairs in flight than one long one.
    const forBatches = (body: (at: Int) => void): void => forRange(start, end, 16, body);
    forBatches((at) => {
      const { vector, tokens } = geometry.separation(...buffer.handlesAt(at));
      buffer.storeVectors(at, vector);
      if (geometry.variant.fixedPoint) v128.store(buffer.tokens, at, tokens());
    });
    let hasForces = false;
    forBatches((at) => {
      const [first, second] = buffer.handlesAt(at);
      const tokens = geometry.variant.fixedPoint
        ? v128.load(buffer.tokens, at)
        : geometry.separation(first, second).tokens();
      const nearest: PairBatch = {
        first,
        second,
        separation: buffer.loadVectors(store.lanes, at),
        weight: images || filter?.hasFractionalWeights ? filter?.weightsAt(at) : undefined,
        identity: () => i32x4.abs(tokens),
        occupied: () => store.lanes.maskFrom(i32x4.ne(v128.load(buffer.first, at), i32x4.constant(store.dummyHandle))),
        push(force) {
          buffer.storeVectors(at, force);
          hasForces = true;
        },
      };
      if (images) this.forImages(nearest, tokens, at, kernel.batch);
      else kernel.batch(nearest);
    });
    if (hasForces) forBatches((at) => store.addForces(buffer.loadVectors(store.lanes, at), ...buffer.handlesAt(at)));
    kernel.close();
  }

  private forImages(nearest: PairBatch, tokens: Vec, at: Int, body: (pairs: PairBatch) => void): void {
    const { lanes } = this.space.store;
    const table = this.space.geometry.imageTable.byteOffset;
    const entries = table + IMAGE_BYTES;
    const distinct = i32x4.ne(v128.load(this.buffer.first, at), v128.load(this.buffer.second, at));
    forRange(0, loadInt(table).mul(IMAGE_BYTES), IMAGE_BYTES, (entry) => {
      const [code, hashedCode] = [0, 4].map((offset) => v128.load32Splat(entries + IMAGE_CODE_OFFSET + offset, entry));
      const [zero, one] = [i32x4.constant(0), lanes.constant(1)];
      const weight = lanes.select(lanes.maskFrom(i32x4.eq(code, zero)), nearest.weight ?? one, one);
      // A particle meets each of its own images twice, in opposite directions; one of the two counts.
      const counted = lanes.maskFrom(v128.or(distinct, i32x4.lt(zero, code)));
      body({
        ...nearest,
        separation: triple((axis) =>
          lanes.add(nearest.separation[axis], lanes.broadcast(entries + lanes.bytes * axis, entry)),
        ),
        weight: lanes.select(counted, weight),
        identity: () => i32x4.abs(i32x4.add(tokens, hashedCode)),
        push: (force) => this.space.store.addForces(force, nearest.first, nearest.second),
      });
    });
  }
}
