/**
 * Writes the code that takes a line to its waves, multiplies them, and takes it back. It decimates in frequency on the way
 * there and in time on the way back, so the waves need no sorting. The first pass reads the mesh, the last writes it, and
 * the two in the middle are one.
 */
import type { Arena } from '../../kernel/arena.js';
import { forRange } from '../../kernel/wasm/control.js';
import type { Int } from '../../kernel/wasm/int.js';
import { f64x2, v128 } from '../../kernel/wasm/simd.js';
import { Butterflies, type Complex, range, rootOfUnity } from '../../mesh/fft/butterflies.js';
import { ELEMENT_BYTES, Strided } from '../../mesh/fft/line.js';
import { hasButterfly, radicesOf } from '../../mesh/fft/sizes.js';

/** The elements of a line, from one on. */
export interface Elements {
  load(index: number): Complex;
  store(index: number, value: Complex): void;
}

export type Line = (first: Int) => Elements;

export const hasLineConvolution = (length: number): boolean => radicesOf(length).every(hasButterfly);

const butterflies = new Butterflies(f64x2);
/** A transform of the swapped parts is the inverse, swapped. */
const swapped = ([re, im]: Complex): Complex => [im, re];

export class LineConvolution {
  /** The index of the wave whose factor is at each place. */
  readonly order: readonly number[];
  readonly scratchBytes: number;
  private readonly radices: readonly number[];
  /** For each pass, how far apart the members of a butterfly are, and the address of its twiddles. */
  private readonly spans: readonly number[];
  private readonly twiddles: readonly number[];

  constructor(
    arena: Arena,
    private readonly length: number,
  ) {
    const radices = radicesOf(length);
    const spans = radices.map((_, pass) => radices.slice(pass + 1).reduce((a, b) => a * b, 1));
    [this.radices, this.spans, this.scratchBytes] = [radices, spans, ELEMENT_BYTES * length];
    this.order = range(length).map((place) =>
      radices.reduceRight((wave, radix, pass) => wave * radix + (Math.floor(place / spans[pass]) % radix), 0),
    );
    this.twiddles = radices.map((radix, pass) => {
      const roots = range(radix * spans[pass]).map((at) =>
        rootOfUnity(Math.floor(at / radix) * (at % radix), radix * spans[pass]),
      );
      const table = arena.float64(2 * roots.length);
      table.set(roots.flat());
      return table.byteOffset;
    });
  }

  /** `factors` is the address of a real number for each wave, in `order`. */
  write(source: Line, target: Line, factors: Int, scratch: Int): void {
    const buffer: Line = (first) => Strided.packed(scratch).from(first);
    const middle = this.radices.length - 1;
    const [reading, writing] = [source, target].map(
      (mesh) =>
        (pass: number): Line =>
          pass === 0 ? mesh : buffer,
    );
    for (let pass = 0; pass < middle; pass++)
      this.writePass(pass, reading(pass), buffer, (values, turn) => butterflies.transform(values).map(turn));
    forRange(0, this.length, this.radices[middle], (first) => {
      const [from, to, own] = [reading(middle)(first), writing(middle)(first), factors.add(first.shl(3))];
      const waves = butterflies.transform(range(this.radices[middle]).map((index) => from.load(index)));
      const scaled = waves.map(([re, im], index): Complex => {
        const factor = v128.load64Splat(8 * index, own);
        return [f64x2.mul(im, factor), f64x2.mul(re, factor)];
      });
      for (const [index, value] of butterflies.transform(scaled).entries()) to.store(index, swapped(value));
    });
    for (let pass = middle - 1; pass >= 0; pass--)
      this.writePass(pass, buffer, writing(pass), (values, turn) =>
        butterflies.transform(values.map(swapped).map(turn)).map(swapped),
      );
  }

  private writePass(
    pass: number,
    source: Line,
    target: Line,
    work: (values: Complex[], turn: (value: Complex, index: number) => Complex) => Complex[],
  ): void {
    const [radix, span, table] = [this.radices[pass], this.spans[pass], this.twiddles[pass]];
    forRange(0, this.length, radix * span, (block) =>
      forRange(0, span, 1, (place) => {
        const [first, row] = [block.add(place), place.mul(16 * radix)];
        const [from, to] = [source(first), target(first)];
        const turn = (value: Complex, index: number): Complex =>
          index
            ? butterflies.mul(value, [
                v128.load64Splat(table + 16 * index, row),
                v128.load64Splat(table + 16 * index + 8, row),
              ])
            : value;
        const results = work(
          range(radix).map((index) => from.load(index * span)),
          turn,
        );
        for (const [index, value] of results.entries()) to.store(index * span, value);
      }),
    );
  }
}
