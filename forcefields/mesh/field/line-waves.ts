/**
 * The whole field of Irving and Kirkwood, for Gaussian couplings exp(-s k^2). With k' = q - k and p = k - t q,
 *
 *     P(q) = (1 / 2V) sum over k of S(k) S(k') x the integral over t of (I - 2 s p p) exp(-s p^2).
 *
 * Since p^2 = (1 - t) k^2 + t k'^2 - t (1 - t) q^2, the sum at each t is a product of two smoothed densities X and Y, and
 *
 *     p p = [1/2 - t (1 - t)] q q - sym(k k') + (1/2 - t) sym(q (k - k'))
 *
 * needs only their gradients. The integrand is the same at t and 1 - t.
 */

import type { ProbeContext } from '../../../src/engine/contracts.js';
import type { StressWaves, WaveGauge } from '../../../src/engine/mesh-terms.js';
import { COMPONENTS } from '../../../src/engine/thermo.js';
import type { Reals } from '../../../src/kernel/arena.js';
import { gaussRule } from '../../../src/kernel/quadrature.js';
import { Uniforms } from '../../../src/kernel/uniforms.js';
import { AXES, type Axis, triple } from '../../../src/kernel/vector.js';
import { forRange } from '../../../src/kernel/wasm/control.js';
import type { Int } from '../../../src/kernel/wasm/int.js';
import { double } from '../../../src/kernel/wasm/lanes.js';
import { MeshTransform } from '../../../src/mesh/assignment.js';
import { type AxisTable, type ModeBatch, Modes } from '../../../src/mesh/modes.js';
import { reciprocalOf, Wavevectors } from '../../../src/mesh/wavevectors.js';
import type { Phase, Program } from '../../../src/parallel/program.js';
import * as Portable from '../../../src/portable/math.js';
import { type Box, dotProduct, type Point, transform } from '../../../src/system/box.js';
import { PROFILE_ORDER } from '../lateral-product.js';
import { combined } from './cycle.js';
import { warnOfWidening, wideningOf } from './profile.js';
import type { FieldState } from './shares.js';
import { countsFor, type FieldTuning } from './tuner.js';

/** In units of the width of a Gaussian: the highest wave number, and the spacing along edges with and without waves. */
const [REACH, FINE, COARSE] = [4, 0.5, 0.7];
const NODES = gaussRule(6).slice(0, 3);
/** X Y; grad X Y - X grad Y; and sym(grad X grad Y). */
const PRODUCTS = 10;

interface Wave {
  readonly numbers: Point;
  readonly vector: Point;
  readonly place: number;
  readonly amounts: Float64Array;
}

/** One mesh, and the passes on it. */
class ProductMesh {
  readonly modes: Modes;
  readonly spectra: readonly Reals[];
  readonly products: readonly Reals[];
  readonly wavevectors: Wavevectors;
  /** The spread of the smoothing, and then the weight of each density. */
  readonly numbers: Uniforms;
  readonly phases = {
    spread: [] as Phase[],
    smooth: [] as Phase[][],
    multiply: [] as Phase[],
    forward: [] as Phase[][],
  };
  private readonly transform: MeshTransform;
  private readonly windows: readonly AxisTable[];
  private readonly sources: readonly Reals[];
  /** X and Y, each with its gradient. */
  private readonly factors: readonly (readonly Reals[])[];

  constructor({ arena, threads }: ProbeContext, { densities }: FieldState, counts: Point) {
    const modes = new Modes(arena, double, counts);
    const mesh = new MeshTransform(arena, modes, densities.sites(double), PROFILE_ORDER, threads);
    const several = (length: number, make: () => Reals): Reals[] => Array.from({ length }, make);
    [this.modes, this.transform] = [modes, mesh];
    this.windows = AXES.map((axis) => modes.table(axis, (number) => Math.sqrt(mesh.unwindow(axis, number))));
    this.sources = several(densities.count, () => modes.spectrum());
    this.spectra = several(4, () => modes.spectrum());
    this.factors = [0, 4].map((first) =>
      [0, 1, 2, 3].map((part) => mesh.field((first + part) % 3, Math.floor((first + part) / 3))),
    );
    this.products = several(PRODUCTS, () => mesh.fft.field());
    this.wavevectors = new Wavevectors(arena);
    this.numbers = new Uniforms(arena, 1 + densities.count);
  }

