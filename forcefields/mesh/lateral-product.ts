/**
 * The lateral stress in planes of a force that is summed over modes. For a wave q along the normal, the lines of Irving
 * and Kirkwood between all pairs and images sum to
 *
 *     P(q) = sum over k of S(k) S(q - k) H(k) / V q,
 *
 * where H is the integral, along the normal from 0 to k, of the virial of a mode: u I + 2 k k du/dk^2. The sum is a
 * product on a mesh that is fine enough along the normal to hold both k and q - k without aliases.
 */

import type { ProbeContext } from '../../src/engine/contracts.js';
import type { LateralStress } from '../../src/engine/mesh-terms.js';
import { COMPONENTS } from '../../src/engine/thermo.js';
import type { Reals } from '../../src/kernel/arena.js';
import { type Axis, triple } from '../../src/kernel/vector.js';
import { double } from '../../src/kernel/wasm/lanes.js';
import { MeshTransform } from '../../src/mesh/assignment.js';
import { goodSize } from '../../src/mesh/fft/sizes.js';
import { Modes } from '../../src/mesh/modes.js';
import type { Sites } from '../../src/mesh/transform.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import * as Portable from '../../src/portable/math.js';
import type { Box, Point } from '../../src/system/box.js';
import { type Column, LATERAL_PARTS, type LateralKernel, lateralKernel } from './lateral-kernel.js';

/** That of the splines of a measurement. */
export const PROFILE_ORDER = 8;

/** One part of u, with its strength between each two densities. */
export interface LateralCoupling {
  readonly kernel: LateralKernel;
  readonly strengths: readonly (readonly number[])[];
}

export class LateralProduct {
  private readonly transform: MeshTransform;
  private readonly densities: readonly Reals[];
  private readonly product: Reals;
  /** The highest wave numbers along the normal: of the profile, and of the densities. */
  private readonly waves: number;
  private readonly reach: number;
  private phases: Record<'spread' | 'density' | 'product', Phase[]> = { spread: [], density: [], product: [] };

  /** `least` is a mesh that holds the force. Sites are in double precision. */
  constructor(
    private readonly context: ProbeContext,
    private readonly axis: Axis,
    sites: Sites,
    least: Point,
    waves: number,
  ) {
    const own = Math.ceil(least[axis] / 2);
    this.waves = Math.max(own, waves);
    this.reach = own + this.waves;
    const counts = triple((each) => (each === axis ? goodSize(2 * own + 3 * this.waves + 1) : least[each]));
    const modes = new Modes(context.arena, double, counts);
    this.transform = new MeshTransform(context.arena, modes, sites, PROFILE_ORDER, context.threads);
    this.densities = (sites.mixture?.[0] ?? [1]).map(() => modes.spectrum());
    this.product = modes.spectrum();
  }

  compile(program: Program): void {
    const { transform } = this;
    const [density, product] = [0, 1].map((place) =>
      transform.fft.inverse(program, this.product, transform.field(place)),
    );
    this.phases = { spread: transform.spread(program, ...this.densities), density, product };
  }

  /** `columnAt` takes the square of the wavevector in the plane. */
  kernelFor(cell: Box, columnAt: (across: number) => Column, uniformMode: 'kept' | 'dropped'): LateralKernel {
    return lateralKernel(this.transform, cell, this.axis, this.reach, columnAt, uniformMode);
  }

  /** Fractions are those of the cell. */
  async read(cell: Box, couplings: readonly LateralCoupling[]): Promise<LateralStress['below']> {
    const { context, phases, product, densities } = this;
    const [{ kernel: first }] = couplings;
    const sums = LATERAL_PARTS.map(() => new Float64Array(this.transform.modes.counts[this.axis]));
    await context.run(phases.spread);
    for (const [own, density] of densities.entries()) {
      product.fill(0);
      this.addProduct(density, first.places, first.windows, 1, false);
      await context.run(phases.density);
      for (const part of LATERAL_PARTS.keys()) {
        product.fill(0);
        for (const { kernel, strengths } of couplings) {
          for (const [other, strength] of strengths[own].entries()) {
            if (strength !== 0) this.addProduct(densities[other], kernel.places, kernel.parts[part], strength, true);
          }
        }
        await context.run(phases.product);
        this.addPlanes(sums[part]);
      }
    }
    const [parts, { tangents }] = [sums.map((each) => this.harmonics(each)), first];
    const scale = cell.widths[this.axis] / (2 * Math.PI ** 2 * cell.volume);
    return (fraction) => {
      const own = parts.map((harmonics) => scale * integrated(harmonics, fraction));
      return COMPONENTS.map(([a, b]) =>
        LATERAL_PARTS.reduce((total, [i, j], part) => {
          const dyad = tangents[i][a] * tangents[j][b] + (i === j ? 0 : tangents[j][a] * tangents[i][b]);
          return total + own[part] * dyad;
        }, 0),
      );
    };
  }

  private addProduct(density: Reals, places: Int32Array, factors: Float64Array, strength: number, byI: boolean): void {
    const { product } = this;
    for (let mode = 0; mode < places.length; mode++) {
      const at = places[mode];
      product[at] += strength * factors[mode] * (byI ? -density[at + 4] : density[at]);
      product[at + 4] += strength * factors[mode] * density[byI ? at : at + 4];
    }
  }

  /** Sums the product of the two fields over each plane. */
  private addPlanes(sums: Float64Array): void {
    const { axis, transform } = this;
    const [{ counts }, { rowStride, planeStride }] = [transform.modes, transform.fft];
    const [first, second] = [transform.field(0), transform.field(1)];
    for (let z = 0; z < counts[2]; z++) {
      for (let y = 0; y < counts[1]; y++) {
        const [row, start, step] = [y * rowStride + z * planeStride, [0, y, z][axis], Number(axis === 0)];
        for (let x = 0; x < counts[0]; x++) sums[start + step * x] += first[row + x] * second[row + x];
      }
    }
  }

  /** The Fourier coefficients along the normal, as real and imaginary parts. */
  private harmonics(sums: Float64Array): Float64Array {
    const [{ waves }, { counts }] = [this, this.transform.modes];
    const [cosines, sines] = [Portable.cos, Portable.sin].map((part) =>
      sums.map((_, node) => part((-2 * Math.PI * node) / sums.length)),
    );
    const harmonics = new Float64Array(2 * (waves + 1));
    for (let wave = 1; wave <= waves; wave++) {
      for (let node = 0; node < sums.length; node++) {
        harmonics[2 * wave] += sums[node] * cosines[(wave * node) % sums.length];
        harmonics[2 * wave + 1] += sums[node] * sines[(wave * node) % sums.length];
      }
    }
    return harmonics.map((value) => value / (counts[0] * counts[1] * counts[2]));
  }
}

/** Minus the real part of the sum of c_m exp(2 pi i m s) / m^2: once divided by q, and once integrated. */
function integrated(harmonics: Float64Array, place: number): number {
  const [cos, sin] = [Portable.cos(2 * Math.PI * place), Portable.sin(2 * Math.PI * place)];
  let [re, im, total] = [cos, sin, 0];
  for (let wave = 1; 2 * wave < harmonics.length; wave++) {
    total -= (harmonics[2 * wave] * re - harmonics[2 * wave + 1] * im) / wave ** 2;
    [re, im] = [re * cos - im * sin, re * sin + im * cos];
  }
  return total;
}
