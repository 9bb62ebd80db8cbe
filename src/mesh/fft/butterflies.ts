/** Short discrete Fourier transforms as straight-line code, with the kernel exp(-2 pi i j k / n). */

import type { FloatShape, Vec } from '../../kernel/wasm/simd.js';
import * as Portable from '../../portable/math.js';

export type Complex = readonly [re: Vec, im: Vec];

export const range = (length: number): number[] => Array.from({ length }, (_, place) => place);

/** cos and sin of -2 pi turns / n. */
export const rootOfUnity = (turns: number, n: number): [number, number] => {
  const angle = (-2 * Math.PI * (turns % n)) / n;
  return [Portable.cos(angle), Portable.sin(angle)];
};

export function smallestFactor(n: number): number {
  for (let factor = 2; factor * factor <= n; factor++) if (n % factor === 0) return factor;
  return n;
}

export class Butterflies {
  constructor(private readonly shape: FloatShape) {}

  add(a: Complex, b: Complex): Complex {
    return [this.shape.add(a[0], b[0]), this.shape.add(a[1], b[1])];
  }

  sub(a: Complex, b: Complex): Complex {
    return [this.shape.sub(a[0], b[0]), this.shape.sub(a[1], b[1])];
  }

  mul([a, b]: Complex, [c, d]: Complex): Complex {
    const { add, sub, mul } = this.shape;
    return [sub(mul(a, c), mul(b, d)), add(mul(a, d), mul(b, c))];
  }

  scaled([re, im]: Complex, factor: number): Complex {
    const value = this.shape.constant(factor);
    return [this.shape.mul(re, value), this.shape.mul(im, value)];
  }

  /** a - i b and a + i b. */
  private crossed(a: Complex, b: Complex): Complex[] {
    const { add, sub } = this.shape;
    return [
      [add(a[0], b[1]), sub(a[1], b[0])],
      [sub(a[0], b[1]), add(a[1], b[0])],
    ];
  }

  transform(values: readonly Complex[]): Complex[] {
    const n = values.length;
    if (n === 1) return [...values];
    if (n % 2 === 0) return n % 4 === 2 && n > 2 ? this.coprime(values, 2) : this.halved(values);
    const factor = smallestFactor(n);
    return factor === n ? this.odd(values) : this.composite(values, factor);
  }

  /** Radix 2. The second quarter of the twiddles is -i times the first, which costs nothing. */
  private halved(values: readonly Complex[]): Complex[] {
    const n = values.length;
    const [even, odd] = [0, 1].map((parity) => this.transform(values.filter((_, place) => place % 2 === parity)));
    const pairs = even.map((own, k) => {
      if (4 * k >= n) return this.crossed(own, this.turned(odd[k], k - n / 4, n));
      const other = this.turned(odd[k], k, n);
      return [this.add(own, other), this.sub(own, other)];
    });
    return [0, 1].flatMap((half) => pairs.map((pair) => pair[half]));
  }

  private turned(value: Complex, turns: number, n: number): Complex {
    const { add, sub, constant } = this.shape;
    if (turns === 0) return value;
    if (8 * turns === n) return this.scaled([add(value[0], value[1]), sub(value[1], value[0])], Math.SQRT1_2);
    const [cos, sin] = rootOfUnity(turns, n);
    return this.mul(value, [constant(cos), constant(sin)]);
  }

  /** Outputs k and n - k share their products. */
  private odd([first, ...rest]: readonly Complex[]): Complex[] {
    const n = rest.length + 1;
    const half = range(rest.length / 2);
    const [sums, differences] = (['add', 'sub'] as const).map((op) =>
      half.map((j) => this[op](rest[j], rest[n - 2 - j])),
    );
    const total = (terms: readonly Complex[]): Complex => terms.reduce((a, b) => this.add(a, b));
    const pairs = half.map((k) => {
      const roots = half.map((j) => rootOfUnity((j + 1) * (k + 1), n));
      return this.crossed(
        total([first, ...sums.map((sum, j) => this.scaled(sum, roots[j][0]))]),
        total(differences.map((difference, j) => this.scaled(difference, -roots[j][1]))),
      );
    });
    return [total([first, ...sums]), ...pairs.map(([own]) => own), ...pairs.map(([, other]) => other).reverse()];
  }

  /** Good (1958): factors with no common divisor need no twiddles. */
  private coprime(values: readonly Complex[], p: number): Complex[] {
    const [n, q] = [values.length, values.length / p];
    const columns = range(q).map((j) => this.transform(range(p).map((i) => values[(q * i + p * j) % n])));
    const rows = range(p).map((i) => this.transform(columns.map((column) => column[i])));
    return range(n).map((k) => rows[k % p][k % q]);
  }

  /** Cooley and Tukey (1965). */
  private composite(values: readonly Complex[], p: number): Complex[] {
    const [n, q] = [values.length, values.length / p];
    const columns = range(q).map((j) => this.transform(range(p).map((i) => values[q * i + j])));
    const rows = range(p).map((i) => this.transform(columns.map((column, j) => this.turned(column[i], i * j, n))));
    return range(n).map((k) => rows[k % p][Math.floor(k / p)]);
  }
}
