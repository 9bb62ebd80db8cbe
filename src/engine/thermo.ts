import type { ParticleStore } from '../pairs/store.js';
import type { Box } from '../system/box.js';
import type { System } from '../system/system.js';
import type { BondedKind } from '../system/topology.js';

export interface SymmetricTensor {
  readonly xx: number;
  readonly yy: number;
  readonly zz: number;
  readonly xy: number;
  readonly xz: number;
  readonly yz: number;
}

/**
 * `drag` and `noise` are the two parts of a pair thermostat. They add to the pressure and hold no energy. `tail` stands
 * for the pairs beyond the cutoff, and `external` for walls and fields. `coulomb` is the part of the Coulomb force
 * that is summed over pairs, and `kspace` the part that is summed over modes. `field` is any other force on a mesh.
 */
export type TermKind =
  'kinetic' | 'pair' | 'coulomb' | 'kspace' | 'field' | 'drag' | 'noise' | 'tail' | 'external' | BondedKind;

export interface ThermoTerm {
  readonly kind: TermKind;
  /** The name of the potential. */
  readonly name: string;
  readonly energy: number;
  readonly pressure: number;
  readonly pressureTensor: SymmetricTensor;
}

/** What only some forces have. */
export interface Readings {
  /** That of each Gaussian charge with itself. It is constant, and no other energy counts it. */
  readonly bornEnergy?: number;
  /** On the lower and the upper conducting plate. */
  readonly plateCharges?: readonly [lower: number, upper: number];
  /** The part of the particle-field pressure that comes from its fixed lengths: the filter, and any gradient term. */
  readonly filterPressure?: SymmetricTensor;
}

/** The state of the whole system. Energies are totals, not values for one particle. */
export interface Thermo extends Readings {
  readonly step: number;
  readonly time: number;
  readonly box: Box;
  readonly temperature: number;
  readonly kineticEnergy: number;
  readonly potentialEnergy: number;
  readonly totalEnergy: number;
  /** The sum over all terms, drag and noise included. */
  readonly pressure: number;
  readonly pressureTensor: SymmetricTensor;
  readonly terms: readonly ThermoTerm[];
  /** The energy that has been handed to thermostats and barostats. */
  readonly coupling?: number;
}

/** @internal The axes of xx, yy, zz, xy, xz and yz. */
export const COMPONENTS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

/** @internal */
export interface TermTotals {
  readonly kind: TermKind;
  readonly name: string;
  readonly energy: number;
  /** Pressure times volume, in energy units. */
  readonly virial: readonly number[];
}

/** @internal */
export function kineticTotals(system: System, store: ParticleStore, velocities = store.velocity.sorted): TermTotals {
  const masses = Float64Array.from(system.inertias());
  const { typeAt, count } = store;
  const sums = new Float64Array(COMPONENTS.length);
  for (let slot = 0; slot < count; slot++) {
    const mass = masses[typeAt[slot]];
    const x = velocities[4 * slot];
    const y = velocities[4 * slot + 1];
    const z = velocities[4 * slot + 2];
    sums[0] += mass * x * x;
    sums[1] += mass * y * y;
    sums[2] += mass * z * z;
    sums[3] += mass * x * y;
    sums[4] += mass * x * z;
    sums[5] += mass * y * z;
  }
  return { kind: 'kinetic', name: 'kinetic', energy: (sums[0] + sums[1] + sums[2]) / 2, virial: [...sums] };
}

/** @internal Each particle adds kT to the normal pressures. */
export function idealGasTotals({ box, particles, units }: System, temperature: number): TermTotals {
  const kT = units.boltzmann * temperature;
  const virial = COMPONENTS.map(([a, b]) => (a === b && a < box.dimension ? particles.count * kT : 0));
  return { kind: 'kinetic', name: 'kinetic', energy: (box.dimension * (particles.count - 1) * kT) / 2, virial };
}

/** @internal */
export function assembleThermo(
  system: System,
  state: Pick<Thermo, 'step' | 'time' | 'box' | 'coupling'> & Readings,
  kinetic: TermTotals,
  potential: readonly TermTotals[],
): Thermo {
  const [{ box }, all] = [state, [kinetic, ...potential]];
  const pressureOf = (parts: readonly TermTotals[]): Pick<Thermo, 'pressure' | 'pressureTensor'> => {
    const [xx, yy, zz, xy, xz, yz] = COMPONENTS.map(
      (_, component) =>
        (parts.reduce((total, part) => total + part.virial[component], 0) * system.units.pressurePerEnergyDensity) /
        box.volume,
    );
    return { pressure: (xx + yy + zz) / box.dimension, pressureTensor: { xx, yy, zz, xy, xz, yz } };
  };
  const potentialEnergy = potential.reduce((total, term) => total + term.energy, 0);
  return {
    ...state,
    temperature: system.temperatureOf(2 * kinetic.energy, system.particles.count),
    kineticEnergy: kinetic.energy,
    potentialEnergy,
    totalEnergy: kinetic.energy + potentialEnergy,
    ...pressureOf(all),
    terms: all.map((term) => ({ kind: term.kind, name: term.name, energy: term.energy, ...pressureOf([term]) })),
  };
}
