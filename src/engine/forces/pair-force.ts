import type { System } from '../../system/system.js';
import type { Force, ForceContext, ForceProvider } from '../contracts.js';
import { ChargeKernel } from './charge-kernel.js';
import { warnOfMerging } from './merging-ions.js';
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
    return Math.max(
      0,
      ...this.layers.map((layer) => (layer.potential.charges ? 0 : layer.longestRange(system.typeCount))),
    );
  }

  /** @internal */
  prepare(context: ForceContext): ForceProvider[] {
    const [plain, charged] = [false, true].map((wanted) =>
      this.layers.filter(({ potential }) => !!potential.charges === wanted),
    );
    const own = new PairKernel(context, plain);
    if (charged.length === 0) return [own];
    if (context.system.particles.charges.every((charge) => charge === 0)) {
      context.warn(`no particle has a charge, so ${charged[0].potential.name} exerts no Coulomb force`);
      return [own];
    }
    warnOfMerging(context, charged, pairLayersIn(context.forces));
    return [own, new ChargeKernel(context, charged)];
  }
}

export function pairForce<K extends string>(potential: PairPotential<K>, options: PairOptions<NoInfer<K>>): PairForce {
  return new PairForce([new PairLayer(potential, options)]);
}

/** The sum of several pair forces, in one search and one kernel. */
export const overlay = (...forces: readonly PairForce[]): PairForce =>
  new PairForce(forces.flatMap((force) => force.layers));

/** @internal */
export const pairLayersIn = (forces: readonly Force[]): PairLayer[] =>
  forces.flatMap((force) => (force instanceof PairForce ? force.layers : []));
