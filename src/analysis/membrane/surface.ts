/**
 * A periodic surface through scattered points, h = sum of 2 Re[c exp(i q.r)], by least squares. A grid would damp short
 * waves, and a plain Fourier sum over uneven points would spill the long waves, which are far higher, into the rest.
 */
import * as Portable from '../../portable/math.js';
import type { Waves } from './waves.js';

/** Of the squared residual of the normal equations, against that at the start. */
const [CLOSELY, ROUGHLY] = [1e-12, 1e-4];
const MOST_ITERATIONS = 200;

/** Fills in exp(2 pi i k fraction) for k from -reach to reach, as real and imaginary parts in turn. */
function fillPhases(phases: Float64Array, reach: number, fraction: number): void {
  const cosine = Portable.cos(2 * Math.PI * fraction);
  const sine = Portable.sin(2 * Math.PI * fraction);
  for (let k = 0, re = 1, im = 0; k <= reach; k++) {
    phases[2 * (reach + k)] = phases[2 * (reach - k)] = re;
    phases[2 * (reach + k) + 1] = im;
    phases[2 * (reach - k) + 1] = -im;
    const next = re * cosine - im * sine;
    im = re * sine + im * cosine;
    re = next;
  }
}

/** Means of weight x exp(-i q.r) over charted points, for all waves of a rectangle. */
class FourierSums {
  readonly values: Float64Array;
  /** The place of the uniform wave. */
  readonly centre: number;
  private readonly width: number;

  constructor(charted: Float64Array, across: number, along: number, weightOf: (at: number) => number) {
    const width = 2 * (2 * across + 1);
    const [first, second] = [new Float64Array(width), new Float64Array(2 * (2 * along + 1))];
    // The four products of a cosine or sine along each edge give the waves of all four signs.
    const products = new Float64Array(4 * (across + 1) * (along + 1));
    for (let at = 0; at < charted.length; at += 3) {
      fillPhases(first, across, -charted[at]);
      fillPhases(second, along, -charted[at + 1]);
      const weight = (3 * weightOf(at)) / charted.length;
      for (let row = 2 * along, place = 0; row < second.length; row += 2) {
        const re = weight * second[row];
        const im = weight * second[row + 1];
        for (let k = 2 * across; k < width; k += 2, place += 4) {
          const cosine = first[k];
          const sine = first[k + 1];
          products[place] += re * cosine;
          products[place + 1] += re * sine;
          products[place + 2] += im * cosine;
          products[place + 3] += im * sine;
        }
      }
    }
    const [values, centre] = [new Float64Array(width * (2 * along + 1)), along * width + 2 * across];
    for (let n = -along; n <= along; n++) {
      for (let m = -across; m <= across; m++) {
        const from = 4 * (Math.abs(n) * (across + 1) + Math.abs(m));
        values[centre + n * width + 2 * m] = products[from] - Math.sign(m * n) * products[from + 3];
        values[centre + n * width + 2 * m + 1] = Math.sign(m) * products[from + 1] + Math.sign(n) * products[from + 2];
      }
    }
    [this.values, this.centre, this.width] = [values, centre, width];
  }

  /** From the centre. The offsets of two waves add up to that of their sum. */
  offsets({ m, n }: Waves): Int32Array {
    return m.map((_, wave) => n[wave] * this.width + 2 * m[wave]);
  }

