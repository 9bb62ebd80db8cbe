import type { Arena } from '../kernel/arena.js';
import { when } from '../kernel/wasm/control.js';
import { IntVariable, loadInt, storeInt } from '../kernel/wasm/int.js';
import type { Real } from '../kernel/wasm/lanes.js';
import { i32x4 } from '../kernel/wasm/simd.js';
import type { Space } from '../pairs/pair-loop.js';
import type { ParticleList } from './operations.js';
import type { Quartet, SweepStep } from './quartet.js';

/** Each chunk's count has a cache line to itself. */
const COUNT_STRIDE = 16;

/** The few particles that pass a test. Threads sift them by chunks, so that the host visits no others. */
export class SiftedParticles implements ParticleList {
  count = 0;
  readonly indices: Int32Array;
  readonly positions: Float64Array;
  /** Kernels fill each chunk's stretch from its start, and `collect` closes the gaps. */
  private readonly slots: Int32Array;
  private readonly counts: Int32Array;

  constructor(
    arena: Arena,
    private readonly space: Space,
  ) {
    const { capacity, slotCapacity, chunkCapacity } = space.store;
    this.indices = new Int32Array(capacity);
    this.positions = new Float64Array(3 * capacity);
    this.slots = arena.int32(slotCapacity);
    this.counts = arena.int32(COUNT_STRIDE * chunkCapacity);
  }

  /** `test` writes the code for a mask. */
  sifting(test: (particles: Quartet) => Real): SweepStep {
    const { lanes, chunkSize } = this.space.store;
    return {
      write: (particles, chunk) => {
        const passed = test(particles);
        when(lanes.any(passed), () => {
          const [ones, row] = [lanes.toInts(lanes.select(passed, lanes.constant(1))), chunk.mul(4 * COUNT_STRIDE)];
          const count = new IntVariable(loadInt(this.counts.byteOffset, row));
          for (let lane = 0; lane < 4; lane++) {
            storeInt(this.slots.byteOffset, chunk.mul(chunkSize).add(count).shl(2), particles.slot.add(lane));
            count.set(count.add(i32x4.lane(ones, lane)));
          }
          storeInt(this.counts.byteOffset, row, count);
        });
      },
      after: () => this.collect(),
    };
  }

  private collect(): void {
    const { slots, counts, indices, positions } = this;
    const { chunks, chunkSize, indexAt, images, position } = this.space.store;
    const { lengths, tilt } = this.space.geometry.box;
    const { 0: lx, 1: ly, 2: lz } = lengths;
    const { 0: xy, 1: xz, 2: yz } = tilt;
    const records = position.sorted;
    let count = 0;
    for (let chunk = 0; chunk < chunks; chunk++) {
      for (let at = chunk * chunkSize, end = at + counts[COUNT_STRIDE * chunk]; at < end; at++, count++) {
        const slot = slots[at];
        const index = indexAt[slot];
        slots[count] = slot;
        indices[count] = index;
        const a = images[3 * index];
        const b = images[3 * index + 1];
        const c = images[3 * index + 2];
        positions[3 * count] = records[4 * slot] + (lx * a + xy * b + xz * c);
        positions[3 * count + 1] = records[4 * slot + 1] + (ly * b + yz * c);
        positions[3 * count + 2] = records[4 * slot + 2] + lz * c;
      }
      counts[COUNT_STRIDE * chunk] = 0;
    }
    this.count = count;
  }

  addForces(vectors: Float64Array, factor: number): void {
    const { slots, count } = this;
    const { force } = this.space.store;
    const { dimension } = this.space.geometry.box;
    for (let place = 0; place < count; place++) {
      for (let axis = 0; axis < dimension; axis++) force[4 * slots[place] + axis] += factor * vectors[3 * place + axis];
    }
  }
}
