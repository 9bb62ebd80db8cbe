/** The kinds of number that a propagator can be. Each is a few real parts, which are stored one whole array after another. */
import { f64x2, type Vec } from '../../kernel/wasm/simd.js';

const { add, sub, mul } = f64x2;

export interface Algebra {
  readonly parts: number;
  /** How many of the last parts are a first-order change of the first: none, a real one, or a complex one. */
  readonly changeParts: 0 | 1 | 2;
  /** Writes kernel code. */
  times(a: readonly Vec[], b: readonly Vec[]): Vec[];
  /** exp(scale x field), for parts that are `stride` apart. */
  exponential(out: Float64Array, field: Float64Array, scale: number, stride: number): void;
}

/** A real number and its derivative, which follows the product rule. */
export const withChange = (changeParts: 0 | 1 | 2): Algebra => ({
  parts: 1 + changeParts,
  changeParts,
  times: (a, b) => a.map((_, part) => (part === 0 ? mul(a[0], b[0]) : add(mul(a[0], b[part]), mul(a[part], b[0])))),
  exponential(out, field, scale, stride) {
    for (let site = 0; site < stride; site++) {
      out[site] = Math.exp(scale * field[site]);
      for (let at = site + stride; at < out.length; at += stride) out[at] = scale * field[at] * out[site];
    }
  },
});

export const REAL = withChange(0);

export const COMPLEX: Algebra = {
  parts: 2,
  changeParts: 0,
  times: ([a, b], [c, d]) => [sub(mul(a, c), mul(b, d)), add(mul(a, d), mul(b, c))],
  exponential(out, field, scale, stride) {
    for (let site = 0; site < stride; site++) {
      const [size, angle] = [Math.exp(scale * field[site]), scale * field[site + stride]];
      out[site] = size * Math.cos(angle);
      out[site + stride] = size * Math.sin(angle);
    }
  },
};
