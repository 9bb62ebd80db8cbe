import type { ProbeContext } from '../../src/engine/contracts.js';
import { Charges } from '../../src/engine/forces/charges.js';
import type { ShareGauge, Shares } from '../../src/engine/mesh-terms.js';
import type { Reals } from '../../src/kernel/arena.js';
import type { Lanes } from '../../src/kernel/wasm/lanes.js';
import type { Phase, Program } from '../../src/parallel/program.js';
import { chargeSites, type Derived, type EwaldLayout, FIELD, ReciprocalSum, storingIn } from './reciprocal-sum.js';
import type { Smearing } from './smearing.js';
import { UniformTerms } from './uniform-terms.js';

/** What a measurement needs to know of the sum that it measures. The plan changes only with the kernels. */
export interface EwaldState {
  readonly tuning: EwaldLayout;
  readonly smearing: Pick<Smearing, 'widthsSeenBy'>;
  readonly voltage: number;
}

const virialFrom =
  (first: number): Derived =>
  ({ potential: [re, im], virial }, lanes) =>
    virial()
      .slice(first, first + 3)
      .map((share) => [lanes.mul(share, re), lanes.mul(share, im)]);

/** For a unit charge: the field, twice the normal and the shear virial, and the potential. */
export const SITE_QUANTITIES: readonly Derived[] = [
  FIELD,
  virialFrom(0),
  virialFrom(3),
  ({ potential }) => [potential],
];

/** The phases that leave each of those in its own array of records. */
export const storingQuantities = (
  program: Program,
  sum: ReciprocalSum,
  lanes: Lanes,
  values: readonly Reals[],
): Phase[] => [
  ...sum.prepare(program),
  ...SITE_QUANTITIES.flatMap((derived, place) => sum.atSites(program, derived, storingIn(lanes, values[place]))),
];

/** The reciprocal sum by particle: each has half its charge times the potential, and likewise for the virial. */
export class EwaldShares implements ShareGauge {
  private readonly sources: Reals;
  private readonly values: readonly Reals[];
  private readonly uniform: UniformTerms;
  private sum: ReciprocalSum | undefined;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly state: EwaldState,
  ) {
    const [{ arena, space }, { subset, values }] = [context, Charges.of(context)];
    this.sources = arena.reals(space.store.lanes.bytes, values.length);
    this.values = SITE_QUANTITIES.map(() => arena.reals(space.store.lanes.bytes, 4 * subset.handles.length));
    this.uniform = new UniformTerms(context, state.smearing);
  }

  compile(program: Program): void {
    const { context, state } = this;
    const { lanes } = context.space.store;
    if (this.sum?.layout !== state.tuning)
      this.sum = new ReciprocalSum(context, state.tuning, chargeSites(context, state.tuning, lanes, this.sources));
    this.phases = storingQuantities(program, this.sum, lanes, this.values);
  }

  async read(isSource?: (index: number) => boolean): Promise<Shares> {
    const { uniform, sources } = this;
    const [{ tuning }, own] = [this.state, Charges.of(this.context)];
    for (const index of own.subset.indices) sources[index] = isSource?.(index) === false ? 0 : own.values[index];
    await this.context.run(this.phases);
    uniform.update(sources);
    const [{ slots, charges, heights }, voltage] = [uniform, isSource ? 0 : this.state.voltage];
    const [[field, diagonal, shear, potential], [middle, slope]] = [this.values, uniform.field(tuning, voltage)];
    const [forces, energies, virials] = [3, 1, 6].map((width) => new Float64Array(width * slots.length));
    uniform.share(tuning, voltage, (member, energy, lateral, normal) => {
      const charge = charges[member];
      energies[member] = energy + (charge * potential[4 * member]) / 2;
      for (let axis = 0; axis < 3; axis++) {
        forces[3 * member + axis] = charge * field[4 * member + axis];
        virials[6 * member + axis] = (charge * diagonal[4 * member + axis]) / 2 + (axis < 2 ? lateral : normal);
        virials[6 * member + 3 + axis] =
          axis > 0 && tuning.boundary === 'plates'
            ? heights[member] * forces[3 * member + axis - 1]
            : (charge * shear[4 * member + axis]) / 2;
      }
      forces[3 * member + 2] += charge * (middle + slope * heights[member]);
    });
    return { slots: slots.slice(), forces, energies, virials };
  }
}
