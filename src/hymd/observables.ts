/** What HyMD reports of a frame, for sim.H5 and for sim.log. */
import {
  EDGES,
  FORCE,
  type HymdFrame,
  POSITION,
  type SeriesValue,
  THERMOSTAT_WORK,
  VELOCITY,
} from '../formats/hymd-trajectory.js';
import { formatter } from '../formats/printf.js';
import type { Snapshot, SymmetricTensor, System, Thermo, ThermoTerm } from '../library.js';

/** In the order of the log, by their names in sim.H5. */
const TERMS = {
  field: { heading: 'field E', holds: ({ kind }) => kind === 'field' },
  field_q: { heading: 'elec E', holds: ({ kind, name }) => kind === 'kspace' && name !== 'dipoles' },
  bond: { heading: 'bond E', holds: ({ kind }) => kind === 'bond' },
  angle: { heading: 'ang E', holds: ({ kind }) => kind === 'angle' },
  dihedral: { heading: 'dih E', holds: ({ kind }) => kind === 'dihedral' },
  dipole: { heading: 'dip E', holds: ({ kind, name }) => kind === 'kspace' && name === 'dipoles' },
} satisfies Record<string, { heading: string; holds(term: ThermoTerm): boolean }>;

type TermName = keyof typeof TERMS;
const TERM_NAMES = Object.keys(TERMS) as TermName[];

export const energyOf = ({ terms }: Thermo, name: TermName): number =>
  terms.filter(TERMS[name].holds).reduce((sum, { energy }) => sum + energy, 0);

/** The energy that the thermostats have put in, and the total before they had put in any. */
export interface Ledger {
  readonly work: number;
  readonly baseline: number;
}

export interface FrameContent {
  readonly velocities?: boolean;
  readonly forces?: boolean;
  /** Whether the input file has charges. */
  readonly charged: boolean;
}

const AXES = [0, 1, 2];
const ENERGY = 'kJ mol-1';

const diagonalOf = (tensors: readonly (SymmetricTensor | undefined)[]): number[] =>
  (['xx', 'yy', 'zz'] as const).map((part) => tensors.reduce((sum, tensor) => sum + (tensor?.[part] ?? 0), 0));

/** The kinetic part, -W / V and the rest of the field's isotropic part; then the filter, bonded kinds and total by axis. */
function pressureParts(thermo: Thermo, { units }: System): number[] {
  const inEnergyDensity = (values: number[]): number[] => values.map((value) => value / units.pressurePerEnergyDensity);
  const ofTerm = (name: TermName): number[] =>
    inEnergyDensity(diagonalOf(thermo.terms.filter(TERMS[name].holds).map(({ pressureTensor }) => pressureTensor)));
  const [filter, total] = [thermo.filterPressure, thermo.pressureTensor].map((tensor) =>
    inEnergyDensity(diagonalOf([tensor])),
  );
  const density = energyOf(thermo, 'field') / thermo.box.volume;
  const isotropic = ofTerm('field').reduce((sum, whole, axis) => sum + (whole - filter[axis]) / 3, 0);
  const kinetic = (2 * thermo.kineticEnergy) / (3 * thermo.box.volume);
  return [
    kinetic,
    -density,
    isotropic + density,
    ...filter,
    ...ofTerm('bond'),
    ...ofTerm('angle'),
    ...ofTerm('dihedral'),
    ...total,
  ];
}

/** The sum of r x value, about the corner of the box. */
const momentOf = ({ positions, count }: Snapshot, values: Float64Array): number[] =>
  AXES.map((axis) => {
    const [next, last] = [(axis + 1) % 3, (axis + 2) % 3];
    let total = 0;
    for (let at = 0; at < 3 * count; at += 3)
      total += positions[at + next] * values[at + last] - positions[at + last] * values[at + next];
    return total;
  });

function momentumOf({ velocities }: Snapshot, system: System): number[] {
  const sums = [0, 0, 0];
  for (let at = 0; at < velocities.length; at++) sums[at % 3] += velocities[at];
  return sums.map((sum) => system.massOf(1) * sum);
}