  compile(program: Program): void {
    const { modes, spectra, transform: mesh } = this;
    const smooth = modes.compile(program, 'smooth', () => ({ batch: (batch) => this.writeSmoothed(batch) }));
    const multiply = program.job('products', (plane) => this.writeProducts(plane));
    Object.assign(this.phases, {
      spread: mesh.spread(program, ...this.sources),
      smooth: this.factors.map((fields) => [
        smooth,
        ...fields.flatMap((field, part) => mesh.fft.inverse(program, spectra[part], field)),
      ]),
      multiply: [{ section: 'Output', run: () => multiply(modes.counts[2]) }],
      forward: this.products.map((field) => mesh.fft.forward(program, field, spectra[0])),
    });
  }

  private writeSmoothed(batch: ModeBatch): void {
    const { vector, square } = this.wavevectors.of(double, batch.numbers());
    const gaussian = double.call('exp', double.neg(double.mul(square(), this.numbers.read(double, 0))));
    const mixed = combined(
      double,
      this.sources.map((source, place) => [batch.load(source), this.numbers.read(double, 1 + place)]),
    );
    const [re, im] = combined(double, [
      [mixed, this.windows.map(batch.along).reduce((a, b) => double.mul(a, b), gaussian)],
    ]);
    batch.store(this.spectra[0], [re, im]);
    for (const axis of AXES)
      batch.store(this.spectra[1 + axis], [double.neg(double.mul(vector[axis], im)), double.mul(vector[axis], re)]);
  }

  private writeProducts(plane: Int): void {
    const bytes = 8 * this.transform.fft.planeStride;
    forRange(plane.mul(bytes), plane.add(1).mul(bytes), 32, (at) => {
      const [[x, ...slopeX], [y, ...slopeY]] = this.factors.map((fields) =>
        fields.map((field) => double.load(field.byteOffset, at)),
      );
      const values = [
        double.mul(x, y),
        ...AXES.map((axis) => double.sub(double.mul(slopeX[axis], y), double.mul(x, slopeY[axis]))),
        ...COMPONENTS.map(([a, b]) =>
          double.mul(
            double.add(double.mul(slopeX[a], slopeY[b]), double.mul(slopeX[b], slopeY[a])),
            double.constant(0.5),
          ),
        ),
      ];
      for (const [place, { byteOffset }] of this.products.entries()) {
        double.store(byteOffset, at, double.add(double.load(byteOffset, at), values[place]));
      }
    });
  }
}

export class LineWaves implements WaveGauge {
  private readonly widths: readonly number[];
  private mesh: ProductMesh | undefined;
  private tuning: FieldTuning | undefined;

  constructor(
    private readonly context: ProbeContext,
    private readonly state: FieldState,
    private readonly axes: readonly Axis[],
  ) {
    warnOfWidening(context, state);
    this.widths = state.model.couplings
      .flatMap(({ shape }) => shape.gaussians ?? [])
      .map(({ spread }) => Math.sqrt(spread));
  }

  compile(program: Program): void {
    const { context, state } = this;
    const width = Math.min(...this.widths);
    if (!this.mesh || this.tuning !== state.tuning) {
      const [fine, coarse] = [FINE, COARSE].map((spacing) => countsFor(context.space.geometry.box, spacing * width));
      this.mesh = new ProductMesh(
        context,
        state,
        triple((axis) => (this.axes.includes(axis) ? fine : coarse)[axis]),
      );
      this.tuning = state.tuning;
    }
    this.mesh.compile(program);
  }

