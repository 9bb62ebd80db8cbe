/** Each force style on a few chains. Thermostats run at zero temperature, so that their drag is compared. */
import type { ScriptCase } from '../suite.js';

const RUN = `
thermo_style custom step pe evdwl ebond eangle edihed eimp ke press pxx pxy pxz pyz
thermo_modify norm no format float %.13g
thermo 20
run 20`;

const chains = (commands: string, file: string): string => `
atom_style molecular
special_bonds lj/coul 0 0.5 1
read_data ${file}.data
timestep 0.002
fix move all nve
${commands}
${RUN}`;

/** A section of a table file, from an energy. Its slopes are central differences. */
function section(
  keyword: string,
  settings: string,
  positions: readonly number[],
  energy: (x: number) => number,
): string {
  const rows = positions.map((x, at) =>
    [at + 1, x, energy(x), (energy(x - 1e-5) - energy(x + 1e-5)) / 2e-5]
      .map((value) => Number(value.toPrecision(8)))
      .join(' '),
  );
  return `${keyword}\nN ${positions.length} ${settings}\n\n${rows.join('\n')}\n\n`;
}

const steps = (count: number, at: (share: number) => number): number[] =>
  Array.from({ length: count }, (_, place) => at(place / (count - 1)));
const well = (r: number): number => 3 * Math.exp(-4 * (r - 1)) - 5 * Math.exp(-2 * (r - 1));

const TABLES = {
  'pair.table':
    '# Three tables\n\n' +
    section(
      'UNEVEN',
      '',
      steps(30, (share) => 0.3 + 2.1 * share ** 1.5),
      well,
    ) +
    section(
      'EVEN',
      'R 0.3 2.2 FPRIME -700 1',
      steps(25, (share) => 0.3 + 1.9 * share),
      (r) => 10 * Math.exp(-r * r),
    ) +
    section(
      'SQUARES',
      'RSQ 0.2 2',
      steps(40, (share) => Math.sqrt(0.04 + 3.96 * share)),
      (r) => 2 / r,
    ),
  'bond.table':
    section(
      'WELL',
      '',
      steps(20, (share) => 0.4 + 1.5 * share),
      (r) => 9 * well(r),
    ) +
    section(
      'SPRING',
      'FP -50 -70 EQ 1',
      steps(12, (share) => 2 * share),
      (r) => 30 * (r - 1) ** 2,
    ),
  'angle.table':
    section(
      'BENT',
      '',
      steps(19, (share) => 180 * share),
      (theta) => 4 * Math.cos((theta * Math.PI) / 60),
    ) +
    section(
      'STRAIGHT',
      'FP 0 -0.001 EQ 180',
      steps(13, (share) => 180 * share),
      (theta) => 1e-3 * (theta - 180) ** 2,
    ),
};

const wells = (extra = ['', '', '']): string => `
pair_coeff 1 1 1 0.9 ${extra[0]}
pair_coeff 2 2 0.5 0.8 ${extra[1]}
pair_coeff 3 3 1.5 0.7 ${extra[2]}`;

const LENNARD_JONES = `pair_style lj/cut 2.3${wells(['', '2', ''])}`;
const GROUPS = 'group first id 1:20\ngroup second id 15:40';

