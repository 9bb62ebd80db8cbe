/** The area modulus kT <A> / var(A) of a patch at constant tension, and the signs that a run was not one. */
import * as Portable from '../../portable/math.js';
import { type Estimate, total } from '../block-statistics.js';
import { FrameBlocks } from '../frame-blocks.js';
import { jackknife, meansOf, UNKNOWN } from '../jackknife.js';
import { brief } from '../results.js';
import type { Shell } from './wave-sums.js';

const LEAST_FRAMES = 40;
/** The share of the variance that lies between blocks is twice the area's relaxation time over a block's length. */
const [DOUBTFUL_SHARE, HOPELESS_SHARE] = [0.25, 0.6];
/** Of a logarithm: what a box written with six digits may vary by. */
const ROUNDING = 2e-5;

class Range {
  private least = Infinity;
  private most = -Infinity;

  add(value: number): void {
    [this.least, this.most] = [Math.min(this.least, value), Math.max(this.most, value)];
  }

  get width(): number {
    return this.most - this.least;
  }
}

export interface AreaModulus {
  readonly projected: Estimate;
  /** With the give of the undulations taken out. */
  readonly intrinsic: Estimate;
}

/** What the waves of the same run say. */
export interface WaveEvidence {
  /** Those that are undulations. */
  readonly shells: readonly Shell[];
  readonly means: Float64Array;
  /** The area modulus that the longest waves of density imply, roughly. */
  readonly fromDensity: Estimate;
}

export class AreaFluctuations {
  private readonly sums = new FrameBlocks();
  private readonly ranges = { area: new Range(), height: new Range(), shape: new Range() };

  add(area: number, height: number): void {
    this.sums.add(Float64Array.of(area, area * area));
    this.ranges.area.add(Portable.log(area));
    this.ranges.height.add(Portable.log(height));
    this.ranges.shape.add(Portable.log(height / Math.sqrt(area)));
  }

  /** Beyond what independent frames would give. */
  private get slowShare(): number {
    const { size, blocks } = this.sums;
    const [area, square] = meansOf(blocks);
    const whole = blocks.filter(({ frames }) => frames === size);
    const between = total(whole.map(({ sums }) => (sums[0] / size - area) ** 2)) / whole.length;
    return ((size * between) / (square - area * area) - 1) / (size - 1);
  }

  private obstacle(hasSolvent: boolean): string | undefined {
    const { area, height, shape } = this.ranges;
    const remedy = 'Let the two edges along the membrane follow a barostat together, apart from the third';
    if (this.sums.extent.frames > 1 && area.width < ROUNDING)
      return 'the area of the box is fixed. Run at constant tension, or give runs at several areas to "lamella analyze stretch".';
    if (this.sums.extent.frames < LEAST_FRAMES)
      return `the run is too short. It needs ${LEAST_FRAMES} frames at the very least.`;
    if (shape.width < 0.05 * area.width) return `the box keeps its shape, so the tension is not held. ${remedy}.`;
    if (hasSolvent && height.width < ROUNDING)
      return `the height of the box is fixed, so the area cannot change without compressing the solvent. ${remedy}, and let that follow too.`;
    if (this.slowShare > HOPELESS_SHARE)
      return 'the area drifts, or the run is too short for it to relax. Leave out the start with --skip, or run longer.';
    return undefined;
  }

  /** In kT. */
  modulus(hasSolvent: boolean, { shells, means, fromDensity }: WaveEvidence, warnings: string[]): AreaModulus {
    const obstacle = this.obstacle(hasSolvent);
    if (obstacle) {
      warnings.push(`There is no area modulus: ${obstacle}`);
      return { projected: UNKNOWN, intrinsic: UNKNOWN };
    }
    // Each wave hides an area q^2 A |h|^2, whose variance is its mean squared.
    const hidden = total(shells.map(({ q, waves, power }) => waves * (q * q * power(means)) ** 2));
    const [projected, intrinsic, undulating] = jackknife(this.sums.blocks, ([area, square]) => {
      const variance = square - area * area;
      return [area / variance, area / (variance - hidden), hidden / variance];
    });
    if (this.slowShare > DOUBTFUL_SHARE || projected.error > 0.2 * projected.value)
      warnings.push('The run is short for the area modulus, which then tends to come out too high. Run longer.');
    const excess = projected.value - 2 * fromDensity.value;
    if (excess > 2 * Portable.hypot(projected.error, 2 * fromDensity.error)) {
      warnings.push(
        `There is no area modulus: the box gives ${brief(projected.value)}, but waves of density within the membrane give about ${brief(fromDensity.value)}, so something damps the box. Use a barostat with true fluctuations (press/rescale or npt, not press/berendsen), and let the height follow if there is solvent.`,
      );
      return { projected: UNKNOWN, intrinsic: UNKNOWN };
    }
    if (undulating.value > 0.1) {
      warnings.push(
        `Undulations cause ${Math.round(100 * undulating.value)}% of the variance of the area, so the projected area modulus depends on the size of this patch. Use a smaller one.`,
      );
    }
    return { projected, intrinsic: undulating.value < 0.5 ? intrinsic : UNKNOWN };
  }
}
