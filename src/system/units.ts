/** A unit system, with the names and conversion factors that LAMMPS uses. */
export interface Units {
  readonly name: string;
  readonly boltzmann: number;
  /** Energy units in one mass x velocity^2. */
  readonly energyPerMassSpeedSquared: number;
  /** Pressure units in one energy / volume. */
  readonly pressurePerEnergyDensity: number;
  /** Density units in one mass / volume. */
  readonly densityPerMassDensity: number;
  /** The energy of two unit charges at unit distance, in a vacuum. */
  readonly coulomb: number;
  /** Energy units in one charge x electric potential. */
  readonly energyPerChargePotential: number;
  /** Between two elementary charges an angstrom apart. The accuracy of long-range forces is a share of it. */
  readonly referenceForce: number;
  readonly defaultTimestep: number;
  /** @internal The size of a small particle, where that is far from 1. Single precision cannot hold such units. */
  readonly atomicLength?: number;
}

export const UNITS = {
  lj: {
    name: 'lj',
    boltzmann: 1,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    coulomb: 1,
    energyPerChargePotential: 1,
    referenceForce: 1,
    defaultTimestep: 0.005,
  },
  real: {
    name: 'real',
    boltzmann: 0.0019872067,
    energyPerMassSpeedSquared: 48.88821291 ** 2,
    pressurePerEnergyDensity: 68568.415,
    densityPerMassDensity: 1 / 0.602214129,
    coulomb: 332.06371,
    energyPerChargePotential: 23.060549,
    referenceForce: 332.06371,
    defaultTimestep: 1,
  },
  metal: {
    name: 'metal',
    boltzmann: 8.617343e-5,
    energyPerMassSpeedSquared: 1.0364269e-4,
    pressurePerEnergyDensity: 1.6021765e6,
    densityPerMassDensity: 1 / 0.602214129,
    coulomb: 14.399645,
    energyPerChargePotential: 1,
    referenceForce: 14.399645,
    defaultTimestep: 0.001,
  },
  si: {
    name: 'si',
    boltzmann: 1.3806504e-23,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    coulomb: 8.9876e9,
    energyPerChargePotential: 1,
    referenceForce: 2.30709e-8,
    defaultTimestep: 1e-8,
    atomicLength: 1e-10,
  },
  cgs: {
    name: 'cgs',
    boltzmann: 1.3806504e-16,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    coulomb: 1,
    energyPerChargePotential: 1,
    referenceForce: 2.30708e-3,
    defaultTimestep: 1e-8,
    atomicLength: 1e-8,
  },
  micro: {
    name: 'micro',
    boltzmann: 1.3806504e-8,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    coulomb: 8.987556e6,
    energyPerChargePotential: 1,
    referenceForce: 23.0708,
    defaultTimestep: 2,
  },
  nano: {
    name: 'nano',
    boltzmann: 0.013806504,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    coulomb: 230.7078669,
    energyPerChargePotential: 1,
    referenceForce: 23070.8,
    defaultTimestep: 0.00045,
  },
  /** Not one of LAMMPS's: nm, ps, u, e, kJ/mol and K, with pressures in bar and densities in kg/m^3. */
  'nm-ps-bar': {
    name: 'nm-ps-bar',
    boltzmann: 0.0083144621,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 16.6053907,
    densityPerMassDensity: 1.66053907,
    coulomb: 138.935458,
    energyPerChargePotential: 96.4853321,
    referenceForce: 13893.5458,
    defaultTimestep: 0.01,
  },
} as const satisfies Record<string, Units>;
