/** Integrators, ensembles, flows, external forces and minimisers, step by step. */
import type { ScriptCase } from '../suite.js';

const STATE = 'step temp pe etotal press pxx pyy pxy';
const BOX = 'xlo xhi ly lz';

const show = (columns: string): string =>
  `thermo_style custom ${STATE} ${columns}\nthermo_modify format float %.13g\nthermo 20`;

/** 108 particles of two masses, a little off their lattice. */
const liquid = (shape = 'block 0 3 0 3 0 3'): string => `
lattice fcc 0.8
region cell ${shape}
create_box 2 cell
create_atoms 1 box basis 1 2
mass 1 1
mass 2 1.7
variable shake atom 0.05*sin(7*id)
variable shiver atom 0.05*cos(3*id)
displace_atoms all move v_shake v_shiver v_shake units box
velocity all create 1.4 11
pair_style lj/cut 2.2
pair_coeff * * 1 1
group heavy type 2
group light type 1`;

const TILTED = liquid('prism 0 3 0 3 0 3 1 0 0');

/** The same between two faces. */
const SLAB = `boundary p p f\n${liquid('block 0 3 0 3 -0.4 2.9')}`;

const FLAT = `
dimension 2
lattice hex 0.85
region cell prism 0 8 0 5 -0.2 0.2 0 0 0
create_box 1 cell
create_atoms 1 box
mass 1 1
velocity all create 1 5
pair_style lj/cut 2.2
pair_coeff * * 1 1`;

const CHAINS = `
atom_style molecular
special_bonds lj/coul 0 0.5 1
read_data upright.data
pair_style soft 1.5
pair_coeff * * 5
bond_style harmonic
bond_coeff * 30 1
angle_style cosine
angle_coeff * 2
dihedral_style opls
dihedral_coeff * 1 2 3 4
improper_style zero
improper_coeff *`;

const RUNS = 'run 40\nrun 20';
const NVE = 'fix move all nve';

const dynamics = (name: string, fixes: string, columns = '', system = liquid(), runs = RUNS): ScriptCase => ({
  name,
  script: `${system}\n${fixes}\n${show(columns)}\n${runs}`,
});

/** The fix `a` beside plain integration. */
const beside = (fix: string, columns = '', system = liquid(), before = ''): ScriptCase =>
  dynamics(fix.split('\n')[0], `${before}\n${NVE}\nfix a ${fix}`, columns, system);

/** One run only: at the start of another, LAMMPS works friction out anew from whole-step velocities. */
const damped = (fix: string): ScriptCase => dynamics(fix, `${NVE}\nfix a all ${fix}`, '', liquid(), 'run 40');

const alone = (fix: string, columns = `f_a ${BOX}`, system = liquid()): ScriptCase =>
  dynamics(`${fix.split('\n')[0]}${system === FLAT ? ', in a plane' : ''}`, `fix a ${fix}`, columns, system);

const minimised = (
  name: string,
  commands: string,
  columns = '',
  system = liquid(),
  limits = '0 0 25 1000',
): ScriptCase => ({
  ...dynamics(name, commands, `fnorm ${columns}`, system, `thermo 5\nminimize ${limits}`),
  digits: 7,
});

const VECTOR = 'f_a[1] f_a[2] f_a[3]';
const COUNTED = 'fix_modify a energy yes';

/** LAMMPS's energy of an isotropic piston is not the conserved one, and that of some others has an offset. */
const ENSEMBLES = [
  dynamics('nvt', 'fix a all nvt temp 1 2 0.3', 'f_a ecouple econserve', liquid(), `thermo_modify norm no\n${RUNS}`),
  alone('all nvt temp 1 1 0.2 tchain 1 drag 0.5'),
  alone('all nvt temp 1 1 0.2 tchain 5 tloop 3'),
  alone(`heavy nvt temp 2 2 0.2\nfix b light nve`),
  alone('all nvt temp 1.1 1.1 0.2\ncompute t all temp/partial 0 1 1\nfix_modify a temp t'),
  alone('all nvt temp 1.2 1.2 0.2\ncompute t all temp/profile 1 1 1 y 3\nfix_modify a temp t'),
  alone('all npt temp 1 1 0.3 iso 1 2 1', BOX),
  alone('all npt temp 1 1.5 0.3 aniso 0 0 1 pchain 1'),
  alone('all npt temp 1 1 0.3 x 1 1 1 y 1 1 1 z 3 3 2 couple xy'),
  alone('all npt temp 1 1 0.3 z 1 1 1 mtk no drag 1 pchain 0 fixedpoint 0 0 0', BOX),
  alone('all npt temp 1 1 0.3 x 0 0 1 y 2 2 1 nreset 7', BOX),
  alone('all npt temp 1 1 0.3 aniso 1 1 1', `f_a xy ${BOX}`, TILTED),
  alone('all npt temp 1 1 0.3 iso 1 1 1', BOX, FLAT),
  alone('all nph iso 1 1 1', BOX),
  alone('all nph aniso 1 1 1 ptemp 2'),
  beside('all temp/berendsen 1 2 0.2', 'f_a'),
  beside('heavy temp/rescale 10 1 2 0.05 0.7', 'f_a'),
  beside('all temp/rescale 1 v_t 0 0 1', '', liquid(), 'variable t equal 1+step/100'),
  beside('all press/berendsen iso 1 2 1', BOX),
  beside('heavy press/berendsen x 0 0 1 z 2 2 1 modulus 30 dilate partial', BOX),
  damped('langevin 0 0 0.5 1 scale 2 3'),
  alone('all nve/limit 0.004', ''),
];

