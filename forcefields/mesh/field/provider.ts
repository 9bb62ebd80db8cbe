import type { ForceContext, ForceProvider, Pass } from '../../../src/engine/contracts.js';
import type { MeshTerm } from '../../../src/engine/mesh-terms.js';
import type { Saved } from '../../../src/engine/saved.js';
import { COMPONENTS, type Readings, type TermTotals } from '../../../src/engine/thermo.js';
import { LamellaError } from '../../../src/errors.js';
import { AXIS_NAMES } from '../../../src/kernel/vector.js';
import { HANDLE_SHIFT } from '../../../src/pairs/store.js';
import type { Phase, Program } from '../../../src/parallel/program.js';
import type { Box } from '../../../src/system/box.js';
import { particleConstants, virialFrom } from './constants.js';
import { FieldCycle, FORCE } from './cycle.js';
import { Densities, innerProduct } from './densities.js';
import { LineWaves } from './line-waves.js';
import type { FieldModel } from './model.js';
import { FieldProfile } from './profile.js';
import { FieldShares, type FieldState } from './shares.js';
import { FieldTuner, type FieldTuning, type MeshOptions } from './tuner.js';

export function fieldProviders(context: ForceContext, model: FieldModel, options: MeshOptions): ForceProvider[] {
  const { box, particles } = context.system;
  const open = box.axes.find((axis) => !box.isPeriodic(axis));
  if (open !== undefined) {
    throw new LamellaError(
      `${model.name} is summed on a periodic mesh, and the box is open along ${AXIS_NAMES[open]}`,
      'Make the box periodic. For a film, leave a gap, or make walls of frozen particles.',
    );
  }
  const densities = new Densities(context, model);
  if (densities.count > 0) return [new FieldProvider(context, model, densities, options)];
  if (particles.count > 0) context.warn(`${model.name} has no strength for any particle, so it exerts no force`);
  return [];
}

/** A force between densities on a mesh. */
class FieldProvider implements ForceProvider, FieldState {
  readonly terms = [];
  readonly tiles = 0;
  readonly meshTerms: readonly MeshTerm[];
  private readonly tuner: FieldTuner;
  private cycle: FieldCycle | undefined;
  private followed: Box | undefined;
  private measured: Pick<TermTotals, 'energy' | 'virial'> = { energy: 0, virial: COMPONENTS.map(() => 0) };
  private filterPressure: Readings['filterPressure'];

  constructor(
    private readonly context: ForceContext,
    readonly model: FieldModel,
    readonly densities: Densities,
    options: MeshOptions,
  ) {
    this.tuner = new FieldTuner(context, model, densities, options);
    const term = { kind: 'field', name: model.name } as const;
    const [paired, gaussian] = [!model.local, model.couplings.every(({ shape }) => shape.gaussians)];
    this.meshTerms = [
      {
        ...term,
        range: model.range ?? 3 * (model.filter ?? 0),
        totals: () => ({ ...term, ...this.measured }),
        shares: (probe) => new FieldShares(probe, this),
        lateralStress: paired ? (probe, axis, waves) => new FieldProfile(probe, this, axis, waves) : undefined,
        stressWaves: paired && gaussian ? (probe, axes) => new LineWaves(probe, this, axes) : undefined,
      },
    ];
  }

  get tuning(): FieldTuning {
    return this.cycle?.tuning as FieldTuning;
  }

  get energy(): number {
    return this.measured.energy;
  }

  tuningFor(box: Box, earlier: readonly Saved[]): FieldTuning {
    return this.tuner.atStart(box, earlier);
  }

  tune(tuning: Saved, box: Box): void {
    this.tuner.announce(tuning as FieldTuning, box);
    this.cycle = new FieldCycle(this.context, this.model, this.densities, tuning as FieldTuning);
    this.followed = box;
  }

  followBox(box: Box): boolean {
    const tuning = box === this.followed ? this.tuning : this.tuner.following(this.tuning, box);
    this.followed = box;
    if (tuning === this.tuning) return false;
    this.cycle = new FieldCycle(this.context, this.model, this.densities, tuning);
    return true;
  }

  readings(): Readings {
    return this.filterPressure ? { filterPressure: this.filterPressure } : {};
  }

  compile(program: Program, { tally, replay }: Pass): Phase[] {
    if (replay) return [];
    const [cycle, { store }] = [this.cycle as FieldCycle, this.context.space];
    const forces = program.once([this], () => [
      ...cycle.prepare(program),
      ...cycle.atParticles(program, FORCE, (slot, force) =>
        store.updateRow(store.force, slot.shl(HANDLE_SHIFT), (old) => store.lanes.addRows(old, force)),
      ),
    ]);
    return tally
      ? [...forces, ...cycle.measure(program), { section: 'Output', run: () => void this.sumUp(cycle) }]
      : forces;
  }

  /** V P = -W + the integral of potential times density, plus a part for the lengths that a strain leaves alone. */
  private sumUp(cycle: FieldCycle): void {
    const [{ model, densities }, { space, system }] = [this, this.context];
    const [{ volume, dimension }, sums] = [space.geometry.box, cycle.totals()];
    const byType = particleConstants(model, densities, cycle, volume).map(({ partner }) => partner);
    const overParticles = (of: (each: (typeof byType)[number]) => number): number =>
      innerProduct(byType.map(of), densities.populations);
    const local = volume * ((cycle.nodes?.meanEnergy() ?? 0) + (model.background?.perVolume ?? 0));
    const directed = sums.directed.map((sum, part) => sum + overParticles((each) => each.directed[part]));
    this.measured = {
      energy: sums.coupled + local + overParticles(({ energy }) => energy),
      virial: virialFrom(
        sums.coupled + sums.local - local + overParticles(({ isotropic }) => isotropic),
        directed,
        dimension,
      ),
    };
    const [xx, yy, zz, xy, xz, yz] = directed.map((part) => (part * system.units.pressurePerEnergyDensity) / volume);
    this.filterPressure = model.filter === undefined ? undefined : { xx, yy, zz, xy, xz, yz };
  }
}
