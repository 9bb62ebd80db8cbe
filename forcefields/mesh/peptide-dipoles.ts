import type { Force, ForceContext, ForceProvider, Pass } from '../../src/engine/contracts.js';
import type { MeshTerm } from '../../src/engine/mesh-terms.js';
import type { TermTotals } from '../../src/engine/thermo.js';
import { checkNumber } from '../../src/errors.js';
import type { Reals } from '../../src/kernel/arena.js';
import { erf } from '../../src/kernel/boys.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import type { Box } from '../../src/system/box.js';
import { type Dipole, DipoleSites } from './dipole-sites.js';
import { DipoleProfile, DipoleShares, type DipoleState } from './dipole-stress.js';
import { checkFilteredBox, type FilteredOptions, filteredLayout } from './filtered-layout.js';
import { couplingOf, type EwaldLayout, FIELD, ReciprocalSum, storingIn } from './reciprocal-sum.js';

export interface PeptideDipoleOptions extends FilteredOptions {
  /** The types of angle that carry a dipole, on the bond between their last two members. */
  readonly angleTypes: readonly number[];
  /** By default 0.25, which is in units of e. */
  readonly charge?: number;
  /** Between the two charges. By default 0.3, which is in nm. */
  readonly length?: number;
}

const TERM = { kind: 'kspace', name: 'dipoles' } as const;

class DipoleProvider implements ForceProvider {
  readonly terms = [];
  readonly tiles = 0;
  readonly meshTerms: readonly MeshTerm[];
  private readonly state: DipoleState;
  private readonly sum: ReciprocalSum;
  private readonly fields: Reals;

  constructor(
    private readonly context: ForceContext,
    layout: EwaldLayout,
    beads: Int32Array,
    dipole: Dipole,
  ) {
    const [dipoles, { charge, length }] = [new DipoleSites(context, beads, dipole), dipole];
    const ofUnitCharges = (2 * layout.splitting) / Math.sqrt(Math.PI) - erf(layout.splitting * length) / length;
    const selfEnergy = couplingOf(context.system) * charge ** 2 * ofUnitCharges;
    this.state = { dipoles, layout, selfEnergy, charges: dipoles.charges(), transfer: dipoles.transfer() };
    this.sum = new ReciprocalSum(context, layout, dipoles.sites(context.space.store.lanes, this.state.charges));
    this.fields = dipoles.records();
    this.meshTerms = [
      {
        ...TERM,
        totals: () => this.totals(),
        shares: (probe) => new DipoleShares(probe, this.state),
        lateralStress: (probe, axis, waves) => new DipoleProfile(probe, this.state, axis, waves),
      },
    ];
  }

  private totals(): TermTotals {
    const [{ dipoles, selfEnergy, transfer }, [energy, ...virial]] = [this.state, this.sum.totals()];
    return {
      ...TERM,
      energy: energy - (selfEnergy * dipoles.beads.length) / 3,
      virial: virial.map((ofCharges, part) => transfer.virials[part].reduce((a, b) => a + b, ofCharges)),
    };
  }

  followBox(box: Box): boolean {
    checkFilteredBox('the force between dipoles', this.state.layout, box);
    return false;
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    if (replay) return [];
    const { sum, fields, state } = this;
    const { dipoles, transfer } = state;
    const forces = program.once([this], () => [
      ...dipoles.compilePlacing(program),
      ...sum.prepare(program),
      ...sum.atSites(program, FIELD, storingIn(this.context.space.store.lanes, fields)),
      ...dipoles.compileTransfer(program, fields),
    ]);
    return tally ? [...forces, ...sum.measure(program), ...dipoles.compileTransfer(program, fields, transfer)] : forces;
  }
}

/**
 * The dipoles of peptide bonds, rebuilt from a backbone of one bead for each residue (Bore, Milano and Cascella 2018).
 * They act on each other as the charges of `filteredCoulomb` do, and on nothing else. A lone dipole has no energy.
 */
export function peptideDipoles(options: PeptideDipoleOptions): Force {
  const [layout, angleTypes] = [filteredLayout(options), [...options.angleTypes]];
  const dipole = {
    charge: checkNumber('the charge of a dipole', options.charge ?? 0.25, 'positive'),
    length: checkNumber('the length of a dipole', options.length ?? 0.3, 'positive'),
  };
  return {
    name: TERM.name,
    cutoffIn: () => 0,
    prepare(context) {
      const { angles } = context.system;
      const chosen = new Set(angleTypes.map((type) => angles.checkType(type)));
      const beads = angles.memberIndices().filter((_, at) => chosen.has(angles.types[Math.floor(at / 3)]));
      return beads.length > 0 ? [new DipoleProvider(context, layout, beads, dipole)] : [];
    },
  };
}
