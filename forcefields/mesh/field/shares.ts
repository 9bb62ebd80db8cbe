import type { ProbeContext } from '../../../src/engine/contracts.js';
import type { ShareGauge, Shares } from '../../../src/engine/mesh-terms.js';
import { COMPONENTS } from '../../../src/engine/thermo.js';
import { LamellaError } from '../../../src/errors.js';
import type { Reals } from '../../../src/kernel/arena.js';
import type { Phase, Program } from '../../../src/parallel/program.js';
import { particleConstants } from './constants.js';
import { combined, type Derived, FieldCycle, FORCE } from './cycle.js';
import type { Densities } from './densities.js';
import type { FieldModel } from './model.js';
import type { FieldTuning } from './tuner.js';

/** What a measurement needs to know of the force that it measures. The mesh changes only with the kernels. */
export interface FieldState {
  readonly model: FieldModel;
  readonly densities: Densities;
  readonly tuning: FieldTuning;
  /** Of the last measured step. */
  readonly energy: number;
}

/** The energy, and the isotropic part of the virial. */
const SCALARS: Derived = (felt, lanes) => {
  const [coupled, energy] = [felt.coupled(), felt.localEnergy()];
  return [
    combined(lanes, [
      [coupled, 0.5],
      [energy, 1],
    ]),
    combined(lanes, [
      [coupled, 0.5],
      [felt.local(), 1],
      [energy, -1],
    ]),
  ];
};

const directedFrom =
  (first: number, filter: number): Derived =>
  (felt, lanes) => {
    const [along, k] = [
      combined(lanes, [
        [felt.coupledSlope(), 1],
        [felt.local(), -(filter ** 2)],
      ]),
      felt.wavevector(),
    ];
    return COMPONENTS.slice(first, first + 3).map(([a, b]) => combined(lanes, [[along, lanes.mul(k[a], k[b])]]));
  };

/**
 * A field by particle. Each has half of the energy and virial of its pairs. A functional's energy goes to the particles
 * by their share of the density at each place, and that of empty space to all alike.
 */
export class FieldShares implements ShareGauge {
  private readonly weights: Float64Array;
  private readonly values: readonly Reals[];
  private cycle: FieldCycle | undefined;
  private phases: Phase[] = [];

  constructor(
    private readonly context: ProbeContext,
    private readonly state: FieldState,
  ) {
    const [{ arena }, { slotCapacity: slots, lanes }] = [context, context.space.store];
    this.weights = arena.float64(slots);
    this.values = [0, 1, 2, 3].map(() => arena.reals(lanes.bytes, 4 * slots));
  }

  compile(program: Program): void {
    const [{ model, densities, tuning }, { lanes }] = [this.state, this.context.space.store];
    const cycle =
      this.cycle?.tuning === tuning ? this.cycle : new FieldCycle(this.context, model, densities, tuning, this.weights);
    this.cycle = cycle;
    this.phases = [
      ...cycle.prepare(program),
      ...[FORCE, SCALARS, directedFrom(0, model.filter ?? 0), directedFrom(3, model.filter ?? 0)].flatMap(
        (derived, place) =>
          cycle.atParticles(program, derived, (slot, row) =>
            lanes.store(this.values[place].byteOffset, slot.mul(4 * lanes.bytes), row),
          ),
      ),
    ];
  }

  async read(isSource?: (index: number) => boolean): Promise<Shares> {
    const [{ model, densities }, { store, geometry }, { weights }] = [this.state, this.context.space, this];
    if (isSource && model.local) {
      throw new LamellaError(
        'a functional of densities is no sum over pairs of groups',
        'Sum the forces on one group.',
      );
    }
    const [{ count, typeAt, indexAt }, { volume, dimension }] = [store, geometry.box];
    const partners = densities.populations.map(() => 0);
    for (let slot = 0; slot < count; slot++) {
      weights[slot] = isSource?.(indexAt[slot]) === false ? 0 : 1;
      partners[typeAt[slot]] += weights[slot];
    }
    await this.context.run(this.phases);
    // The background is no interaction between particles.
    const constants = particleConstants(
      isSource ? { ...model, background: undefined } : model,
      densities,
      this.cycle as FieldCycle,
      volume,
      partners,
    );
    const [[field, scalars, diagonal, shear], slots] = [this.values, new Int32Array(count)];
    const [forces, energies, virials] = [3, 1, 6].map((width) => new Float64Array(width * count));
    for (let slot = 0; slot < count; slot++) {
      const { energy, isotropic, directed } = constants[typeAt[slot]][weights[slot] ? 'partner' : 'other'];
      slots[slot] = slot;
      energies[slot] = scalars[4 * slot] + energy;
      for (let axis = 0; axis < 3; axis++) {
        forces[3 * slot + axis] = field[4 * slot + axis];
        virials[6 * slot + axis] =
          axis < dimension ? diagonal[4 * slot + axis] + directed[axis] + scalars[4 * slot + 1] + isotropic : 0;
        virials[6 * slot + 3 + axis] = shear[4 * slot + axis] + directed[3 + axis];
      }
    }
    if (isSource) return { slots, forces, energies, virials };
    // What is left is the energy of the volume itself, which pulls as much in every direction.
    const ofVolume = model.local
      ? this.state.energy - energies.reduce((a, b) => a + b)
      : volume * (model.background?.perVolume ?? 0);
    for (let slot = 0; slot < count; slot++) {
      energies[slot] += ofVolume / count;
      for (let axis = 0; axis < dimension; axis++) virials[6 * slot + axis] -= ofVolume / count;
    }
    return { slots, forces, energies, virials, uniform: -ofVolume };
  }
}
