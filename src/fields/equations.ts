/**
 * The self-consistent field equations, w_i = sum_j chi_ij phi_j + J_i + xi, as a residual for an iteration. The unknowns
 * are the fields, channel by channel, and then the coordinates of a cell that relaxes and the force of a pin.
 */
import { removeShifts, shiftsOf } from './drift.js';
import { channelsOf, IdealGas } from './ideal-gas.js';
import { isClosed, type Mixture, sum } from './mixture.js';
import type { System } from './numerics/iteration.js';
import { addScaled, largestSize, range, tabulate } from './numerics/vectors.js';
import { pressureGain, type Steering, stiffnessOf } from './pressure-gain.js';
import { average, type Operator, type Space } from './space.js';

/** Holds the sum over types of the mean of profile x density at zero, by adding a multiple of the profile to J. */
export interface Pin {
  readonly profiles: readonly Float64Array[];
}

export interface Conditions extends Steering {
  readonly relax?: boolean;
  /** J by type. It is asked for again when the cell changes. */
  potentials?(): readonly Float64Array[];
  readonly pin?: Pin;
}

export interface Thermodynamics {
  /** In kT for the volume of a reference chain. */
  readonly freeEnergy: number;
  readonly pressure: number;
  /** The derivative of the free energy by the logarithm of each length of a cell that relaxes, and by each angle. */
  readonly stress: readonly number[];
  readonly molecules: readonly { readonly name: string; readonly fraction: number; readonly mu: number }[];
}

/** A coordinate of the cell counts as so much of a field, and its stress as so much of a residual. */
const CELL_SCALE = 10;
const STRESS_SCALE = 0.25;
/** Below this amplitude a melt counts as disordered. */
export const LEAST_AMPLITUDE = 1e-3;
/** No step changes a length by more than this share, or a field by more than this and a share of its size. */
const [CELL_STRIDE, FIELD_STRIDE, FIELD_SHARE] = [0.04, 3, 0.3];
/** Keeps a divisor away from zero where the melt is far too thin. */
const LEAST_CROWDING = 0.3;

export class Equations implements System {
  /** How much each unknown counts in a norm. */
  readonly weights: Float64Array;
  /** These are of the last evaluation, by channel. The fields leave out J. */
  readonly densities: readonly Float64Array[];
  readonly fields: readonly Float64Array[];
  /** The total density of each species of a blend. */
  readonly speciesDensities: readonly Float64Array[];
  private readonly gas: IdealGas;
  private readonly smeared: readonly Float64Array[];
  private readonly blurs: readonly (Operator | undefined)[];
  /** What the interactions put on each channel. */
  private readonly demanded: readonly Float64Array[];
  private readonly pressure: Float64Array;
  private readonly scratch: Float64Array;
  private readonly steer: Operator;
  private readonly steerAtZero: number;
  private readonly cellAt: number;
  private external: readonly Float64Array[] | undefined;
  private state: Thermodynamics = { freeEnergy: NaN, pressure: NaN, stress: [], molecules: [] };

  constructor(
    readonly space: Space,
    readonly mixture: Mixture,
    private readonly conditions: Conditions,
  ) {
    space.release();
    const arrays = (): Float64Array[] => channelsOf(mixture).map(() => space.field());
    this.gas = new IdealGas(space, mixture, { step: conditions.step, withStrains: conditions.relax });
    [this.densities, this.fields, this.demanded] = [arrays(), arrays(), arrays()];
    this.speciesDensities = mixture.species.length > 1 ? mixture.species.map(() => new Float64Array(space.size)) : [];
    this.blurs = mixture.smearing.map((width) => (width > 0 ? space.blur(width ** 2 / 2) : undefined));
    this.smeared = this.blurs.map((blur, type) => (blur ? space.field() : this.densities[type]));
    [this.pressure, this.scratch] = [space.field(), space.field()];
    const gain = pressureGain(mixture, conditions);
    [this.steer, this.steerAtZero] = [space.filter(gain), gain(0)];
    this.cellAt = space.size * this.fields.length;
    const further = (conditions.relax ? space.coordinates.length : 0) + Number(Boolean(conditions.pin));
    this.weights = tabulate(this.cellAt + further, (at) => (at < this.cellAt ? space.weights[at % space.size] : 1));
  }

  get thermodynamics(): Thermodynamics {
    return this.state;
  }

  /** What the chains felt, with J. */
  get totalFields(): readonly Float64Array[] {
    return this.gas.fields;
  }