  of(waves: Waves): Float64Array {
    const offsets = this.offsets(waves);
    return new Float64Array(2 * waves.count).map((_, at) => this.values[this.centre + offsets[at >> 1] + (at & 1)]);
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

/** The matrix of the normal equations couples waves k and l through the density of the points at k - l and k + l. */
function couple({ values, centre }: FourierSums, offsets: Int32Array, from: Float64Array, into: Float64Array): void {
  for (let k = 0; k < offsets.length; k++) {
    let re = 0;
    let im = 0;
    for (let l = 0; l < offsets.length; l++) {
      const minus = centre + offsets[k] - offsets[l];
      const plus = centre + offsets[k] + offsets[l];
      re += (values[minus] + values[plus]) * from[2 * l] + (values[plus + 1] - values[minus + 1]) * from[2 * l + 1];
      im += (values[minus + 1] + values[plus + 1]) * from[2 * l] + (values[minus] - values[plus]) * from[2 * l + 1];
    }
    into[2 * k] = re;
    into[2 * k + 1] = im;
  }
}

/** Conjugate gradients. For even points the matrix is nearly the identity, and a few rounds do. */
function solve(density: FourierSums, waves: Waves, sums: Float64Array, tolerance: number): Float64Array {
  const offsets = density.offsets(waves);
  const [solution, image] = [new Float64Array(sums.length), new Float64Array(sums.length)];
  const [residual, direction, start] = [sums.slice(), sums.slice(), dot(sums, sums)];
  for (let round = 0, size = start; size > tolerance * start && round < MOST_ITERATIONS; round++) {
    couple(density, offsets, direction, image);
    const step = size / dot(direction, image);
    for (let at = 0; at < sums.length; at++) {
      solution[at] += step * direction[at];
      residual[at] -= step * image[at];
    }
    const next = dot(residual, residual);
    for (let at = 0; at < sums.length; at++) direction[at] = residual[at] + (next / size) * direction[at];
    size = next;
  }
  return solution;
}

export interface Surface {
  /** The c of each wave, as real and imaginary parts in turn. */
  readonly amplitudes: Float64Array;
  /** The variance of the points about the surface. */
  readonly scatter: number;
  /** What that scatter adds to each |c|^2, if it is independent from point to point. */
  readonly noise: number;
  /** The sum of exp(-i q.r) over the points, for each wave. */
  readonly density: Float64Array;
}

export function fitSurface(waves: Waves, charted: Float64Array): Surface {
  const [count, [across, along]] = [charted.length / 3, waves.reach];
  let [mean, squares] = [0, 0];
  for (let at = 2; at < charted.length; at += 3) mean += charted[at] / count;
  for (let at = 2; at < charted.length; at += 3) squares += (charted[at] - mean) ** 2;
  const density = new FourierSums(charted, 2 * across, 2 * along, () => 1);
  const sums = new FourierSums(charted, across, along, (at) => charted[at + 2] - mean).of(waves);
  const amplitudes = solve(density, waves, sums, CLOSELY);
  const scatter = Math.max(0, squares - 2 * count * dot(amplitudes, sums)) / (count - 2 * waves.count + 1);
  amplitudes[0] += mean / 2;
  // Uneven points fix a wave less well, by the diagonal of the inverse matrix. That is much the same for all waves.
  const uniform = new Float64Array(sums.length).fill(1, 0, 1);
  const noise = (2 * solve(density, waves, uniform, ROUGHLY)[0] * scatter) / count;
  return { amplitudes, scatter, noise, density: density.of(waves).map((part) => count * part) };
}

/** At the foot of each charted point: the derivatives by the two fractions, and the height. */
export function evaluateSurface(waves: Waves, amplitudes: Float64Array, charted: Float64Array): Float64Array {
  const { count, m, n, reach } = waves;
  const [first, second] = reach.map((most) => new Float64Array(2 * (2 * most + 1)));
  const found = new Float64Array(charted.length);
  for (let at = 0; at < charted.length; at += 3) {
    fillPhases(first, reach[0], charted[at]);
    fillPhases(second, reach[1], charted[at + 1]);
    for (let wave = 0; wave < count; wave++) {
      const a = 2 * (reach[0] + m[wave]);
      const b = 2 * (reach[1] + n[wave]);
      const re = first[a] * second[b] - first[a + 1] * second[b + 1];
      const im = first[a] * second[b + 1] + first[a + 1] * second[b];
      const slope = -4 * Math.PI * (amplitudes[2 * wave] * im + amplitudes[2 * wave + 1] * re);
      found[at] += m[wave] * slope;
      found[at + 1] += n[wave] * slope;
      found[at + 2] += 2 * (amplitudes[2 * wave] * re - amplitudes[2 * wave + 1] * im);
    }
  }
  return found;
}
