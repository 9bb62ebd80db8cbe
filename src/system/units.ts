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
  readonly defaultTimestep: number;
}

export const UNITS = {
  lj: {
    name: 'lj',
    boltzmann: 1,
    energyPerMassSpeedSquared: 1,
    pressurePerEnergyDensity: 1,
    densityPerMassDensity: 1,
    defaultTimestep: 0.005,
  },
  real: {
    name: 'real',
    boltzmann: 0.0019872067,
    energyPerMassSpeedSquared: 48.88821291 ** 2,
    pressurePerEnergyDensity: 68568.415,
    densityPerMassDensity: 1 / 0.602214129,
    defaultTimestep: 1,
  },
} as const satisfies Record<string, Units>;