/** LAMMPS's thermostat starts a step from a temperature that lacks the last SLLOD term. */
const sheared = (each: ScriptCase): ScriptCase => ({ ...each, digits: 3 });

const FLOWS = [
  beside('all deform 1 x scale 1.1 y vel -0.5 z delta -0.1 0.2 units box', BOX),
  beside('all deform 5 x erate 0.3 y volume z final 0.1 3.1', BOX),
  beside('all deform 1 x trate 0.3 y volume z volume', BOX),
  beside('all deform 1 y wiggle 0.1 0.25 remap none', BOX),
  beside('all deform 1 xy erate 2 xz vel 0.3', 'xy xz', TILTED),
  beside('all deform 1 xz final 1 yz delta -0.5 remap x', 'xz yz', TILTED),
  beside('all deform 1 x variable v_d v_r', BOX, liquid(), 'variable d equal 0.5*elapsed*dt\nvariable r equal 0.5'),
  sheared(
    dynamics(
      'sllod',
      'fix a all nvt/sllod temp 1 1 0.3\nfix b all deform 1 xy erate 0.5 remap v',
      'xy c_a_temp f_a',
      FLAT,
    ),
  ),
  dynamics(
    'sllod through a flip',
    'fix a all nvt/sllod temp 1 1 1e6\nfix b all deform 1 xy erate 1.1 remap v',
    'xy c_a_temp',
    TILTED,
  ),
  beside('all viscosity 5 x z 4', 'f_a'),
  beside('all viscosity 5 y x 6 swap 2 vtarget 1', 'f_a'),
  beside('heavy momentum 5 linear 1 0 1 angular'),
  beside('heavy momentum 1 linear 1 1 1 rescale'),
  beside(
    'heavy recenter INIT 0.5 NULL units fraction',
    'v_x v_y',
    liquid(),
    'variable x equal xcm(heavy,x)\nvariable y equal xcm(heavy,y)',
  ),
];

const REGION = 'region part block INF 1.4 INF INF INF INF';

