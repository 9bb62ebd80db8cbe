/** What all minimisers share: the state they move through, and when they stop. */

import type { Iterations, Landscape, MinimiseReport } from '../../src/engine/landscape.js';
import { checkInteger, checkNumber } from '../../src/errors.js';
import * as Portable from '../../src/portable/math.js';
import type { BoxRelaxation } from './box-relaxation.js';

export interface MinimiserOptions {
  /** It stops when the energy changes by less than this share in an iteration. */
  readonly energyTolerance?: number;
  /** It stops when the forces are smaller than this. */
  readonly forceTolerance?: number;
  /** How forces are measured: the length of all together, the longest on a particle, or the largest component. */
  readonly norm?: 'two' | 'max' | 'inf';
  readonly iterations: number;
  readonly evaluations?: number;
  /** The farthest that a coordinate moves in an iteration. The default is 0.1. */
  readonly longestMove?: number;
  /** Whether the tests against rounding take the energy for each particle, and not the total. */
  readonly perParticle?: boolean;
}

/** @internal */
export function checkLimits(options: MinimiserOptions): void {
  const { energyTolerance = 0, forceTolerance = 0, evaluations = 0, longestMove = 0.1 } = options;
  checkNumber('the energy tolerance', energyTolerance, 'nonNegative');
  checkNumber('the force tolerance', forceTolerance, 'nonNegative');
  checkNumber('the longest move', longestMove, 'positive');
  checkInteger('the number of iterations', options.iterations, 0);
  checkInteger('the number of evaluations', evaluations, 0);
}

/** @internal */
export function inner(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let at = 0; at < a.length; at++) total += a[at] * b[at];
  return total;
}

/** @internal */
export function largestOf(values: Float64Array): number {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  return largest;
}

/** An energy nearer to zero than this is not used as a scale. */
const LEAST_ENERGY = 1e-8;

/** @internal The forces on the box, if it relaxes, follow those on the particles in one vector. */
export class Descent {
  positions: Float64Array;
  forces: Float64Array = new Float64Array(0);
  /** Divided by `unit`. */
  energy = 0;
  evaluations = -1;
  readonly unit: number;

  constructor(
    readonly landscape: Landscape,
    readonly options: MinimiserOptions,
    readonly relaxation?: BoxRelaxation,
  ) {
    this.positions = landscape.start.slice();
    this.unit = options.perParticle ? Math.max(1, landscape.system.particles.count) : 1;
  }

  async evaluate(box?: Parameters<Landscape['evaluate']>[1]): Promise<void> {
    const { thermo, forces } = await this.landscape.evaluate(this.positions, box);
    const own = this.relaxation?.evaluate(thermo);
    this.forces = own ? new Float64Array(forces.length + own.forces.length) : forces;
    if (own)
      for (const [at, part] of [
        [0, forces],
        [forces.length, own.forces],
      ] as const)
        this.forces.set(part, at);
    this.energy = (thermo.potentialEnergy + (own?.energy ?? 0)) / this.unit;
    this.evaluations++;
  }

  private get forceNorm(): number {
    const { forces, options } = this;
    if (options.norm === 'inf') return largestOf(forces);
    if (options.norm !== 'max') return Math.sqrt(inner(forces, forces));
    let longest = 0;
    for (let at = 0; at < forces.length; at += 3)
      longest = Math.max(longest, Portable.hypot(...forces.subarray(at, at + 3)));
    return longest;
  }

  /** Why it should stop, if it should. Without the last energy, that is not tested. */
  convergence(lastEnergy: number | undefined): string | undefined {
    const { energyTolerance = 0, forceTolerance = 0 } = this.options;
    const { energy } = this;
    if (lastEnergy !== undefined) {
      const scale = (Math.abs(energy) + Math.abs(lastEnergy) + LEAST_ENERGY) / 2;
      if (Math.abs(energy - lastEnergy) < energyTolerance * scale) return 'energy tolerance';
    }
    return this.forceNorm < forceTolerance ? 'force tolerance' : undefined;
  }

  /** `iterate` returns a reason to stop, or nothing. */
  async run(
    iterations: Iterations,
    iterate: (count: number) => Promise<string | undefined>,
    begin?: () => void,
  ): Promise<MinimiseReport> {
    await this.evaluate();
    const norms = (): number[] => [Math.sqrt(inner(this.forces, this.forces)), largestOf(this.forces)];
    const [firstEnergy, first] = [this.energy, norms()];
    let [lastEnergy, count] = [firstEnergy, 0];
    let reason = this.options.iterations === 0 ? 'max iterations' : undefined;
    begin?.();
    while (await iterations.show(reason !== undefined)) {
      iterations.nextIteration();
      lastEnergy = this.energy;
      reason = (await iterate(++count)) ?? (count === this.options.iterations ? 'max iterations' : undefined);
    }
    const last = norms();
    return {
      reason: reason ?? 'interrupted',
      evaluations: this.evaluations,
      energies: [firstEnergy, lastEnergy, this.energy],
      forceNorms: [first[0], last[0]],
      largestForces: [first[1], last[1]],
    };
  }
}
