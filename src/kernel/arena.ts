import { LamellaError } from '../errors.js';
import { MAX_PAGES } from './wasm/binary.js';

const PAGE_BYTES = 65536;
const CACHE_LINE = 64;

export type Reals = Float32Array | Float64Array;

/** Hands out zeroed pieces of the one memory that all threads and kernels share. */
export class Arena {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared: true });
  private top = CACHE_LINE;
  private readonly constants = new Map<string, number>();

  /** Pieces start on their own cache line, and vector loads may run one line past their end. */
  allocate(bytes: number, alignment = CACHE_LINE): number {
    const address = Math.ceil(this.top / alignment) * alignment;
    const pages = Math.ceil((address + bytes + CACHE_LINE) / PAGE_BYTES);
    if (pages > MAX_PAGES) {
      throw new LamellaError(
        'the simulation needs more than the 4 GiB that one WebAssembly memory can hold',
        'Use fewer particles, or mixed precision.',
      );
    }
    const missing = pages - this.memory.buffer.byteLength / PAGE_BYTES;
    if (missing > 0) this.memory.grow(missing);
    this.top = address + bytes;
    return address;
  }

  // An array's address is its byteOffset. Arrays stay valid when the memory grows, because it is shared.
  int32(length: number): Int32Array {
    const address = this.allocate(4 * length);
    return new Int32Array(this.memory.buffer, address, length);
  }

  float64(length: number): Float64Array {
    const address = this.allocate(8 * length);
    return new Float64Array(this.memory.buffer, address, length);
  }

  reals(bytes: 4 | 8, length: number): Reals {
    if (bytes === 8) return this.float64(length);
    const address = this.allocate(4 * length);
    return new Float32Array(this.memory.buffer, address, length);
  }

  /** The address of a copy of these bytes. */
  constant(bytes: Uint8Array): number {
    const key = bytes.join();
    let address = this.constants.get(key);
    if (address === undefined) {
      address = this.allocate(bytes.length, 16);
      new Uint8Array(this.memory.buffer).set(bytes, address);
      this.constants.set(key, address);
    }
    return address;
  }

  /** Takes everything back. The memory is kept, because it is slow to be collected. */
  reset(): void {
    new Uint8Array(this.memory.buffer).fill(0, 0, this.top);
    this.top = CACHE_LINE;
    this.constants.clear();
  }
}