/** HyMD counts three degrees of freedom for every bead. */
const temperatureOf = ({ kineticEnergy }: Thermo, { particles, units }: System): number =>
  (2 * kineticEnergy) / (3 * particles.count * units.boltzmann);

export interface Observation {
  readonly system: System;
  readonly thermo: Thermo;
  readonly state: Snapshot;
  readonly ledger: Ledger;
}

export function frameOf({ system, thermo, state, ledger }: Observation, content: FrameContent): HymdFrame {
  const listed = (unit: string, values: number[]): SeriesValue => ({ unit, values, shape: [values.length] });
  const vectors = (unit: string, values: Float64Array): SeriesValue => ({ unit, values, shape: [state.count, 3] });
  const optional: Partial<Record<TermName, boolean>> = {
    field_q: content.charged,
    dipole: thermo.terms.some(TERMS.dipole.holds),
  };
  const energies = [
    ...Object.entries({ total: thermo.totalEnergy, kinetic: thermo.kineticEnergy, potential: thermo.potentialEnergy }),
    ...TERM_NAMES.filter((name) => optional[name] ?? true).map((name) => [name, energyOf(thermo, name)] as const),
  ];
  const [x, y, z] = state.box.lengths;
  const series = {
    [POSITION]: vectors('nm', state.positions),
    ...(content.velocities && { [VELOCITY]: vectors('nm ps-1', state.velocities) }),
    ...(content.forces && { [FORCE]: vectors('kJ mol-1 nm-1', state.forces) }),
    [EDGES]: { unit: 'nm', shape: [3, 3], values: [x, 0, 0, 0, y, 0, 0, 0, z] },
    ...Object.fromEntries(energies.map(([name, energy]) => [`observables/${name}_energy`, listed(ENERGY, [energy])])),
    [THERMOSTAT_WORK]: listed(ENERGY, [ledger.work]),
    'observables/total_momentum': listed('nm g ps-1 mol-1', momentumOf(state, system)),
    'observables/angular_momentum': listed(
      'nm+2 g ps-1 mol-1',
      momentOf(state, state.velocities).map((part) => system.massOf(1) * part),
    ),
    'observables/torque': listed(ENERGY, momentOf(state, state.forces)),
    'observables/temperature': listed(
      'K',
      AXES.map(() => temperatureOf(thermo, system)),
    ),
    'observables/pressure': listed('kJ mol-1 nm-3', pressureParts(thermo, system)),
  };
  return { step: state.step, time: state.time, series };
}

const COLUMN_WIDTH = 13;
const cellOf = formatter(`%${COLUMN_WIDTH}.5g`);

/** A line of headings, and a line of values. */
export function logRowOf(
  { system, thermo, state, ledger }: Observation,
  hasThermostat: boolean,
  perParticle: boolean,
): string {
  const [suffix, share] = perParticle ? ['/N', 1 / state.count] : ['', 1];
  const energies: (readonly [string, number])[] = [
    ['tot E', thermo.totalEnergy],
    ['kin E', thermo.kineticEnergy],
    ['pot E', thermo.potentialEnergy],
    ...TERM_NAMES.map((name) => [TERMS[name].heading, energyOf(thermo, name)] as const).filter(
      ([, energy]) => energy !== 0,
    ),
  ];
  const columns = [
    ['step', String(state.step)],
    ['time', cellOf(state.time)],
    ['temp', cellOf(temperatureOf(thermo, system))],
    ...energies.map(([heading, energy]) => [heading + suffix, cellOf(share * energy)]),
    ...momentumOf(state, system).map((part, axis) => [`P${'xyz'[axis]}`, cellOf(share * part)]),
    [`${hasThermostat ? 'ΔH' : 'ΔE'}${suffix}`, cellOf(share * (thermo.totalEnergy - ledger.work - ledger.baseline))],
  ];
  return [0, 1].map((line) => columns.map((column) => column[line].padStart(COLUMN_WIDTH)).join('')).join('\n');
}
