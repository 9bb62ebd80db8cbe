/** Sums over frames for each wave of a flat membrane, and what they say of each shell of equally long waves. */
import * as Portable from '../../portable/math.js';
import { total } from '../block-statistics.js';
import { type Block, FrameBlocks } from '../frame-blocks.js';
import { meansOf } from '../jackknife.js';
import type { Surface } from './surface.js';
import type { Plane, Waves } from './waves.js';

/** What is summed for each wave. The power is held as q^4 A |h|^2, which stays level if the box changes. */
const [Q, POWER, NOISE, REAL, IMAGINARY, DENSITY, COLUMNS] = [0, 1, 2, 3, 4, 5, 6];
/** Waves whose lengths differ by less are one shell. */
const SHELL_WIDTH = 1.005;

export interface Shell {
  readonly q: number;
  readonly waves: number;
  /** The number of independent values of the power in the whole run. */
  readonly samples: number;
  /** The correlation of the amplitude from block to block. It is 0.4 if a wave takes one block to relax. */
  readonly memory: number;
  /** These take the means of all frames, or of some. A <|h|^2>, without the noise. */
  power(means: Float64Array): number;
  noise(means: Float64Array): number;
  /** The structure factor of the points, seen from above. */
  structure(means: Float64Array): number;
}

export class WaveSums {
  private readonly sums = new FrameBlocks();

  constructor(private readonly waves: Waves) {}

  /** The membrane is the mean of these surfaces. */
  add(plane: Plane, surfaces: readonly Surface[]): void {
    const { count, m, n } = this.waves;
    const values = new Float64Array(COLUMNS * count);
    const sum = (of: (surface: Surface) => number): number => surfaces.reduce((all, each) => all + of(each), 0);
    const noise = (plane.area * sum((surface) => surface.noise)) / surfaces.length ** 2;
    const [scale, points] = [Math.sqrt(plane.area) / surfaces.length, sum(({ density }) => density[0])];
    for (let wave = 1; wave < count; wave++) {
      const q = plane.waveNumber(m[wave], n[wave]);
      const [re, im] = [0, 1].map((part) => q * q * scale * sum(({ amplitudes }) => amplitudes[2 * wave + part]));
      const crowding = Portable.hypot(...[0, 1].map((part) => sum(({ density }) => density[2 * wave + part])));
      values.set([q, re * re + im * im, Portable.pow(q, 4) * noise, re, im, crowding ** 2 / points], COLUMNS * wave);
    }
    this.sums.add(values);
  }

  get blocks(): readonly Block[] {
    return this.sums.blocks;
  }

  /** Longest first. */
  shells(): Shell[] {
    const means = meansOf(this.blocks);
    const starts = Array.from({ length: this.waves.count - 1 }, (_, wave) => COLUMNS * (wave + 1));
    const groups: number[][] = [];
    for (const start of starts.sort((a, b) => means[a + Q] - means[b + Q])) {
      const last = groups.at(-1);
      if (last && means[start + Q] < SHELL_WIDTH * means[last[0] + Q]) last.push(start);
      else groups.push([start]);
    }
    return groups.map((group) => this.shellOf(group, means));
  }

  private shellOf(starts: readonly number[], all: Float64Array): Shell {
    const mean = (means: Float64Array, column: number): number =>
      total(starts.map((start) => means[start + column])) / starts.length;
    const { size, extent } = this.sums;
    const whole = this.blocks.filter(({ frames }) => frames === size);
    const correlation = (lag: number): number => {
      const products = whole.slice(lag).flatMap(({ sums: later }, block) => {
        const { sums } = whole[block];
        return starts.map((at) => sums[at + REAL] * later[at + REAL] + sums[at + IMAGINARY] * later[at + IMAGINARY]);
      });
      return total(products) / products.length / size ** 2 / mean(all, POWER);
    };
    const [q, memory] = [mean(all, Q), correlation(1)];
    // An amplitude that relaxes in tau frames has block means of variance 2 tau / size, and a new power every tau.
    const tau = (size * (correlation(0) + 2 * Math.max(0, memory))) / 2;
    return {
      ...{ q, memory, waves: starts.length },
      samples: (starts.length * extent.frames) / Math.max(1, tau || 0),
      power: (means) => (mean(means, POWER) - mean(means, NOISE)) / Portable.pow(q, 4),
      noise: (means) => mean(means, NOISE) / Portable.pow(q, 4),
      structure: (means) => mean(means, DENSITY),
    };
  }
}
