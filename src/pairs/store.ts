import type { Arena } from '../kernel/arena.js';
import type { Triple } from '../kernel/vector.js';
import { forRange } from '../kernel/wasm/control.js';
import { type Int, type IntLike, loadInt } from '../kernel/wasm/int.js';
import { double, type Lanes, type Real, type Row } from '../kernel/wasm/lanes.js';
import { gather32, i32x4, type Quad, quad, type Vec, v128 } from '../kernel/wasm/simd.js';
import { closeUp } from '../system/columns.js';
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

const identitiesIn = (records: Float64Array): Int32Array =>
  new Int32Array(records.buffer, records.byteOffset + IDENTITY_OFFSET, 2 * records.length - IDENTITY_OFFSET / 4);

/** How many of a rising list are less than a value. */
function countBelow(rising: Int32Array, value: number): number {
  let low = 0;
  for (let high = rising.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (rising[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * The particles as kernels see them. An *index* is a particle's fixed place in the system's arrays; a *slot* is its
 * place here, which the sort changes every step. Only what changes every step moves with the slot.
 */
export class ParticleStore {
  count: number;
  /** Whether particles have come or gone, after which it cannot be loaded again. */
  isRestaged = false;
  /** The most particles that there can be. It is also the index of the dummy, and of spares. */
  readonly capacity: number;
  readonly slotCapacity: number;
  readonly chunkCapacity: number;
  /** The number of particles of each type. */
  readonly populations: number[];
  readonly chunkSize: number;
  /** Lanes without work point here. */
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
  private readonly sortedIdentities: Int32Array;
  private handles: Int32Array | undefined;
  private groupMasks: Int32Array | undefined;
  /** The count, the slots and the chunks in use, if they can change during a run. */
  private readonly sizes: Int32Array | undefined;
  private readonly columns: { values: Int32Array | Records; width: number; fresh: number }[] = [];
  private readonly indexLists: { indices: Int32Array; scale: number; highest: number }[] = [];

  constructor(
    private readonly arena: Arena,
    readonly lanes: Lanes,
    private readonly system: System,
    /** For this many more particles, if their number can change. */
    room?: number,
  ) {
    const { particles } = system;
    this.count = particles.count;
    this.capacity = this.count + (room ?? 0);
    this.slotCapacity = 4 * Math.ceil(this.capacity / 4);
    // Sums go by chunks, so their size must not depend on a number that changes.
    this.chunkSize = room !== undefined ? 1024 : this.count > 2 ** 20 ? 2048 : 512;
    this.chunkCapacity = Math.ceil(this.slotCapacity / this.chunkSize);
    this.dummyHandle = this.slotCapacity << HANDLE_SHIFT;
    this.populations = system.masses.map(() => 0);
    this.sizes = room === undefined ? undefined : arena.int32(3);
    const length = this.slotCapacity + 1;
    this.position = { sorted: arena.float64(4 * length), staged: arena.float64(4 * length) };
    this.sortedIdentities = identitiesIn(this.position.sorted);
    this.velocity = this.vectorBuffer();
    this.force = arena.reals(lanes.bytes, 4 * length);
    this.view = arena.int32(4 * length);
    this.indexAt = arena.int32(length).fill(this.capacity);
    this.typeAt = arena.int32(length);
    this.tokenAt = arena.int32(length);
    this.images = this.followRows(arena.int32(3 * length), 3);
    this.ids = particles.idsAreConsecutive && !this.sizes ? undefined : arena.int32(length);
    this.setCount(this.count);
  }

  /** Slots are filled up to a multiple of four with spares, which never move. */
  get slots(): number {
    return 4 * Math.ceil(this.count / 4);
  }

  get chunks(): number {
    return Math.ceil(this.slots / this.chunkSize);
  }

  get isResizable(): boolean {
    return this.sizes !== undefined;
  }

  private setCount(count: number): void {
    this.count = count;
    this.sizes?.set([count, this.slots, this.chunks]);
  }

  /** Has an array by index follow the particles when some are removed. New ones get the value `fresh`. */
  followRows<T extends Int32Array | Records>(values: T, width = 1, fresh = 0): T {
    if (this.sizes) this.columns.push({ values, width, fresh });
    return values;
  }

  /** The same for a list of indices, each times `scale`, of particles that are never removed. */
  followIndices(indices: Int32Array, scale = 1): Int32Array {
    const highest = this.sizes
      ? indices.reduce((most, each) => (each < scale * this.capacity ? Math.max(most, each / scale) : most), -1)
      : -1;
    if (highest >= 0) this.indexLists.push({ indices, scale, highest });
    return indices;
  }

  /**
   * Follows the system, which has lost the particles at these rising indices and gained some at its end. `kept` holds
   * the slots of those that are left and then of the new ones. They are staged in that order, for a sort.
   */
  restage(removed: Int32Array, kept: Int32Array): void {
    const { indexAt, typeAt, capacity, position } = this;
    const [before, survivors] = [this.count, this.count - removed.length];
    const renumbered = (index: number): number => index - countBelow(removed, index);
    for (const { values, width, fresh } of this.columns) {
      closeUp(values, before, removed, width);
      values.fill(fresh, width * survivors, width * kept.length);
    }
    for (const { indices, scale } of this.indexLists.filter(({ highest }) => highest > removed[0])) {
      for (let at = 0; at < indices.length; at++) {
        if (indices[at] < scale * capacity) indices[at] = scale * renumbered(indices[at] / scale);
      }
    }
    for (const { sorted, staged } of [position, this.velocity, this.predictedVelocity ?? []].flat()) {
      for (let at = 0; at < 4 * kept.length; at++) staged[at] = sorted[4 * kept[at >> 2] + (at & 3)];
      staged.fill(0, 4 * kept.length, 4 * kept.length + 12);
    }
    this.setCount(kept.length);
    this.isRestaged = true;
    const identities = identitiesIn(position.staged);
    for (let slot = 0; slot < this.slots; slot++) {
      identities[8 * slot] = slot < survivors ? renumbered(indexAt[kept[slot]]) : slot < kept.length ? slot : capacity;
      identities[8 * slot + 1] = slot < kept.length ? typeAt[kept[slot]] : 0;
      if (slot >= kept.length) position.staged.copyWithin(4 * slot, 0, 3);
    }
    indexAt.fill(capacity, kept.length, before);
    this.ids?.set(this.system.particles.ids);
    this.refreshGroups();
  }

  /** For a particle whose type and groups have been changed in the system. Types count from 0. */
  retype(slot: number, type: number): void {
    const index = this.indexAt[slot];
    this.sortedIdentities[8 * slot + 1] = this.typeAt[slot] = type;
    if (this.groupMasks) this.groupMasks[index] = this.system.particles.groupMasks[index];
  }

  private vectorBuffer(): DoubleBuffer {
    const records = (): Records => this.arena.reals(this.lanes.bytes, 4 * (this.slotCapacity + 1));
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
    this.handles ??= this.arena.int32(this.capacity + 1).fill(this.dummyHandle);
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
    const identities = identitiesIn(records);
    this.populations.fill(0);
    for (const type of particles.types) this.populations[type - 1]++;
    for (let slot = 0; slot < this.slots; slot++) {
      identities[8 * slot] = indexAt[slot] = slot < count ? (order?.[slot] ?? slot) : this.capacity;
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

  /** One of the sizes, which is a constant unless the store is resizable. */
  size(name: 'count' | 'slots' | 'chunks'): IntLike {
    return this.sizes ? loadInt(this.sizes.byteOffset + 4 * ['count', 'slots', 'chunks'].indexOf(name)) : this[name];
  }

  /** Loops over a chunk's slots, four at a time. */
  forChunk(chunk: Int, body: (slot: Int) => void): void {
    const start = chunk.mul(this.chunkSize);
    forRange(start, start.add(this.chunkSize).min(this.size('slots')), 4, body);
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

  /** Those of four consecutive slots, identities included. */
  positionRecords(slot: Int): Quad<Row> {
    const [base, at] = [this.position.sorted.byteOffset, slot.mul(POSITION_BYTES)];
    return quad((lane) => [0, 16].map((part) => v128.load(base + POSITION_BYTES * lane + part, at)));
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
    return i32x4.lt(v128.load(this.indexAt.byteOffset, slot.shl(2)), i32x4.constant(this.capacity));
  }

  /** A mask of the lanes whose particles are in a group. */
  inGroup(handles: Handles, groupBit: number): Vec {
    if (!this.groupMasks) {
      this.groupMasks = this.arena.int32(this.capacity + 1);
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
