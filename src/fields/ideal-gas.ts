/** The molecules of a mixture in given fields, with no interactions. Every method of field theory evaluates this. */
import { Chain, signatureOf } from './chain.js';
import type { Mixture, Part } from './mixture.js';
import { propagatorFor } from './propagators.js';
import type { Medium, Propagator, Tally } from './space.js';

/** Orientational order about a normal has a uniaxial and a biaxial component. */
export const ORDER_NAMES = ['uniaxial order', 'biaxial order'];

/** The types, and then the components of order, if it has a field. */
export const channelsOf = ({ types, eta }: Mixture): string[] => [...types, ...(eta > 0 ? ORDER_NAMES : [])];

export interface GasOptions {
  readonly step: number;
  /** Whether to tally what the stress needs. */
  readonly withStrains?: boolean;
  /** Whether each chain keeps all that `inwardSlices` gives. */
  readonly keepInward?: boolean;
}

export class IdealGas {
  /** By channel. The caller fills them. */
  readonly fields: readonly Float64Array[];
  readonly chains: readonly Chain[];
  private readonly tally: Tally;
  private readonly propagators = new Map<string, Propagator>();

  constructor(medium: Medium, mixture: Mixture, { step, withStrains, keepInward }: GasOptions) {
    const propagatorOf = (part: Part): Propagator => {
      const key = signatureOf(part);
      const propagator =
        this.propagators.get(key) ??
        propagatorFor(medium, part, step, mixture.eta > 0 ? mixture.types.length : undefined);
      this.propagators.set(key, propagator);
      return propagator;
    };
    const arrays = (names: readonly unknown[]): Float64Array[] => names.map(() => medium.field());
    this.fields = arrays(channelsOf(mixture));
    this.tally = { densities: arrays(this.fields), strains: arrays(withStrains ? medium.strains : []) };
    this.chains = mixture.species.map((species) => new Chain(medium, species, propagatorOf, keepInward));
  }

  /** Hands over each species in turn. With its activity z and size a, it has the densities z/a times those tallied. */
  async solve(take: (species: number, whole: Float64Array, tally: Tally) => void): Promise<void> {
    const { tally } = this;
    for (const propagator of this.propagators.values()) propagator.setFields(this.fields);
    for (const [species, chain] of this.chains.entries()) {
      for (const values of [...tally.densities, ...tally.strains]) values.fill(0);
      await chain.solve(tally);
      take(species, chain.whole, tally);
    }
  }
}
