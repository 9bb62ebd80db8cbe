import type { Triple } from '../kernel/vector.js';
import type { Int } from '../kernel/wasm/int.js';
import { double, type Real, type Row } from '../kernel/wasm/lanes.js';
import { i64x2, type Quad, type Vec } from '../kernel/wasm/simd.js';
import { type Handles, handlesFrom, type ParticleStore, POSITION_BYTES } from '../pairs/store.js';

type Part = 'velocity' | 'force' | 'position';

/** Four particles in the middle of a sweep. A part is loaded when it is first read. This writes kernel code. */
export class Quartet {
  readonly handles: Handles;
  prediction: Triple<Real> | undefined;
  private readonly values: Partial<Record<Part, Triple<Real>>> = {};
  private readonly changed = new Set<Part>();
  private records: Quad<Row> | undefined;

  constructor(
    private readonly store: ParticleStore,
    readonly slot: Int,
  ) {
    this.handles = handlesFrom(slot);
  }

  /** Positions are in double precision. */
  get(part: Part): Triple<Real> {
    const { store, handles } = this;
    this.values[part] ??=
      part === 'position'
        ? double.columns(this.positionRecords())
        : store.loadVectors(part === 'force' ? store.force : store.velocity.sorted, handles);
    return this.values[part];
  }

  set(part: Part, value: Triple<Real>): void {
    this.values[part] = value;
    this.changed.add(part);
  }

  /** A mask of the lanes that hold particles of a group. */
  members(groupBit: number): Real {
    const { store } = this;
    return store.lanes.maskFrom(this.memberBits(groupBit));
  }

  /** The same, for numbers in double precision. */
  doubleMembers(groupBit: number): Real {
    return double.maskFrom(this.memberBits(groupBit));
  }

  private memberBits(groupBit: number): Vec {
    return groupBit === 1 ? this.store.occupied(this.slot) : this.store.inGroup(this.handles, groupBit);
  }

  private positionRecords(): Quad<Row> {
    this.records ??= this.store.positionRecords(this.slot);
    return this.records;
  }

  /** Each record keeps the identity that shares its last 16 bytes with z. */
  storePositions(target: Float64Array, [x, y, z]: Triple<Real>): void {
    for (const [lane, [, zAndIdentity]] of this.positionRecords().entries()) {
      const [half, part] = [lane >> 1, lane & 1];
      double.store(target.byteOffset + POSITION_BYTES * lane, this.slot.mul(POSITION_BYTES), [
        i64x2.shuffle(x[half], y[half], [part, 2 + part]),
        i64x2.shuffle(z[half], zAndIdentity, [part, 3]),
      ]);
    }
  }

  storeChanges(): void {
    const { store, handles, changed } = this;
    if (changed.has('velocity')) store.storeVectors(store.velocity.sorted, handles, this.get('velocity'));
    if (changed.has('force')) store.storeVectors(store.force, handles, this.get('force'));
    if (changed.has('position')) this.storePositions(store.position.sorted, this.get('position'));
  }
}

/** One thing that a sweep does to every particle. */
export interface SweepStep {
  write(particles: Quartet, chunk: Int): void;
  /** Called on the host before and after the sweep. */
  before?(): void;
  after?(): void;
}
