/** The named quantities of thermo output and formulas. */

import { LamellaError } from '../errors.js';
import type { Box, Frame, TermKind } from '../library.js';
import * as Portable from '../portable/math.js';
import { energyOf } from './measuring/energies.js';
import type { Session } from './session.js';

export interface Quantity {
  readonly heading: string;
  readonly integer?: boolean;
  /** Divided by the number of particles when output is normalised. */
  readonly extensive?: boolean;
  /** Whether it reads energies or pressure. That of `temp` and `ke` is up to the temperature compute. */
  readonly needsEnergies?: boolean | 'temperature';
  value(frame: Frame, session: Session): number | Promise<number>;
}

type Value = Quantity['value'];
type Entry = [string, Quantity];

const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);
const count = (heading: string, value: Value): Quantity => ({ heading, integer: true, value });
const energy = (heading: string, value: Value): Quantity => ({ heading, extensive: true, needsEnergies: true, value });
const terms = (heading: string, ...kinds: TermKind[]): Quantity => energy(heading, (frame) => energyOf(frame, kinds));

const ofBox = (name: string, value: (box: Box) => number, heading = capitalised(name)): Entry => [
  name,
  { heading, value: ({ box }) => value(box) },
];

const pressure = (heading: string, index = ''): Quantity => ({
  heading,
  needsEnergies: true,
  value: (frame, { references, thermo }) => references.scalar(`c_${thermo.style.pressure}${index}`).value(frame),
});

const plateCharge = (heading: string, side: 0 | 1): Quantity => ({
  heading,
  needsEnergies: true,
  async value(frame) {
    const { plateCharges } = await frame.thermo();
    if (plateCharges) return plateCharges[side];
    throw new LamellaError('there are no plates with charges between them', 'Write "kspace_modify plates VOLTAGE".');
  },
});

const temperature: Value = async (frame, { computes, thermo }) =>
  (await computes.heat(thermo.style.temperature, frame)).temperature;
const kinetic: Value = async (frame, { computes, thermo }) =>
  (await computes.heat(thermo.style.temperature, frame)).kineticEnergy;
const potential: Value = (frame, { references }) => references.scalar('c_thermo_pe').value(frame);
const coupling: Value = async (frame) => (await frame.thermo()).coupling ?? 0;
const work: Value = async (frame, session) =>
  ((await pressure('').value(frame, session)) * frame.box.volume) / session.units.pressurePerEnergyDensity;

const sumOf =
  (...parts: Value[]): Value =>
  async (frame, session) => {
    let total = 0;
    for (const part of parts) total += await part(frame, session);
    return total;
  };

function density({ system, box }: Frame): number {
  const mass = system.particles.types.reduce((total, type) => total + system.massOf(type), 0);
  return (system.units.densityPerMassDensity * mass) / box.volume;
}

const elapsed = ({ step, run }: Frame): number => step - run.firstStep;

function secondsLeft(frame: Frame, { thermo }: Session): number {
  const left = frame.run.lastStep - frame.step;
  return elapsed(frame) > 0 && Number.isFinite(left) ? (thermo.pace.seconds(frame) * left) / elapsed(frame) : 0;
}

const largestForce: Value = async (frame) =>
  (await frame.snapshot()).forces.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
const forceNorm: Value = async (frame) =>
  Math.sqrt((await frame.snapshot()).forces.reduce((total, part) => total + part * part, 0));

const edgeOf = ({ matrix }: Box, edge: number): number[] => matrix.map((row) => row[edge]);

function degreesBetween(box: Box, first: number, second: number): number {
  const [a, b] = [edgeOf(box, first), edgeOf(box, second)];
  const product = a.reduce((total, part, axis) => total + part * b[axis], 0);
  return (Portable.acos(product / (Portable.hypot(...a) * Portable.hypot(...b))) * 180) / Math.PI;
}

