/** The named quantities for formulas that cannot wait for a frame. */
import { LamellaError } from '../errors.js';
import type { Box, TermKind, Thermo } from '../library.js';
import type { Session } from './session.js';

export interface ThermoKeyword {
  readonly heading: string;
  readonly integer?: boolean;
  /** Divided by the number of particles when output is normalised. */
  readonly extensive?: boolean;
  /** A formula sees a compute undivided, unlike the named quantities. */
  readonly rawInFormulas?: boolean;
  value(session: Session): number;
}

type Entry = [string, ThermoKeyword];

const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);
const count = (heading: string, value: ThermoKeyword['value']): ThermoKeyword => ({ heading, integer: true, value });
const boxOf = (session: Session): Box => (session.running ? session.lastThermo.box : session.system.box);

const measured = (heading: string, value: (thermo: Thermo) => number, extensive = false): ThermoKeyword => ({
  heading,
  extensive,
  value: (session) => value(session.lastThermo),
});

const energy = (heading: string, ...kinds: TermKind[]): ThermoKeyword =>
  measured(
    heading,
    ({ terms }) => terms.reduce((total, term) => total + (kinds.includes(term.kind) ? term.energy : 0), 0),
    true,
  );

const ofBox = (name: string, value: (box: Box) => number): Entry => [
  name,
  { heading: capitalised(name), value: (session) => value(boxOf(session)) },
];

function density(session: Session): number {
  const { system } = session;
  const mass = system.particles.types.reduce((total, type) => total + system.massOf(type), 0);
  return (system.units.densityPerMassDensity * mass) / boxOf(session).volume;
}

function enthalpy(session: Session): number {
  const { totalEnergy, pressure, box } = session.lastThermo;
  return totalEnergy + (pressure * box.volume) / session.units.pressurePerEnergyDensity;
}

const elapsed = (session: Session): number => session.simulation.step - (session.lastRun?.firstStep ?? 0);

const KEYWORDS = new Map<string, ThermoKeyword>([
  ['step', count('Step', (session) => session.simulation.step)],
  ['elapsed', count('Elapsed', elapsed)],
  ['elaplong', count('Elaplong', elapsed)],
  ['dt', { heading: 'Dt', value: (session) => session.timestep }],
  ['time', { heading: 'Time', value: (session) => session.simulation.time }],
  [
    'cpu',
    {
      heading: 'CPU',
      value: (session) => (elapsed(session) > 0 ? (performance.now() - session.runStart.milliseconds) / 1000 : 0),
    },
  ],
  ['atoms', count('Atoms', ({ system }) => system.particles.count)],
  ['bonds', count('Bonds', ({ system }) => system.bonds.count)],
  ['angles', count('Angles', ({ system }) => system.angles.count)],
  ['dihedrals', count('Diheds', ({ system }) => system.dihedrals.count)],
  ['impropers', count('Impros', ({ system }) => system.impropers.count)],
  ['temp', measured('Temp', (thermo) => thermo.temperature)],
  ['press', measured('Press', (thermo) => thermo.pressure)],
  ['pe', measured('PotEng', (thermo) => thermo.potentialEnergy, true)],
  ['ke', measured('KinEng', (thermo) => thermo.kineticEnergy, true)],
  ['etotal', measured('TotEng', (thermo) => thermo.totalEnergy, true)],
  ['enthalpy', { heading: 'Enthalpy', extensive: true, value: enthalpy }],
  ['evdwl', energy('E_vdwl', 'pair')],
  ['epair', energy('E_pair', 'pair')],
  ['ebond', energy('E_bond', 'bond')],
  ['eangle', energy('E_angle', 'angle')],
  ['edihed', energy('E_dihed', 'dihedral')],
  ['eimp', energy('E_impro', 'improper')],
  ['emol', energy('E_mol', 'bond', 'angle', 'dihedral', 'improper')],
  // No force that a script can name has terms of these kinds.
  ...Object.entries({ ecoul: 'E_coul', elong: 'E_long', etail: 'E_tail' }).map(
    ([name, heading]): Entry => [name, energy(heading)],
  ),
  ['vol', { heading: 'Volume', value: (session) => boxOf(session).volume }],
  ['density', { heading: 'Density', value: density }],
  ...['x', 'y', 'z'].flatMap((name, axis): Entry[] => [
    ofBox(`l${name}`, (box) => box.lengths[axis]),
    ofBox(`${name}lo`, (box) => box.lo[axis]),
    ofBox(`${name}hi`, (box) => box.hi[axis]),
    [`${name}lat`, { heading: capitalised(`${name}lat`), value: (session) => session.layout.spacings[axis] }],
  ]),
  ...['xy', 'xz', 'yz'].map((name, place) => ofBox(name, (box) => box.tilt[place])),
  ...(['xx', 'yy', 'zz', 'xy', 'xz', 'yz'] as const).map(
    (part): Entry => [`p${part}`, measured(`P${part}`, (thermo) => thermo.pressureTensor[part])],
  ),
]);

/** One quantity, or for c_ID[*] several. */
export function thermoKeywords(name: string, _session: Session): ThermoKeyword[] {
  if (/^v_\w+$/.test(name)) return [{ heading: name, value: (session) => session.variables.value(name.slice(2)) }];
  const keyword = KEYWORDS.get(name);
  if (keyword) return [keyword];
  throw new LamellaError(
    `there is no quantity "${name}"`,
    `Use v_NAME, c_ID or one of: ${[...KEYWORDS.keys()].join(' ')}.`,
  );
}

export function thermoValue(keyword: ThermoKeyword, session: Session, use: 'table' | 'formula'): number {
  const value = keyword.value(session);
  const divisible = keyword.extensive && !(use === 'formula' && keyword.rawInFormulas);
  const normalised = divisible && (session.thermo.style.normalise ?? session.units.name === 'lj');
  return normalised ? value / Math.max(1, session.system.particles.count) : value;
}