  async read(): Promise<StressWaves> {
    const [mesh, { context }, { densities, tuning }] = [this.mesh as ProductMesh, this, this.state];
    const { box } = context.space.geometry;
    const [waves, strengths, widening] = [
      this.wavesIn(box, mesh.modes),
      densities.strengths(),
      wideningOf(tuning, box, box.axes),
    ];
    mesh.wavevectors.setCell(box);
    await context.run(mesh.phases.spread);
    for (const [place, { shape }] of densities.couplings.entries()) {
      for (const gaussian of shape.gaussians ?? []) {
        for (const { at, weight } of NODES) {
          const [spread, t] = [gaussian.spread + widening, (1 + at) / 2];
          const products = await this.productsAt(mesh, waves, strengths[place], spread, t);
          const scale = (gaussian.weight * weight) / (2 * box.volume * mesh.modes.counts.reduce((a, b) => a * b));
          addNode(waves, products, { spread, t, scale, dimension: box.dimension });
        }
      }
    }
    return {
      forEach(visit) {
        for (const { numbers, amounts } of waves) {
          visit(numbers, amounts);
          if (numbers[2] > 0)
            visit(
              triple((axis) => -numbers[axis]),
              amounts.map((part, at) => (at % 2 ? -part : part)),
            );
        }
      },
    };
  }

  private wavesIn(box: Box, modes: Modes): Wave[] {
    const [waves, reciprocal, [nx, ny]] = [[] as Wave[], reciprocalOf(box), modes.counts];
    const reach = REACH / Math.max(...this.widths);
    for (let mode = 1; mode < nx * ny * modes.planes; mode++) {
      const indices: Point = [mode % nx, Math.floor(mode / nx) % ny, Math.floor(mode / (nx * ny))];
      if (AXES.some((axis) => indices[axis] > 0 && !this.axes.includes(axis))) continue;
      const numbers = triple((axis) => modes.numberAt(axis, indices[axis]));
      const vector = transform(reciprocal, numbers);
      if (dotProduct(vector, vector) > reach ** 2) continue;
      waves.push({
        numbers,
        vector,
        place: modes.placeOf(...indices),
        amounts: new Float64Array(2 * COMPONENTS.length),
      });
    }
    return waves;
  }

  /** By wave and then by product, as real and imaginary parts. */
  private async productsAt(
    mesh: ProductMesh,
    waves: readonly Wave[],
    strengths: readonly number[][],
    spread: number,
    t: number,
  ): Promise<Float64Array> {
    const [{ context }, { phases, numbers }] = [this, mesh];
    for (const field of mesh.products) field.fill(0);
    for (const [own, row] of strengths.entries()) {
      const sides = [
        [spread * (1 - t), ...row.map((_, other) => Number(other === own))],
        [spread * t, ...row],
      ];
      for (const [side, values] of sides.entries()) {
        for (const [place, value] of values.entries()) numbers.set(place, value);
        await context.run(phases.smooth[side]);
      }
      await context.run(phases.multiply);
    }
    const [products, [spectrum]] = [new Float64Array(2 * PRODUCTS * waves.length), mesh.spectra];
    for (const [product, forward] of phases.forward.entries()) {
      await context.run(forward);
      for (let wave = 0; wave < waves.length; wave++) {
        products[2 * (PRODUCTS * wave + product)] = spectrum[waves[wave].place];
        products[2 * (PRODUCTS * wave + product) + 1] = spectrum[waves[wave].place + 4];
      }
    }
    return products;
  }
}

function addNode(
  waves: readonly Wave[],
  products: Float64Array,
  { spread, t, scale, dimension }: Record<'spread' | 't' | 'scale' | 'dimension', number>,
): void {
  for (const [wave, { vector: q, amounts }] of waves.entries()) {
    const factor = scale * Portable.exp(spread * t * (1 - t) * dotProduct(q, q));
    for (let at = 0; at < amounts.length; at++) {
      const [a, b] = COMPONENTS[at >> 1];
      const own = 2 * PRODUCTS * wave + (at & 1);
      // k - k' is -i times the product with one gradient.
      const turned = (own ^ 1) + 2;
      const odd = ((at & 1 ? -1 : 1) * (q[a] * products[turned + 2 * b] + q[b] * products[turned + 2 * a])) / 2;
      const dyad =
        (0.5 - t * (1 - t)) * q[a] * q[b] * products[own] + products[own + 8 + 2 * (at >> 1)] + (0.5 - t) * odd;
      amounts[at] += factor * ((a === b && a < dimension ? products[own] : 0) - 2 * spread * dyad);
    }
  }
}