const EXTERNAL = [
  beside('heavy setforce 0 NULL 0.5', VECTOR),
  beside('all setforce v_f NULL NULL region part', VECTOR, liquid(), `${REGION}\nvariable f atom sin(y)`),
  beside('heavy aveforce 0.2 0 NULL', VECTOR),
  beside(`heavy addforce 1 -2 0.5\n${COUNTED} virial yes`, `f_a ${VECTOR}`),
  beside(
    'all addforce v_f v_g 0 region part every 2',
    VECTOR,
    liquid(),
    `${REGION}\nvariable f atom sin(y)\nvariable g equal step/20`,
  ),
  beside(`all gravity 2 vector 1 1 -3\n${COUNTED}`, 'f_a'),
  beside('all gravity v_g spherical 30 100', 'f_a', liquid(), 'variable g equal step/20'),
  beside('all gravity 1 chute 25', 'f_a'),
  damped('viscous 0.8 scale 2 2'),
  beside('heavy lineforce 1 2 0'),
  beside('heavy planeforce 1 2 0'),
  beside(`heavy spring tether 50 1 NULL 2 0.3\n${COUNTED}`, `f_a ${VECTOR} f_a[4]`),
  beside('heavy spring couple light 50 0.5 0 NULL 0', `f_a ${VECTOR} f_a[4]`),
  beside(`heavy spring/self 20 xz\n${COUNTED}`, 'f_a'),
  ...['lj93', 'lj126', 'lj1043', 'harmonic'].map((style) =>
    beside(
      `all wall/${style} zlo EDGE 1 0.7 1.8 zhi 2.95 2 0.7 1.5\n${COUNTED} virial yes`,
      'pzz f_a f_a[1] f_a[2]',
      SLAB,
    ),
  ),
  beside('all wall/lj93 zlo v_z 1 0.8 2 units box', 'f_a f_a[1]', SLAB, 'variable z equal -0.7+step/500'),
  beside('all wall/reflect zlo -0.06 zhi v_z units box', '', SLAB, 'variable z equal 4.4-step/1000'),
  beside(`all indent 20 sphere 0.1 1 v_z 0.8\n${COUNTED}`, `f_a ${VECTOR}`, liquid(), 'variable z equal step/50'),
  beside('all indent 5 cylinder y 2.5 2.5 2 side in units box', `f_a ${VECTOR}`),
  beside('all indent 5 plane z 0.3 lo', `f_a ${VECTOR}`, SLAB),
  ...[
    'sphere 2.2 2.2 2.2 4.8',
    'sphere 2.2 2.2 2.2 v_r',
    'sphere 2.2 2.2 -1.5 1 side out',
    'cylinder x 2.2 2.2 4 -0.8 5.2',
    'block -0.8 5.2 INF INF -0.7 5.1',
    'plane 0 0 -1 0.1 0 1',
  ].map((shape) =>
    dynamics(
      `a wall on a ${shape}`,
      `variable r equal 4.8-step/300\nregion wall ${shape} units box\n${NVE}\nfix a all wall/region wall lj126 1 0.8 1.5\nfix_modify a virial yes`,
      '',
      `boundary m m m\n${liquid('block -0.4 2.9 -0.4 2.9 -0.4 2.9')}`,
      // LAMMPS of 2021 sums the energy and the force on the first step only.
      'run 0\nprint "= $(f_a) $(f_a[1]) $(f_a[2]) $(f_a[3])"\nrun 40',
    ),
  ),
  ...['linear 0.5 NULL 0', 'wiggle 0.1 NULL 0.2 0.4 units box', 'rotate 1 1 1 0 1 2 30'].map((law) =>
    alone(`heavy move ${law}\nfix b light nve`, ''),
  ),
  beside(
    'moving setforce 0 0 NULL',
    `${VECTOR} v_n`,
    liquid(),
    `region part block 0.3 1.7 INF INF INF INF\ngroup moving dynamic light region part every 4\nvariable n equal count(moving)`,
  ),
];

const RAMP = 'variable a equal ramp(2,9)';

const ADAPTED = [
  beside('all adapt 1 pair soft a * * v_a', '', CHAINS, RAMP),
  beside('all adapt 7 pair soft a 1 2 v_a scale yes reset yes', '', CHAINS, RAMP),
  beside('all adapt 3 bond harmonic kappa 1 v_a pair soft a 1 1 v_a', '', CHAINS, RAMP),
  beside('all adapt 0 pair lj/cut epsilon 1 * v_a scale yes', '', liquid(), 'variable a equal 0.8'),
  dynamics('two levels of steps', `${NVE}\nrun_style respa 2 4`, 'ebond', CHAINS),
  dynamics(
    'three levels, with a thermostat',
    'fix a all nvt temp 1 1 0.3\nrun_style respa 3 2 3 bond 1 angle 2 pair 3',
    'ebond f_a',
    CHAINS,
  ),
  dynamics(
    'a ramp over two runs',
    'fix a all nvt temp 1 3 0.2\nfix b all deform 1 x scale 1.1',
    `f_a ${BOX}`,
    liquid(),
    'run 20 start 0 stop 60\nrun 60 upto start 0 stop 60',
  ),
  dynamics('commands between stretches', NVE, '', liquid(), 'run 40 every 20 "velocity all scale 2"'),
];

const MINIMISED = [
  minimised('conjugate gradients', ''),
  minimised('steepest descent', 'min_style sd\nmin_modify dmax 0.02'),
  minimised('backtracking', 'min_modify line backtrack'),
  minimised('a tolerance on the energy', '', '', CHAINS, '1e-2 0 100 1000'),
  minimised('a tolerance on the forces', 'min_modify norm max', '', liquid(), '0 0.5 100 1000'),
  minimised(
    'held particles and a wall',
    `fix b heavy setforce 0 0 0\nfix a all wall/lj93 zlo EDGE 1 1 2 zhi EDGE 1 1 2\n${COUNTED}`,
    'f_a',
    SLAB,
  ),
  minimised('fire', 'min_style fire', '', liquid(), '0 0 60 1000'),
  minimised('a box that relaxes', 'fix a all box/relax iso 1 vmax 0.002', BOX),
  minimised('lengths that relax apart', 'fix a all box/relax x 1 y 1 z 2 couple xy vmax 0.002', BOX),
];

export const CASES: readonly ScriptCase[] = [...ENSEMBLES, ...FLOWS, ...EXTERNAL, ...ADAPTED, ...MINIMISED];
