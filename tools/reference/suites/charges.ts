/** Each Coulomb style on a few charged chains. Sums over modes are converged, since the two engines plan them apart. */
import type { ScriptCase } from '../suite.js';

const COUNT = 48;

/** Chains of four on a shaken lattice, with no net charge. */
function dataFile(tilt: string): string {
  const atoms = Array.from({ length: COUNT }, (_, at) => {
    const site = [at % 4, Math.floor(at / 4) % 4, Math.floor(at / 16)];
    const position = site.map((place, axis) =>
      (1.2 * place + 1.4 + 0.25 * Math.sin((at + 1) * (axis + 2.3))).toFixed(4),
    );
    return [at + 1, 1 + Math.floor(at / 4), 1 + (at % 3), [1, -0.5, -1, 0, 0.5, 0][at % 6], ...position].join(' ');
  });
  const bonds = [...atoms.keys()].filter((at) => at % 4 > 0).map((at, bond) => `${bond + 1} 1 ${at} ${at + 1}`);
  const box = `0 6.6 xlo xhi\n0 7 ylo yhi\n0 6.2 zlo zhi\n${tilt}`;
  return `Chains\n\n${COUNT} atoms\n3 atom types\n${bonds.length} bonds\n1 bond types\n${box}\nAtoms\n\n${atoms.join('\n')}\n\nBonds\n\n${bonds.join('\n')}\n`;
}

interface Variant {
  readonly before?: string;
  readonly tilt?: string;
  readonly weights?: string;
  readonly columns?: string;
  readonly digits?: number;
  readonly outputs?: readonly string[];
}

const PRESSURES = 'press pxx pzz pxy pyz';

function charged(name: string, commands: string, variant: Variant = {}): ScriptCase {
  const {
    before = '',
    tilt = '',
    weights = 'lj 0 0.5 1 coul 0 0.3 0.8',
    columns = `ecoul ${PRESSURES}`,
    digits,
    outputs,
  } = variant;
  const script = `${before}
atom_style full
special_bonds ${weights}
read_data ions.data
mass * 1
velocity all create 0.5 7
dielectric 0.8
bond_style harmonic
bond_coeff * 10 1.1
timestep 0.004
fix move all nve
${commands}
thermo_style custom step pe evdwl ke ${columns}
thermo_modify norm no format float %.13g
thermo 20
run 20`;
  return { name, script, inputs: { 'ions.data': dataFile(tilt) }, digits, outputs };
}

const WELLS = 'pair_coeff * * 1 0.9\npair_coeff 2 2 0.5 0.8';
const withCores = (style: string, coefficients = ''): string =>
  `pair_style hybrid/overlay lj/cut 2 ${style}\npair_coeff * * lj/cut 1 0.9\npair_coeff * * ${style.split(' ')[0]} ${coefficients}`;
const cut = (style: string, coefficients = WELLS, variant?: Variant): ScriptCase =>
  charged(style, `pair_style ${style}\n${coefficients}`, variant);

/** LAMMPS approximates erfc to 1e-7. */
const long = (name: string, commands: string, variant: Variant = {}): ScriptCase =>
  charged(name, `${commands}\npair_modify table 0`, { columns: `epair ${PRESSURES}`, digits: 5, ...variant });

const EWALD = 'kspace_style ewald 1e-9';
const LJ_LONG = `pair_style lj/cut/coul/long 2.5 5\n${WELLS}`;
const UNWEIGHTED = 'lj 0 0.5 1 coul 1 1 1';