export const QUANTITIES: ReadonlyMap<string, Quantity> = new Map<string, Quantity>([
  ['step', count('Step', ({ step }) => step)],
  ['elapsed', count('Elapsed', elapsed)],
  ['elaplong', count('Elaplong', ({ step, run }) => step - (run.ramp?.[0] ?? run.firstStep))],
  ['dt', { heading: 'Dt', value: (_, { timestep }) => timestep }],
  ['time', { heading: 'Time', value: ({ time }) => time }],
  ['cpu', { heading: 'CPU', value: (frame, { thermo }) => thermo.pace.seconds(frame) }],
  ['tpcpu', { heading: 'T/CPU', value: (frame, { thermo }) => thermo.pace.rate(frame, 'time') }],
  ['spcpu', { heading: 'S/CPU', value: (frame, { thermo }) => thermo.pace.rate(frame, 'step') }],
  ['cpuremain', { heading: 'CPULeft', value: secondsLeft }],
  ['part', count('Part', () => 0)],
  ['timeremain', { heading: 'TimeoutLeft', value: () => 0 }],
  // Pairs are searched for on every step, so none is ever missed.
  ['nbuild', count('Nbuild', elapsed)],
  ['ndanger', count('Ndanger', () => 0)],
  ['atoms', count('Atoms', (_, { created }) => created?.system.particles.count ?? 0)],
  ['bonds', count('Bonds', ({ system }) => system.bonds.count)],
  ['angles', count('Angles', ({ system }) => system.angles.count)],
  ['dihedrals', count('Diheds', ({ system }) => system.dihedrals.count)],
  ['impropers', count('Impros', ({ system }) => system.impropers.count)],
  ['temp', { heading: 'Temp', needsEnergies: 'temperature', value: temperature }],
  ['press', pressure('Press')],
  ['pe', energy('PotEng', potential)],
  ['ke', { ...energy('KinEng', kinetic), needsEnergies: 'temperature' }],
  ['etotal', energy('TotEng', sumOf(kinetic, potential))],
  ['enthalpy', energy('Enthalpy', sumOf(kinetic, potential, work))],
  ['ecouple', energy('Ecouple', coupling)],
  ['econserve', energy('Econserve', sumOf(kinetic, potential, coupling))],
  ['evdwl', terms('E_vdwl', 'pair', 'field', 'tail')],
  ['epair', terms('E_pair', 'pair', 'field', 'tail', 'coulomb', 'kspace')],
  ['etail', terms('E_tail', 'tail')],
  ['ebond', terms('E_bond', 'bond')],
  ['eangle', terms('E_angle', 'angle')],
  ['edihed', terms('E_dihed', 'dihedral')],
  ['eimp', terms('E_impro', 'improper')],
  ['emol', terms('E_mol', 'bond', 'angle', 'dihedral', 'improper')],
  ['ecoul', terms('E_coul', 'coulomb')],
  ['elong', terms('E_long', 'kspace')],
  ['efield', terms('E_field', 'field')],
  ['eborn', energy('E_born', async (frame) => (await frame.thermo()).bornEnergy ?? 0)],
  ['qlower', plateCharge('Q_lower', 0)],
  ['qupper', plateCharge('Q_upper', 1)],
  ['fmax', { heading: 'Fmax', value: largestForce }],
  ['fnorm', { heading: 'Fnorm', value: forceNorm }],
  ['density', { heading: 'Density', value: density }],
  ofBox('vol', (box) => box.volume, 'Volume'),
  ...['x', 'y', 'z'].flatMap((name, axis): Entry[] => [
    ofBox(`l${name}`, (box) => box.lengths[axis]),
    ofBox(`${name}lo`, (box) => box.lo[axis]),
    ofBox(`${name}hi`, (box) => box.hi[axis]),
    [`${name}lat`, { heading: capitalised(`${name}lat`), value: (_, { layout }) => layout.spacings[axis] }],
  ]),
  ...['xy', 'xz', 'yz'].map((name, place) => ofBox(name, (box) => box.tilt[place])),
  ...['a', 'b', 'c'].map((name, edge) => ofBox(`cell${name}`, (box) => Portable.hypot(...edgeOf(box, edge)))),
  ...['alpha', 'beta', 'gamma'].map((name, edge) =>
    ofBox(`cell${name}`, (box) => degreesBetween(box, (edge + 1) % 3, (edge + 2) % 3), `Cell${capitalised(name)}`),
  ),
  ...['xx', 'yy', 'zz', 'xy', 'xz', 'yz'].map((part, at): Entry => [`p${part}`, pressure(`P${part}`, `[${at + 1}]`)]),
]);
