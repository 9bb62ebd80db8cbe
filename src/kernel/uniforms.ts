import type { Arena } from './arena.js';
import type { Lanes, Real } from './wasm/lanes.js';

/** Numbers that TypeScript sets between kernel calls, and that kernels of either precision read. */
export class Uniforms {
  private readonly doubles: Float64Array;
  private readonly singles: Float32Array | Float64Array;

  constructor(arena: Arena, length: number) {
    this.doubles = arena.float64(length);
    this.singles = arena.reals(4, length);
  }

  set(index: number, value: number): void {
    this.doubles[index] = value;
    this.singles[index] = value;
  }

  read(lanes: Lanes, index: number): Real {
    const values = lanes.bytes === 4 ? this.singles : this.doubles;
    return lanes.broadcast(values.byteOffset + lanes.bytes * index);
  }
}