export const CASES: readonly ScriptCase[] = [
  charged('coul/cut', `${withCores('coul/cut 3')}\npair_coeff 1 2 coul/cut 4`),
  charged('coul/debye', withCores('coul/debye 0.7 3')),
  charged('coul/wolf', withCores('coul/wolf 0.5 4.5')),
  charged('coul/dsf', withCores('coul/dsf 0.5 4.5'), { digits: 5 }),
  charged('coul/slater/cut', withCores('coul/slater/cut 0.9 3')),
  cut('lj/cut/coul/cut 2.5', `${WELLS} 2\npair_modify shift yes`),
  cut(
    'lj/cut/coul/cut 2 3',
    'pair_coeff 1 1 1 0.9\npair_coeff 2 2 0.5 0.8 2.2 4\npair_coeff 3 3 0.7 1\npair_modify tail yes',
  ),
  cut('lj/cut/coul/debye 0.4 2 3.3'),
  cut('lj/cut/coul/wolf 0.5 2 4.5'),
  cut('lj/cut/coul/dsf 0.5 2 4.5', WELLS, { digits: 5 }),
  cut('lj/gromacs/coul/gromacs 1.5 2 0 3'),
  cut(
    'gauss/cut 2.5',
    'pair_coeff 1 1 3 0.2 0.5\npair_coeff 2 2 1 1 0.3 2\npair_coeff 3 3 2 0 0.7\npair_modify shift yes',
  ),
  ...['real', 'metal', 'nano'].map((units) =>
    charged(`${units} units`, `${withCores('coul/cut 3')}\ntimestep 1e-4\nfix field all efield 0.1 0 0`, {
      before: `units ${units}`,
    }),
  ),
  charged(
    'fix efield',
    `${withCores('coul/cut 3')}
region low block INF INF INF INF 0 3
variable wave atom sin(x)
fix steady all efield 0.3 0 -1 region low
fix_modify steady energy yes
fix varying all efield 0 v_wave 0`,
    { columns: 'f_steady f_steady[1] f_steady[3] f_varying[2]' },
  ),
  long('ewald', `${LJ_LONG}\n${EWALD}`),
  long('pppm', `${LJ_LONG}\nkspace_style pppm 1e-8\nkspace_modify order 7`),
  long('pppm/cg in a tilted box', `${LJ_LONG}\nkspace_style pppm 1e-8\nkspace_modify order 7`, {
    tilt: '1.5 -1 0.7 xy xz yz\n',
  }),
  long('the parts, with a given splitting', `${LJ_LONG}\n${EWALD}\nkspace_modify gewald 0.9`, {
    columns: 'ecoul elong',
  }),
  long('a given mesh', `${LJ_LONG}\nkspace_style pppm/cg 1e-4\nkspace_modify gewald 0.7 mesh 15 15 15 order 3`, {
    columns: 'ecoul elong press',
  }),
  long('a slab', `${LJ_LONG}\n${EWALD}\nkspace_modify slab 4`, { before: 'boundary p p f', columns: 'epair pxy' }),
  long('a net charge', `set atom 4 charge 2\n${LJ_LONG}\n${EWALD}`, { columns: 'epair pxy' }),
  long('a barostat', `${LJ_LONG}\n${EWALD}\nunfix move\nfix move all nph aniso 0.5 0.5 0.3`, {
    columns: 'epair lx lz press',
  }),
  long('divided steps', `${LJ_LONG}\n${EWALD}\nkspace_modify gewald 0.9\nrun_style respa 3 2 2 bond 1 pair 2 kspace 3`),
  long('coul/slater/long', `${withCores('coul/slater/long 0.6 5')}\n${EWALD}`, { weights: UNWEIGHTED }),
  long('lj/expand/coul/long', `pair_style lj/expand/coul/long 2 5\npair_coeff * * 1 0.7 0.2\n${EWALD}`),
  long(
    'buck6d/coul/gauss/long',
    `pair_style buck6d/coul/gauss/long 0.8 1 2.5 5\npair_coeff * * 300 5 1.5 0.4 1.8\npair_coeff 1 2 200 4 1 0.2 1.2\n${EWALD}`,
  ),
  long(
    'Gaussian charges from modes alone',
    `pair_style hybrid/overlay gauss 3 coul/long 1e-6\npair_coeff * * gauss -23 3\npair_coeff * * coul/long\n${EWALD}\nkspace_modify gewald 1.5 kmax/ewald 16 16 16`,
    { weights: 'lj/coul 1 1 1', digits: 9 },
  ),
  long(
    'each particle, and groups',
    `${LJ_LONG}\n${EWALD}
group first id 1:18
group second id 19:48
compute energy all pe/atom
compute stress all stress/atom NULL virial
compute sums first reduce sum c_energy c_stress[1] c_stress[5]
compute own all pair lj/cut/coul/long evdwl
compute between first group/group second kspace yes
special_bonds lj 0 0.5 1 coul 1 1 1`,
    { columns: 'c_sums[*] c_own c_between c_between[2]' },
  ),
  charged(
    'coefficients in a data file',
    `pair_style lj/cut/coul/long 2.5 5\n${WELLS}\n${EWALD}\npair_modify table 0
write_data both.data pair ij\nclear\natom_style full\npair_style lj/cut/coul/long 2.5 5\nbond_style harmonic\nread_data both.data\n${EWALD}\npair_modify table 0\nfix move all nve
neigh_modify every 1 delay 0 check no`,
    { columns: 'epair', digits: 5 },
  ),
];
