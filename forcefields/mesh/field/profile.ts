import type { ProbeContext } from '../../../src/engine/contracts.js';
import type { LateralGauge, LateralStress } from '../../../src/engine/mesh-terms.js';
import { GAUSS_POINTS } from '../../../src/kernel/quadrature.js';
import type { Axis } from '../../../src/kernel/vector.js';
import { double } from '../../../src/kernel/wasm/lanes.js';
import type { Program } from '../../../src/parallel/program.js';
import * as Portable from '../../../src/portable/math.js';
import type { Box } from '../../../src/system/box.js';
import { edgeLengths } from '../ewald-plan.js';
import type { Column, LateralKernel } from '../lateral-kernel.js';
import { LateralProduct } from '../lateral-product.js';
import type { Shape } from './model.js';
import type { FieldState } from './shares.js';
import type { FieldTuning } from './tuner.js';

/** A mean profile has no waves this many times shorter than the shortest of the force. */
const FINEST_WAVES = 4;
/** What a window may add to the square of the filter's width, as a share of it, before stress gets a warning. */
const NOTABLE_WIDENING = 0.02;

/** A window that is left in multiplies every shape by about exp(-k^2 x this). */
export function wideningOf(
  { plain, counts }: Pick<FieldTuning, 'plain' | 'counts'>,
  box: Box,
  axes: readonly Axis[],
): number {
  return plain
    ? axes.reduce<number>((total, axis) => total + (edgeLengths(box)[axis] / counts[axis]) ** 2, 0) / (6 * axes.length)
    : 0;
}

export function warnOfWidening({ warn, space }: ProbeContext, { model, tuning }: FieldState): void {
  const { box } = space.geometry;
  const share = wideningOf(tuning, box, box.axes) / (model.filter ?? Infinity) ** 2;
  if (share <= NOTABLE_WIDENING) return;
  warn(
    `the window cic adds ${Math.round(100 * share)}% to sigma^2, and stretches with the box. The global tensor misses that share ` +
      "of the filter's tension, and a stress profile spreads it over the box. A finer mesh lessens that",
  );
}

class ShapeColumn implements Column {
  plain = 0;
  slope = 0;
  private reached = 0;

  constructor(
    private readonly shape: Shape,
    private readonly widening: number,
    private readonly longestStep: number,
    private readonly across: number,
  ) {}

  advance(to: number): void {
    const { shape, widening, reached: from } = this;
    const pieces = Math.ceil(Math.abs(to - from) / this.longestStep);
    const half = (to - from) / pieces / 2;
    for (let piece = 0; piece < pieces; piece++) {
      for (const { at, weight } of GAUSS_POINTS) {
        const square = this.across + (from + half * (2 * piece + 1 + at)) ** 2;
        const factor = half * weight * (widening > 0 ? Portable.exp(-widening * square) : 1);
        const value = shape.value(square);
        this.plain += factor * value;
        this.slope += 2 * factor * (shape.slope(square) - widening * value);
      }
    }
    this.reached = to;
  }
}

/** The stress of Irving and Kirkwood within planes, for couplings of any shape. */
export class FieldProfile implements LateralGauge {
  private mesh: { tuning: FieldTuning; product: LateralProduct; box?: Box; kernels?: LateralKernel[] } | undefined;

  constructor(
    private readonly context: ProbeContext,
    private readonly state: FieldState,
    private readonly axis: Axis,
    private readonly waves: number,
  ) {
    warnOfWidening(context, state);
  }

  compile(program: Program): void {
    const [{ context, axis }, { tuning, densities }] = [this, this.state];
    if (this.mesh?.tuning !== tuning) {
      const waves = Math.min(this.waves, Math.ceil((FINEST_WAVES * tuning.counts[axis]) / 2));

      this.mesh = { tuning, product: new LateralProduct(context, axis, densities.sites(double), tuning.counts, waves) };
    }
    this.mesh.product.compile(program);
  }

  async read(): Promise<LateralStress> {
    const [mesh, { box }, { model, densities }] = [
      this.mesh as NonNullable<FieldProfile['mesh']>,
      this.context.space.geometry,
      this.state,
    ];
    if (mesh.box !== box || !mesh.kernels) {
      const widening = wideningOf(mesh.tuning, box, [this.axis]);
      const step = model.filter ? 0.5 / model.filter : 2 / (model.range as number);
      mesh.box = box;
      mesh.kernels = densities.couplings.map(({ shape }) =>
        mesh.product.kernelFor(box, (across) => new ShapeColumn(shape, widening, step, across), 'kept'),
      );
    }
    const strengths = densities.strengths();
    return {
      below: await mesh.product.read(
        box,
        mesh.kernels.map((kernel, place) => ({ kernel, strengths: strengths[place] })),
      ),
    };
  }
}
