import type { Arena } from '../kernel/arena.js';
import type { Triple } from '../kernel/vector.js';
import { forRange } from '../kernel/wasm/control.js';
import { type Int, loadInt } from '../kernel/wasm/int.js';
import { double, type Lanes, type Real, type Row } from '../kernel/wasm/lanes.js';
import { gather32, i32x4, type Quad, quad, type Vec, v128 } from '../kernel/wasm/simd.js';
import type { System } from '../system/system.js';

/** Four particles in generated code. A handle is 16 x the slot, which is the offset of a single-precision record. */
export type Handles = Quad<Int>;

export const HANDLE_SHIFT = 4;

export const handlesFrom = (slot: Int): Handles => quad((lane) => slot.shl(HANDLE_SHIFT).add(lane << HANDLE_SHIFT));

type Records = Float32Array | Float64Array;

/** The step's sweep reads `sorted` and writes `staged`; the sort brings the records back in their new order. */
export interface DoubleBuffer<T extends Records = Records> {
  readonly sorted: T;
  readonly staged: T;
}

/** A position record is x, y, z in f64, then the particle's index and its type - 1 as two i32. */
export const POSITION_BYTES = 32;
const IDENTITY_OFFSET = 24;

/**
 * The particles as kernels see them. An *index* is a particle's fixed place in the system's arrays; a *slot* is its
 * place here, which the sort changes every step. Only what changes every step moves with the slot.
 */
export class ParticleStore {
  readonly count: number;
  /** Slots are filled up to a multiple of four with spares, which have the index `count` and never move. */
  readonly slots: number;
  readonly chunkSize: number;
  readonly chunks: number;
  /** Lanes without work point here. Its index is `count` too. */
  readonly dummyHandle: number;

  readonly position: DoubleBuffer<Float64Array>;
  readonly velocity: DoubleBuffer;
  /** The velocity that friction sees, if an integrator predicts one. */
  predictedVelocity: DoubleBuffer | undefined;
  readonly force: Records;

  // By slot, written by the sort.
  readonly view: Int32Array;
  readonly indexAt: Int32Array;
  readonly typeAt: Int32Array;
  readonly tokenAt: Int32Array;

  // By index.
  readonly images: Int32Array;
  /** Left out where each id is its index plus one. */
  readonly ids: Int32Array | undefined;
  private handles: Int32Array | undefined;
  private groupMasks: Int32Array | undefined;

  constructor(
    private readonly arena: Arena,
    readonly lanes: Lanes,
    private readonly system: System,
  ) {
    const { particles } = system;
    this.count = particles.count;
    this.slots = 4 * Math.ceil(this.count / 4);
    this.chunkSize = this.count > 2 ** 20 ? 2048 : 512;
    this.chunks = Math.ceil(this.slots / this.chunkSize);
    this.dummyHandle = this.slots << HANDLE_SHIFT;
    const length = this.slots + 1;
    this.position = { sorted: arena.float64(4 * length), staged: arena.float64(4 * length) };
    this.velocity = this.vectorBuffer();
    this.force = arena.reals(lanes.bytes, 4 * length);
    this.view = arena.int32(4 * length);
    this.indexAt = arena.int32(length).fill(this.count);
    this.typeAt = arena.int32(length);
    this.tokenAt = arena.int32(length);
    this.images = arena.int32(3 * length);
    this.ids = particles.idsAreConsecutive ? undefined : arena.int32(length);
  }

  private vectorBuffer(): DoubleBuffer {
    const records = (): Records => this.arena.reals(this.lanes.bytes, 4 * (this.slots + 1));
    return { sorted: records(), staged: records() };
  }

  enablePredictedVelocity(): void {
    this.predictedVelocity ??= this.vectorBuffer();
  }

  /** What pair friction sees. Once a step is finished, the velocities that it saw are kept in the staging buffer. */
  frictionVelocities(stepIsFinished: boolean): Records {
    return this.predictedVelocity?.sorted ?? this.velocity[stepIsFinished ? 'staged' : 'sorted'];
  }

  /** Groups that no stage acts on may change without a new set-up. */
  refreshGroups(): void {
    this.groupMasks?.set(this.system.particles.groupMasks);
  }

  /** Each index's handle. The sort keeps it up to date only if somebody has asked for it. */
  enableHandleLookup(): Int32Array {
    this.handles ??= this.arena.int32(this.count + 1).fill(this.dummyHandle);
    return this.handles;
  }

  get handleLookup(): Int32Array | undefined {
    return this.handles;
  }