const COMMANDS: Readonly<Record<string, string>> = {
  'lj/expand': `pair_style lj/expand 2${wells(['0.1', '-0.1 1.7', '0.25'])}\npair_modify shift yes mix arithmetic`,
  'lj/expand with a tail': `pair_style lj/expand 2${wells(['0.1', '-0.1 1.7', '0.25'])}\npair_modify tail yes`,
  'lj/cut with a tail and an exclusion': `${LENNARD_JONES}\npair_modify tail yes\nneigh_modify exclude type 1 2`,
  'lj/gromacs': `pair_style lj/gromacs 1.5 2.2${wells(['', '1.1 1.8', ''])}`,
  // This LAMMPS leaves fractional weights out of the energy.
  'lj/smooth/linear': `special_bonds lj/coul 0 1 1\npair_style lj/smooth/linear 2.2${wells(['', '1.8', ''])}`,
  'cosine/squared': `pair_style cosine/squared 2.2
    pair_coeff * * 1 1.1 wca
    pair_coeff 1 2 0.5 1.05 1.05 wca
    pair_coeff 2 3 2 1.2 1.9
    pair_coeff 3 3 2 1.3`,
  morse: 'pair_style morse 2.2\npair_coeff * * 1 2 1.2\npair_coeff 1 2*3 3 1.5 1 1.8\npair_modify shift yes',
  yukawa: 'pair_style yukawa 1.3 2.2\npair_coeff 1 1 5\npair_coeff 2 2 2 1.7\npair_coeff 3 3 9\npair_modify shift yes',
  ...Object.fromEntries(
    ['lookup 300', 'linear 40', 'spline 25'].map((settings) => [
      `pair table ${settings}`,
      `pair_style table ${settings}
      pair_coeff * * pair.table UNEVEN
      pair_coeff 1 2 pair.table EVEN
      pair_coeff 1 3 pair.table EVEN 1.9
      pair_coeff 2*3 3 pair.table SQUARES
      pair_modify shift yes`,
    ]),
  ),
  'dpd/ext': 'pair_style dpd/ext 0 1.6 7\npair_coeff * * 25 4.5 3 0.5 1\npair_coeff 1 2 40 2 6 1.3 0.7 1.9',
  'dpd/ext/tstat': `pair_style hybrid/overlay soft 1.5 dpd/ext/tstat 0 0 1.7 7
    pair_coeff * * soft 10
    pair_coeff * * dpd/ext/tstat 4.5 3 1 0.5`,
  'hybrid/scaled': `pair_style hybrid/scaled 0.3 soft 1.5 1.5 morse 2 -1 soft 1.2
    pair_coeff * * soft 1 10
    pair_coeff * * morse 1 2 1.2
    pair_coeff 1 * soft 2 3`,
  zero: `pair_style hybrid zero 2 nocoeff soft 1.5
    pair_coeff * * zero 1 2 3
    pair_coeff 1 2 soft 10
    bond_style zero
    bond_coeff * 1
    angle_style zero nocoeff
    angle_coeff * 1 2 3
    dihedral_style zero
    dihedral_coeff *`,
  'excluded types and groups': `${LENNARD_JONES}\n${GROUPS}\nneigh_modify exclude type 3 1 exclude group first second`,
  'excluded molecules': `${LENNARD_JONES}\n${GROUPS}
    neigh_modify exclude type 1 1 exclude none exclude molecule/intra first
    neigh_modify exclude molecule/inter second${RUN}
    group second id 45:54`,
  'fene/expand and cosine/squared': `bond_style fene/expand
    bond_coeff 1 30 1.5 1 0.8 0.2
    bond_coeff 2 10 2 0.5 1 -0.1
    angle_style cosine/squared
    angle_coeff 1 12 180
    angle_coeff 2 5 109.5`,
  // Unless theta0 is 180, this LAMMPS's force is not the slope of its energy.
  'morse bonds and cosine/delta': `bond_style morse
    bond_coeff 1 10 2 0.9
    bond_coeff 2 20 1 1.1
    angle_style cosine/delta
    angle_coeff 1 12 180
    angle_coeff 2 5 180`,
  'cosine/periodic': 'angle_style cosine/periodic\nangle_coeff 1 12 1 3\nangle_coeff 2 5 -1 4',
  ...Object.fromEntries(
    ['linear 50', 'spline 15'].map((settings) => [
      `bonded tables ${settings}`,
      `bond_style table ${settings}
      bond_coeff 1 bond.table WELL
      bond_coeff 2 bond.table SPRING
      angle_style table ${settings}
      angle_coeff 1 angle.table BENT
      angle_coeff 2 angle.table STRAIGHT`,
    ]),
  ),
  'bonded hybrids': `bond_style hybrid harmonic table linear 50 morse
    bond_coeff * harmonic 30 1
    bond_coeff 1 morse 10 2 0.9
    bond_coeff 2 table bond.table SPRING
    angle_style hybrid cosine harmonic
    angle_coeff 1 cosine 4
    angle_coeff 2 harmonic 5 120
    dihedral_style hybrid opls harmonic
    dihedral_coeff 1 harmonic 2 -1 3
    dihedral_coeff 2 opls 1 -0.5 2 0.3
    improper_style hybrid harmonic
    improper_coeff 1 none
    improper_coeff 2 harmonic 3 20`,
};

export const CASES: ScriptCase[] = [
  ...Object.entries(COMMANDS).map(([name, commands], place) => ({
    name,
    script: chains(
      commands.includes('pair_style') ? commands : `pair_style zero 2\npair_coeff * *\n${commands}`,
      place % 2 ? 'tilted' : 'upright',
    ),
    inputs: TABLES,
  })),
  ...[2, 3].map((dimension) => ({
    name: `mdpd in ${dimension} dimensions`,
    script: `dimension ${dimension}
    atom_style mdpd
    region cell block 0 ${dimension === 3 ? '4 0 4 0 4' : '7 0 7 -0.5 0.5'}
    create_box 2 cell
    create_atoms 1 random 120 5 NULL
    create_atoms 2 random 80 6 NULL
    mass 1 1
    mass 2 1.7
    velocity all create 1 77
    pair_style hybrid/overlay mdpd/rhosum mdpd 0 1 7
    pair_coeff * * mdpd/rhosum 0.75
    pair_coeff 1 2 mdpd/rhosum 0.9
    pair_coeff * * mdpd -40 25 4.5 1 0.75
    pair_coeff 1 2 mdpd -25 30 2 1.1 0.7
    fix move all nve${RUN}`,
  })),
];