  /** With the cell as it is now. Channels that are left out are zero. */
  unknownsFrom(fields: readonly Float64Array[]): Float64Array {
    const { space, cellAt } = this;
    const unknowns = new Float64Array(this.weights.length);
    for (const [channel, field] of fields.entries()) unknowns.set(field, channel * space.size);
    if (this.conditions.relax)
      unknowns.set(
        space.coordinates.map((value) => CELL_SCALE * value),
        cellAt,
      );
    return unknowns;
  }

  allowedShare(unknowns: Float64Array, step: Float64Array): number {
    const [{ cellAt }, end] = [this, unknowns.length - Number(Boolean(this.conditions.pin))];
    const fieldStride = FIELD_STRIDE + FIELD_SHARE * largestSize(unknowns.subarray(0, cellAt));
    return Math.min(
      1,
      fieldStride / largestSize(step.subarray(0, cellAt)),
      (CELL_STRIDE * CELL_SCALE) / largestSize(step.subarray(cellAt, end)),
    );
  }

  async evaluate(unknowns: Float64Array): Promise<Float64Array> {
    const { space, conditions, cellAt } = this;
    const { relax, pin } = conditions;
    const cellEnd = cellAt + (relax ? space.coordinates.length : 0);
    if (relax) space.coordinates = [...unknowns.subarray(cellAt, cellEnd)].map((value) => value / CELL_SCALE);
    if (relax || !this.external) this.external = conditions.potentials?.() ?? [];
    const force = pin ? unknowns[cellEnd] : 0;
    for (const [channel, field] of this.fields.entries()) {
      field.set(unknowns.subarray(channel * space.size, (channel + 1) * space.size));
      const [total, external, profile] = [this.gas.fields[channel], this.external[channel], pin?.profiles[channel]];
      total.set(field);
      if (external) addScaled(total, 1, external);
      if (profile) addScaled(total, force, profile);
    }
    const { molecules, chains, strains } = await this.solveChains();
    const energy = await this.interact(strains);
    const residual = new Float64Array(unknowns.length);
    const slack = await this.writeResidual(residual);
    if (this.external.length === 0) removeShifts(residual.subarray(0, cellAt), shiftsOf(this.fields, space.freeAxes));
    const stress = relax ? space.stressFrom(strains) : [];
    // The stiffness of a cell goes as the square of the amplitude, and a uniform melt has no cell to find.
    const amplitude = relax ? amplitudeOf(this) : 0;
    if (amplitude > LEAST_AMPLITUDE)
      residual.set(
        stress.map((value) => (-STRESS_SCALE * value) / amplitude ** 2),
        cellAt,
      );
    const pinned = pin ? sum(pin.profiles.map((profile, type) => average(space, profile, this.densities[type]))) : 0;
    if (pin) residual[cellEnd] = pinned / sum(pin.profiles.map((profile) => average(space, profile, profile)));
    // With these multipliers the free energy is stationary, so its error is the square of that of the fields.
    const work = sum(this.fields.map((field, channel) => average(space, field, this.densities[channel])));
    const freeEnergy = chains + energy - work + slack;
    const chemical = sum(
      molecules.map(({ fraction, mu }, place) => fraction && (mu * fraction) / this.mixture.species[place].size),
    );
    this.state = { freeEnergy, pressure: chemical - freeEnergy, stress, molecules };
    return residual;
  }

  /** `chains` is the sum over species of (f / a)(ln z - 1). */
  private async solveChains(): Promise<{ molecules: Thermodynamics['molecules']; chains: number; strains: number[] }> {
    const { space, mixture, densities } = this;
    const molecules: { name: string; fraction: number; mu: number }[] = [];
    const strains = this.conditions.relax ? space.strains.map(() => 0) : [];
    let chains = 0;
    for (const density of [...densities, ...this.speciesDensities]) density.fill(0);
    await this.gas.solve((place, whole, tally) => {
      const { name, size, ...amount } = mixture.species[place];
      const partition = average(space, whole);
      const mu = amount.mu ?? Math.log((amount.fraction ?? 0) / partition);
      const fraction = amount.fraction ?? Math.exp(mu) * partition;
      // Q differs a little along the chain in some schemes, and this keeps the amount exact all the same.
      const scale = fraction / sum(mixture.types.map((_, type) => average(space, tally.densities[type])));
      for (const [channel, density] of densities.entries()) {
        addScaled(density, scale, tally.densities[channel]);
        if (this.speciesDensities[place] && channel < mixture.types.length)
          addScaled(this.speciesDensities[place], scale, tally.densities[channel]);
      }
      for (const [strain, values] of tally.strains.entries()) strains[strain] += scale * average(space, values);
      molecules.push({ name, fraction, mu });
      if (fraction !== 0) chains += (fraction / size) * (mu - 1);
    });
    for (const density of densities) space.symmetrise(density);
    return { molecules, chains, strains };
  }

