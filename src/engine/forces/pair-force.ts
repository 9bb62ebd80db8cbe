import type { System } from '../../system/system.js';
import type { Force, ForceContext, ForceProvider } from '../contracts.js';
import { groupsIn } from './pair-exclusions.js';
import { PairKernel } from './pair-kernel.js';
import { PairLayer, type PairOptions } from './pair-layer.js';
import type { PairPotential } from './pair-potential.js';

/** A force between the particles within a cutoff of each other. */
export class PairForce implements Force {
  readonly name: string;
  /** @internal */
  readonly layers: readonly PairLayer[];

  /** @internal */
  constructor(layers: readonly PairLayer[]) {
    this.layers = layers;
    this.name = layers.map(({ potential }) => potential.name).join(' + ');
  }

  /** @internal */
  get groups(): string[] {
    return this.layers.flatMap(({ exclude }) => exclude.flatMap(groupsIn));
  }

  /** @internal */
  cutoffIn(system: System): number {
    const ranges = this.layers.flatMap((layer) => layer.rowsFor(system.typeCount).map((row) => layer.rangeOf(row)));
    return ranges.reduce((longest, range) => Math.max(longest, range), 0);
  }

  /** @internal */
  prepare(context: ForceContext): ForceProvider {
    return new PairKernel(context, this.layers);
  }
}

export function pairForce<K extends string>(potential: PairPotential<K>, options: PairOptions<NoInfer<K>>): PairForce {
  return new PairForce([new PairLayer(potential, options)]);
}

/** The sum of several pair forces, in one search and one kernel. */
export const overlay = (...forces: readonly PairForce[]): PairForce =>
  new PairForce(forces.flatMap((force) => force.layers));
