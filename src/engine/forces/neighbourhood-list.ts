import { triple } from '../../kernel/vector.js';
import { when } from '../../kernel/wasm/control.js';
import { loadInt, storeInt } from '../../kernel/wasm/int.js';
import { double, type Real } from '../../kernel/wasm/lanes.js';
import { i32x4 } from '../../kernel/wasm/simd.js';
import type { PairBatch } from '../../pairs/pair-loop.js';
import { HANDLE_SHIFT } from '../../pairs/store.js';
import type { Phase, Program } from '../../parallel/program.js';
import type { ForceContext, Instrument } from '../contracts.js';

/** The way to a neighbour, its share, and its slot as an integer. */
const ENTRY_LENGTH = 6;

/** A particle and then its neighbours. The arrays are overwritten by the next. */
export interface Neighbourhood {
  readonly slots: Int32Array;
  /** Each at the image that the first particle meets. */
  readonly points: Float64Array;
  readonly shares: Float64Array;
}

/** The neighbours that the pair search gives each particle, for measurements in plain TypeScript. */
export class NeighbourhoodList implements Instrument {
  /** By slot, the next place in the list. One pass counts, and a second writes. */
  private readonly cursors: Int32Array;
  /** The address of the list, or zero while counting. */
  private readonly target: Int32Array;
  private entries: Float64Array = new Float64Array(0);
  private phases: Phase[] = [];

  /** Pairs whose share is zero are left out. */
  constructor(
    private readonly context: ForceContext,
    private readonly shareOf: (pairs: PairBatch) => Real,
  ) {
    this.cursors = context.arena.int32(context.space.store.slotCapacity + 1);
    this.target = context.arena.int32(1);
  }

  compile(program: Program): void {
    const kernel = { batch: (pairs: PairBatch): void => this.writeBatch(pairs), close: (): void => undefined };
    this.phases = program.once([this], () => this.context.pairLoop().compile(program, 'neighbours', () => kernel));
  }

  private writeBatch(pairs: PairBatch): void {
    const share = double.convert(this.shareOf(pairs));
    const acts = double.toInts(double.choose(double.constant(0), share, double.constant(1)));
    const list = loadInt(this.target.byteOffset);
    const apart = pairs.separation.map((part) => double.convert(part));
    for (const [own, other, sign] of [
      [pairs.first, pairs.second, -1] as const,
      [pairs.second, pairs.first, 1] as const,
    ]) {
      const way = triple((axis) => double.mul(apart[axis], double.constant(sign)));
      for (const [lane, row] of double.rows(way, share).entries()) {
        when(i32x4.lane(acts, lane), () => {
          const cursor = this.context.space.store.wordOffset(own[lane]);
          const place = loadInt(this.cursors.byteOffset, cursor);
          storeInt(this.cursors.byteOffset, cursor, place.add(1));
          when(list, () => {
            const entry = list.add(place.mul(8 * ENTRY_LENGTH));
            double.store(0, entry, row);
            storeInt(32, entry, other[lane].shr(HANDLE_SHIFT));
          });
        });
      }
    }
  }

  /** Leaves each cursor at the end of its particle's entries, and returns the most that any has. */
  private async fill(): Promise<number> {
    const { cursors, target, phases } = this;
    target[0] = 0;
    cursors.fill(0);
    for (const phase of phases) await phase.run();
    let [total, most] = [0, 0];
    for (const [slot, count] of cursors.entries())
      [cursors[slot], total, most] = [total, total + count, Math.max(most, count)];
    if (this.entries.length <= ENTRY_LENGTH * total)
      this.entries = this.context.arena.float64(ENTRY_LENGTH * Math.ceil(1.25 * total + 1));
    target[0] = this.entries.byteOffset;
    for (const phase of phases) await phase.run();
    return most;
  }

  /** Those of the particles that have any. */
  async read(): Promise<Iterable<Neighbourhood>> {
    return this.neighbourhoods(1 + (await this.fill()));
  }

  private *neighbourhoods(room: number): Generator<Neighbourhood> {
    const [{ cursors, entries }, { count, position }] = [this, this.context.space.store];
    const integers = new Int32Array(entries.buffer, entries.byteOffset, 2 * entries.length);
    const [slots, points, shares] = [new Int32Array(room), new Float64Array(3 * room), new Float64Array(room).fill(1)];
    for (let slot = 0, start = 0; slot < count; start = cursors[slot++]) {
      const size = 1 + cursors[slot] - start;
      if (size === 1) continue;
      slots[0] = slot;
      points.set(position.sorted.subarray(4 * slot, 4 * slot + 3));
      for (let member = 1; member < size; member++) {
        const at = ENTRY_LENGTH * (start + member - 1);
        for (let axis = 0; axis < 3; axis++) points[3 * member + axis] = points[axis] + entries[at + axis];
        shares[member] = entries[at + 3];
        slots[member] = integers[2 * at + 8];
      }
      yield { slots: slots.subarray(0, size), points: points.subarray(0, 3 * size), shares };
    }
  }
}