  /** Fills `demanded`, and `pressure` with the total density. Returns the energy, and adds that of smearing to the strains. */
  private async interact(strains: number[]): Promise<number> {
    const { space, mixture, densities, smeared, demanded, blurs, pressure: total, scratch } = this;
    const { chi, zeta = 0, eta, smearing } = mixture;
    total.fill(0);
    for (const [type, blur] of blurs.entries()) {
      await blur?.(densities[type], smeared[type]);
      addScaled(total, 1, smeared[type]);
    }
    scratch.set(total.map((value) => value - 1));
    let energy = (zeta / 2) * average(space, scratch, scratch);
    for (const [type, row] of chi.entries()) {
      const field = demanded[type].fill(0);
      for (const [other, strength] of row.entries()) if (strength !== 0) addScaled(field, strength, smeared[other]);
      energy += average(space, field, smeared[type]) / 2;
      for (let site = 0; site < field.length; site++) {
        // Without this division plain mixing diverges. `discountCrowding` does the same for a compressible melt.
        if (mixture.zeta === undefined) field[site] /= total[site];
        else field[site] += zeta * (total[site] - 1);
      }
      if (!blurs[type]) continue;
      // The present field stands for the demanded one, in which zeta magnifies every error of the density.
      for (const strain of strains.keys()) {
        await space.strains[strain](densities[type], scratch);
        strains[strain] -= (smearing[type] ** 2 / 2) * average(space, scratch, this.fields[type]);
      }
      await blurs[type](field, field);
    }
    for (let channel = chi.length; channel < demanded.length; channel++) {
      demanded[channel].set(densities[channel].map((order) => (-2 / 3) * eta * order));
      energy += average(space, demanded[channel], densities[channel]) / 2;
    }
    return energy;
  }

  /** The part that all types share is stiff, and is steered wave by wave. Returns the mean of xi (phi - 1). */
  private async writeResidual(residual: Float64Array): Promise<number> {
    const { space, mixture, fields, demanded, pressure, scratch: shared } = this;
    const [{ size }, types, closed] = [space, mixture.types.length, isClosed(mixture)];
    shared.fill(0);
    for (const [channel, field] of fields.entries()) {
      for (let site = 0; site < size; site++) {
        residual[channel * size + site] = demanded[channel][site] - field[site];
        if (channel < types) shared[site] += residual[channel * size + site] / types;
      }
    }
    const mean = average(space, shared);
    if (mixture.zeta !== undefined) this.discountCrowding(residual, shared, closed ? mean : 0);
    const slack = mixture.zeta === undefined ? mean - average(space, shared, pressure) : 0;
    for (let site = 0; site < size; site++)
      pressure[site] = mixture.zeta === undefined ? Math.log(pressure[site]) : shared[site];
    await this.steer(pressure, pressure);
    // A constant does nothing to a closed melt, and is chosen to make the mean of xi zero.
    const constant = closed ? mean * (mixture.zeta === undefined ? 1 : 1 - this.steerAtZero) : 0;
    for (const channel of fields.keys()) {
      const own = residual.subarray(channel * size, (channel + 1) * size);
      if (channel < types)
        for (let site = 0; site < size; site++) own[site] += pressure[site] - shared[site] + constant;
      space.symmetrise(own);
    }
    return slack;
  }

  /**
   * Where monomers crowd, chi demands fields that draw in more of them, faster than the pressure answers. So what the
   * types do not share is divided by the total density over that which the present pressure allows. At a solution that is 1.
   */
  private discountCrowding(residual: Float64Array, shared: Float64Array, offset: number): void {
    const { space, mixture, demanded } = this;
    // The 1 is the stiffness of the ideal gas.
    const [{ size }, types, stiffness] = [space, mixture.types.length, 1 + stiffnessOf(mixture)];
    for (let site = 0; site < size; site++) {
      const crowding = Math.max(LEAST_CROWDING, 1 + (shared[site] - offset) / stiffness);
      let common = 0;
      for (let type = 0; type < types; type++) common += demanded[type][site] / types;
      for (let type = 0; type < types; type++)
        residual[type * size + site] += (demanded[type][site] - common) * (1 / crowding - 1);
    }
  }
}

/** The root mean square by which the densities depart from their means, for the type that does so most. */
export const amplitudeOf = ({ space, densities }: Equations): number =>
  Math.max(
    ...range(densities.length).map((channel) => {
      const mean = average(space, densities[channel]);
      const departure = densities[channel].map((value) => value - mean);
      return Math.sqrt(average(space, departure, departure));
    }),
  );
