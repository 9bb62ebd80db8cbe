import type { Force, ForceContext, ForceProvider, Pass } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import type { MeshTerm } from '../../src/engine/mesh-terms.js';
import { LamellaError } from '../../src/errors.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import type { Box } from '../../src/system/box.js';
import { warnOfNetCharge } from './ewald.js';
import { chargeProfileSource, EwaldProfile } from './ewald-profile.js';
import { EwaldShares, type EwaldState } from './ewald-shares.js';
import { checkFilteredBox, type FilteredOptions, filteredLayout } from './filtered-layout.js';
import { chargeSites, type EwaldLayout, FIELD, pushCharge, ReciprocalSum } from './reciprocal-sum.js';

const TERM = { kind: 'kspace', name: 'filtered' } as const;
const NAME = 'the filtered Coulomb force';

class FilteredProvider implements ForceProvider {
  readonly terms = [];
  readonly tiles = 0;
  readonly meshTerms: readonly MeshTerm[];
  private readonly charges: Charges;
  private readonly sum: ReciprocalSum;

  constructor(
    private readonly context: ForceContext,
    private readonly layout: EwaldLayout,
  ) {
    this.charges = Charges.of(context);
    this.sum = new ReciprocalSum(context, layout, chargeSites(context, layout, context.space.store.lanes));
    const squares = this.charges.byType.reduce((total, own) => total + own.squares, 0);
    const selfEnergy = (this.charges.coupling * layout.splitting * squares) / Math.sqrt(Math.PI);
    // Every pair is smeared by the filter, so a net charge has no energy in its background.
    const widthsSeenBy = (_: number, byType: Float64Array): number =>
      byType.reduce((a, b) => a + b) / layout.splitting ** 2;
    const state: EwaldState = { tuning: layout, smearing: { widthsSeenBy }, voltage: 0 };
    this.meshTerms = [
      {
        ...TERM,
        totals: () => {
          const [energy, ...virial] = this.sum.totals();
          return { ...TERM, energy: energy - selfEnergy, virial };
        },
        shares: (probe) => new EwaldShares(probe, state),
        lateralStress: (probe, axis, waves) =>
          new EwaldProfile(probe, chargeProfileSource(probe, state, axis), axis, waves),
      },
    ];
  }

  followBox(box: Box): boolean {
    checkFilteredBox(NAME, this.layout, box);
    return this.charges.follow(box);
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    if (replay) return [];
    const { sum, context, charges } = this;
    const forces = program.once([this], () => [
      ...charges.subset.sort(program),
      ...sum.prepare(program),
      ...sum.atSites(program, FIELD, (place, field) => pushCharge(context, place, field)),
    ]);
    return tally ? [...forces, ...sum.measure(program)] : forces;
  }
}

/**
 * The Coulomb force of particle-field models (Ledum and others 2023). On a fine mesh every pair of charges, bonded or
 * not, has the energy C q q erf(r / sqrt(2) sigma) / r. The cloud-in-cell window is not undone, and smears them further.
 */
export function filteredCoulomb(options: FilteredOptions): Force {
  const layout = filteredLayout(options);
  return {
    name: TERM.name,
    cutoffIn: () => 0,
    prepare(context) {
      if (context.forces.some(({ reciprocal }) => reciprocal)) {
        throw new LamellaError('there are two sums over modes for the same charges', 'Use one.');
      }
      if (context.system.particles.charges.every((charge) => charge === 0)) {
        context.warn(`no particle has a charge, so ${NAME} is zero`);
        return [];
      }
      warnOfNetCharge(context, 'a uniform background makes up for it');
      return [new FilteredProvider(context, layout)];
    },
  };
}
