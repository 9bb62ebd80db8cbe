import type { ForceContext, ForceProvider, Pass } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import type { MeshTerm } from '../../src/engine/mesh-terms.js';
import type { Saved } from '../../src/engine/saved.js';
import { COMPONENTS, type Readings, type TermTotals } from '../../src/engine/thermo.js';
import { checkNumber } from '../../src/errors.js';
import type { Reals } from '../../src/kernel/arena.js';
import { type Coefficient, presentValue } from '../../src/kernel/parameter-table.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import type { Box } from '../../src/system/box.js';
import { chargeProfileSource, EwaldProfile } from './ewald-profile.js';
import { EwaldShares, type EwaldState } from './ewald-shares.js';
import { type EwaldSettings, EwaldTuner, type Tuning } from './ewald-tuner.js';
import { chargeSites, FIELD, pushCharge, ReciprocalSum, storingIn } from './reciprocal-sum.js';
import { Smearing } from './smearing.js';
import { UniformTerms } from './uniform-terms.js';

/** The part of the Coulomb force that is summed over modes. */
export class EwaldProvider implements ForceProvider, EwaldState {
  readonly terms = [];
  readonly tiles = 0;
  readonly meshTerms: readonly MeshTerm[];
  readonly smearing: Smearing;
  /** In units of energy / charge. */
  voltage = 0;
  private readonly charges: Charges;
  private readonly tuner: EwaldTuner;
  private readonly uniform: UniformTerms;
  /** At each charged particle, in sorted order. */
  private readonly fields: Reals;
  private sum: ReciprocalSum | undefined;
  private followed: Box | undefined;
  private totals: Pick<TermTotals, 'energy' | 'virial'> = { energy: 0, virial: COMPONENTS.map(() => 0) };
  private plateCharges: Readings['plateCharges'];

  constructor(
    private readonly context: ForceContext,
    settings: EwaldSettings,
    voltage: Coefficient,
  ) {
    const { arena, space, system, stepValues } = context;
    this.charges = Charges.of(context);
    this.smearing = new Smearing(context, settings.splitting !== undefined);
    this.tuner = new EwaldTuner(context, settings, this.smearing);
    this.uniform = new UniformTerms(context, this.smearing);
    this.fields = arena.reals(space.store.lanes.bytes, 4 * this.charges.subset.handles.length);
    const term = { kind: 'kspace', name: settings.name } as const;
    this.meshTerms = [
      {
        ...term,
        totals: () => ({ ...term, ...this.totals }),
        shares: (probe) => new EwaldShares(probe, this),
        lateralStress: (probe, axis, waves) =>
          new EwaldProfile(probe, chargeProfileSource(probe, this, axis), axis, waves),
      },
    ];
    stepValues.beforeForces(() => {
      this.voltage = checkNumber('the voltage', presentValue(voltage)) * system.units.energyPerChargePotential;
    });
  }

  get tuning(): Tuning {
    return this.sum?.layout as Tuning;
  }

  tuningFor(box: Box, earlier: readonly Saved[]): Tuning {
    return this.tuner.atStart(box, earlier);
  }

  tune(tuning: Saved, box: Box): void {
    this.adopt(tuning as Tuning);
    this.tuner.announce(this.tuning, box);
    this.followed = box;
  }

  followBox(box: Box): boolean {
    const tuning = box === this.followed ? this.tuning : this.tuner.following(this.tuning, box);
    const changed = tuning !== this.tuning;
    if (changed) this.adopt(tuning);
    this.followed = box;
    return this.charges.follow(box) || changed;
  }

  private adopt(tuning: Tuning): void {
    const { context } = this;
    this.sum = new ReciprocalSum(context, tuning, chargeSites(context, tuning, context.space.store.lanes));
    this.charges.split(tuning.splitting, tuning.range);
  }

  readings(): Readings {
    return { bornEnergy: this.smearing.bornEnergy, plateCharges: this.plateCharges };
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    if (replay) return [];
    const [sum, { store }, { subset }] = [this.sum as ReciprocalSum, this.context.space, this.charges];
    const forces = program.once([this], () => [
      ...subset.sort(program),
      ...sum.prepare(program),
      ...sum.atSites(program, FIELD, (place, field) => {
        pushCharge(this.context, place, field);
        storingIn(store.lanes, this.fields)(place, field);
      }),
      { section: 'Kspace', run: () => void this.addUniformField() },
    ]);
    return tally
      ? [...forces, ...sum.measure(program), { section: 'Output', run: () => void this.sumUp(sum) }]
      : forces;
  }

  private addUniformField(): void {
    const { uniform, tuning, voltage } = this;
    if (tuning.boundary !== 'slab' && voltage === 0) return;
    uniform.update();
    const [{ slots, charges, heights }, [middle, slope]] = [uniform, uniform.field(tuning, voltage)];
    const { force } = this.context.space.store;
    for (let member = 0; member < slots.length; member++) {
      force[4 * slots[member] + 2] += charges[member] * (middle + slope * heights[member]);
    }
  }

  private sumUp(sum: ReciprocalSum): void {
    const { uniform, tuning, voltage } = this;
    let [energy, ...virial] = sum.totals();
    uniform.update();
    uniform.share(tuning, voltage, (member, own, lateral, normal) => {
      energy += own;
      virial[0] += lateral;
      virial[1] += lateral;
      virial[2] += normal;
      // A mirrored cell cannot be sheared, and sums to zero. Plates bear no shear, so the moment of the forces is all.
      const moment = tuning.boundary === 'plates' ? uniform.charges[member] * uniform.heights[member] : 0;
      virial[4] += moment * this.fields[4 * member];
      virial[5] += moment * this.fields[4 * member + 1];
    });
    this.totals = { energy, virial };
    this.plateCharges = tuning.boundary === 'plates' ? uniform.plateCharges(voltage) : undefined;
  }
}
