/** A transform of several lines at once, one in each SIMD lane, in the self-sorting passes of Stockham. */
import type { Arena } from '../../kernel/arena.js';
import { forRange, type Routine } from '../../kernel/wasm/control.js';
import { type Int, IntVariable } from '../../kernel/wasm/int.js';
import type { Lanes } from '../../kernel/wasm/lanes.js';
import { VecVariable, v128 } from '../../kernel/wasm/simd.js';
import type { Program } from '../../parallel/program.js';
import { Butterflies, type Complex, range, rootOfUnity } from './butterflies.js';
import { hasButterfly, radicesOf } from './sizes.js';

/** A vector of real parts, then one of imaginary parts. */
export const ELEMENT_BYTES = 32;

/** Complex vectors, `stride` bytes apart. */
export class Strided {
  constructor(
    private readonly re: Int,
    private readonly im: Int | undefined,
    private readonly stride: number,
  ) {}

  /** Elements as ELEMENT_BYTES describes them. */
  static packed(address: Int, stride = ELEMENT_BYTES): Strided {
    return new Strided(address, undefined, stride);
  }

  from(index: Int): Strided {
    const offset = index.mul(this.stride);
    return new Strided(this.re.add(offset), this.im?.add(offset), this.stride);
  }

  load(index = 0): Complex {
    const at = index * this.stride;
    return [v128.load(at, this.re), this.im ? v128.load(at, this.im) : v128.load(at + 16, this.re)];
  }

  store(index: number, [re, im]: Complex): void {
    const at = index * this.stride;
    v128.store(at, this.re, re);
    v128.store(this.im ? at : at + 16, this.im ?? this.re, im);
  }
}

export class LineTransform {
  private readonly radices: readonly number[];
  /** For each pass, the address of its twiddles. */
  private readonly twiddles: readonly number[];
  private readonly roots: number;
  private readonly butterflies: Butterflies;

  constructor(
    private readonly arena: Arena,
    private readonly lanes: Lanes,
    readonly length: number,
  ) {
    const radices = radicesOf(length);
    // A plain sum cannot work in place, so a copy follows one that stands alone.
    this.radices =
      radices.length === 1 && hasButterfly(length) ? radices : radices.length > 1 ? radices : [...radices, 1];
    this.butterflies = new Butterflies(lanes.shape);
    this.roots = this.table(range(length).map((turns) => rootOfUnity(turns, length)));
    this.twiddles = this.radices.map((radix, pass) => {
      const rest = length / this.doneBefore(pass);
      return this.table(range(rest).map((at) => rootOfUnity(Math.floor(at / radix) * (at % radix), rest)));
    });
  }

  get scratchBytes(): number {
    return 2 * ELEMENT_BYTES * this.length;
  }

  private doneBefore(pass: number): number {
    return this.radices.slice(0, pass).reduce((a, b) => a * b, 1);
  }

  private table(roots: readonly number[][]): number {
    const values = this.arena.reals(this.lanes.bytes, 2 * roots.length);
    values.set(roots.flat());
    return values.byteOffset;
  }

  private rootAt(table: number, offset: Int): Complex {
    const { lanes } = this;
    const splat = lanes.bytes === 4 ? v128.load32Splat : v128.load64Splat;
    return [splat(table, offset), splat(table + lanes.bytes, offset)];
  }

  /**
   * Takes the addresses of the real and imaginary parts of the input and of the output, which may be the same, and of
   * scratch space. Swapping real for imaginary in both gives the inverse.
   */
  compile(program: Program, inputStride: number, outputStride: number): Routine {
    return program.routine(`fft ${this.length}`, (inputRe, inputIm, outputRe, outputIm, scratch) => {
      const buffers = [0, 1].map((half) => Strided.packed(scratch.add(half * ELEMENT_BYTES * this.length)));
      for (const pass of this.radices.keys()) {
        this.writePass(
          pass,
          pass === 0 ? new Strided(inputRe, inputIm, inputStride) : buffers[(pass + 1) % 2],
          pass === this.radices.length - 1 ? new Strided(outputRe, outputIm, outputStride) : buffers[pass % 2],
        );
      }
    });
  }

  private writePass(pass: number, input: Strided, output: Strided): void {
    const [radix, done] = [this.radices[pass], this.doneBefore(pass)];
    const [apart, rootBytes] = [this.length / radix, 2 * this.lanes.bytes];
    const blocks = apart / done;
    forRange(0, apart, 1, (place) => {
      const block = place.dividedBy(done);
      const [from, to] = [input.from(place), output.from(place.add(block.mul(done * (radix - 1))))];
      const twiddles = block.mul(radix * rootBytes);
      const turned = (value: Complex, offset: Int, k: number): Complex =>
        blocks > 1 ? this.butterflies.mul(value, this.rootAt(this.twiddles[pass] + k * rootBytes, offset)) : value;
      if (radix === 1 || hasButterfly(radix)) {
        const results = this.butterflies.transform(range(radix).map((j) => from.load(j * apart)));
        for (const [k, value] of results.entries()) to.store(k * done, k > 0 ? turned(value, twiddles, k) : value);
      } else {
        forRange(0, radix, 1, (k) =>
          to.from(k.mul(done)).store(0, turned(this.plainSum(from, radix, k), twiddles.add(k.mul(rootBytes)), 0)),
        );
      }
    });
  }

  private plainSum(input: Strided, radix: number, k: Int): Complex {
    const [apart, total, turns] = [
      this.length / radix,
      [new VecVariable(), new VecVariable()] as const,
      new IntVariable(0),
    ];
    for (const part of total) part.set(this.lanes.shape.constant(0));
    forRange(0, this.length, apart, (j) => {
      const root = this.rootAt(this.roots, turns.mul(2 * this.lanes.bytes * apart));
      const [re, im] = this.butterflies.add(total, this.butterflies.mul(input.from(j).load(), root));
      total[0].set(re);
      total[1].set(im);
      const next = turns.add(k);
      turns.set(next.lt(radix).select(next, next.sub(radix)));
    });
    return total;
  }
}