  /** Copies the system in, with these positions and velocities. The particle in each slot is given, or is the next. */
  upload(buffer: 'sorted' | 'staged', positions: Float64Array, velocities: Float64Array, order?: Int32Array): void {
    const { particles } = this.system;
    const { count, indexAt, typeAt } = this;
    const records = this.position[buffer];
    const identities = new Int32Array(records.buffer, records.byteOffset + IDENTITY_OFFSET);
    for (let slot = 0; slot < this.slots; slot++) {
      identities[8 * slot] = indexAt[slot] = slot < count ? (order?.[slot] ?? slot) : count;
      identities[8 * slot + 1] = typeAt[slot] = particles.types[slot < count ? indexAt[slot] : 0] - 1;
    }
    this.bySlot(positions, records);
    this.bySlot(velocities, this.velocity[buffer]);
    for (let spare = count; spare < this.slots; spare++) records.copyWithin(4 * spare, 0, 3);
    this.images.set(particles.images);
    this.ids?.set(particles.ids);
    this.refreshGroups();
  }

  /** Packs three numbers for each index into records. */
  bySlot(values: Float64Array, records: Records): void {
    const { indexAt, count } = this;
    const { dimension } = this.system.box;
    for (let slot = 0; slot < count; slot++) {
      const at = 3 * indexAt[slot];
      for (let axis = 0; axis < dimension; axis++) records[4 * slot + axis] = values[at + axis];
    }
  }

  /** Unpacks records into three numbers for each index. */
  byIndex(records: Records, target: Float64Array = new Float64Array(3 * this.count)): Float64Array {
    const { indexAt, count } = this;
    for (let slot = 0; slot < count; slot++) {
      const at = 3 * indexAt[slot];
      for (let axis = 0; axis < 3; axis++) target[at + axis] = records[4 * slot + axis];
    }
    return target;
  }

  // The rest writes kernel code.

  /** Loops over a chunk's slots, four at a time. */
  forChunk(chunk: Int, body: (slot: Int) => void): void {
    const start = chunk.mul(this.chunkSize);
    forRange(start, start.add(this.chunkSize).min(this.slots), 4, body);
  }

  /** Replaces one particle's record. */
  updateRow(records: Records, handle: Int, change: (old: Row) => Row): void {
    this.lanes.store(records.byteOffset, this.recordOffset(handle), change(this.loadRow(records, handle)));
  }

  loadRow(records: Records, handle: Int): Row {
    return this.lanes.loadRow(records.byteOffset, this.recordOffset(handle));
  }

  private recordOffset(handle: Int): Int {
    return this.lanes.bytes === 4 ? handle : handle.shl(1);
  }

  loadPositions(handles: Handles, buffer: 'sorted' | 'staged' = 'sorted'): Triple<Real> {
    return double.columns(quad((lane) => double.loadRow(this.position[buffer].byteOffset, handles[lane].shl(1))));
  }

  loadVectors(records: Records, handles: Handles): Triple<Real> {
    return this.lanes.columns(quad((lane) => this.loadRow(records, handles[lane])));
  }

  storeVectors(records: Records, handles: Handles, vectors: Triple<Real>): void {
    for (const [lane, row] of this.lanes.rows(vectors).entries()) {
      this.lanes.store(records.byteOffset, this.recordOffset(handles[lane]), row);
    }
  }

  /** first - second, subtracted record by record so that only one transposition is needed. */
  difference(records: Records, first: Handles, second: Handles): Triple<Real> {
    const { lanes } = this;
    return lanes.columns(
      quad((lane) => lanes.subRows(this.loadRow(records, first[lane]), this.loadRow(records, second[lane]))),
    );
  }

  /** Adds to the forces on `pushed`, and takes the same from `opposite`. Lanes may share particles. */
  addForces(force: Triple<Real>, pushed: Handles, opposite?: Handles): void {
    const { lanes } = this;
    for (const [lane, row] of lanes.rows(force).entries()) {
      this.updateRow(this.force, pushed[lane], (old) => lanes.addRows(old, row));
      if (opposite) this.updateRow(this.force, opposite[lane], (old) => lanes.subRows(old, row));
    }
  }

  /** The offset of a particle in the arrays that hold one i32 for each slot. */
  wordOffset(handle: Int): Int {
    return handle.shr(HANDLE_SHIFT - 2);
  }

  /** A mask of the four slots from this one that are not spares. */
  occupied(slot: Int): Vec {
    return i32x4.lt(v128.load(this.indexAt.byteOffset, slot.shl(2)), i32x4.constant(this.count));
  }

  /** A mask of the lanes whose particles are in a group. */
  inGroup(handles: Handles, groupBit: number): Vec {
    if (!this.groupMasks) {
      this.groupMasks = this.arena.int32(this.count + 1);
      this.refreshGroups();
    }
    const masks = gather32(
      this.groupMasks.byteOffset,
      quad((lane) => this.indexOf(handles[lane]).shl(2)),
    );
    return i32x4.ne(v128.and(masks, i32x4.constant(groupBit)), i32x4.constant(0));
  }

  typeOf(handle: Int): Int {
    return loadInt(this.typeAt.byteOffset, this.wordOffset(handle));
  }

  indexOf(handle: Int): Int {
    return loadInt(this.indexAt.byteOffset, this.wordOffset(handle));
  }
}
