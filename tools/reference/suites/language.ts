import type { ScriptCase } from '../suite.js';

const printing = (formulas: string): string =>
  formulas
    .trim()
    .split(/\s+/)
    .map((formula) => `print "= $(${formula})"`)
    .join('\n');

/** Particles of two masses that cross the faces of a tilted box. */
const GAS = `units real
atom_style full
atom_modify map yes sort 0 0
region cell prism 0 12 0 13 0 14 2 1 -3
create_box 2 cell
lattice sc 4
region inner block 0.9 2.1 0.9 2.1 0.9 3.1
create_atoms 1 region inner
create_atoms 2 single 2 1 1 units box
create_atoms 2 single 9 2 3 units box
mass 1 12
mass 2 30
pair_style soft 5
pair_coeff * * 2
velocity all create 9000 5 mom no
group some id 3:13
region half block 0 7 INF INF INF INF units box
fix move all nve
thermo_style custom step
`;

const ofGroups = ['all', 'some'].flatMap((group) =>
  ['', ',half'].flatMap((region) =>
    [
      ...['count', 'mass', 'charge', 'gyration', 'ke'].map((name) => `${name}(${group}`),
      ...['xcm', 'vcm', 'fcm', 'angmom', 'torque', 'omega'].flatMap((name) =>
        ['x', 'y', 'z'].map((axis) => `${name}(${group},${axis}`),
      ),
      ...['xmin', 'xmax', 'ymin', 'zmax'].map((side) => `bound(${group},${side}`),
      ...['xx', 'yy', 'zz', 'xy', 'yz', 'xz'].map((part) => `inertia(${group},${part}`),
    ].map((call) => `${call}${region})`),
  ),
);

const schedule = (formula: string, steps: number, place: number): string => `variable f equal ${formula}
reset_timestep 0
variable i loop ${steps}
label again${place}
print "= $f"
reset_timestep $f
next i
jump SELF again${place}`;

const SCHEDULES = {
  'stagger(10,3)': 8,
  'logfreq(10,3,10)': 9,
  'logfreq2(10,4,10)': 10,
  'logfreq2(3,18,10)': 24,
  'logfreq3(10,7,1000)': 7,
  'logfreq3(1,25,100)': 25,
  'logfreq3(10,25,1000)': 25,
  'stride(10,42,7)': 5,
  'stride2(10,100,20,35,62,6)': 10,
  'stride2(10,100,20,30,70,10)': 8,
};

/** LAMMPS cannot jump on standard input, so the script is a file. */
const inFile = (name: string, text: string, inputs = {}): ScriptCase => ({
  name,
  script: 'include in.case',
  inputs: { 'in.case': `${text}\n`, ...inputs },
});

export const CASES: readonly ScriptCase[] = [
  {
    name: 'arithmetic',
    script: printing(`1+2*3 -2^2 2^3^2 2^-1 1-2-3 -7%3 7.5%2*2 !0+1 1<2==1 1||0&&0 1|^1 3>=3 2!=2 --3 .5e1+5. PI on+no
      sqrt(2) exp(1) ln(3) log(3) abs(-2) sin(1) cos(1) tan(1) asin(.3) acos(.3) atan(2) atan2(-1,-2) ceil(-1.5)
      floor(-1.5) round(2.5) round(-2.5) round(-2.6)`),
  },
  {
    name: 'random numbers',
    script: `${printing('random(0,1,12345) random(2,5,7) normal(0,1,7) random(0,1,1) normal(1,3,7) normal(0,1,7)')}
${GAS}variable r atom random(0,1,899999999)+normal(0,2,1)
${printing('v_r[1] v_r[2] v_r[14] random(0,1,1)')}`,
  },
  { name: 'group functions', script: `${GAS}run 150\n${printing(ofGroups.join(' '))}` },
  {
    name: 'empty and straight groups',
    script: `${GAS}group none empty\ngroup two id 1 14\nrun 10
${printing('xcm(none,x) bound(none,xmin) bound(none,ymax) gyration(none) omega(none,x) omega(two,x) omega(two,z)')}`,
  },
  {
    name: 'values of particles',
    script: `${GAS}variable a atom mass*vx^2+gmask(some)*x-rmask(half)*fy+grmask(some,half)*sqrt(id)+type*(z>6)+q+mol
variable b atom v_a/count(some)+v_c+atan2(y,x)
variable c equal vol/1000
variable i equal 7
variable sets atomfile sets.txt
run 40
${printing(Array.from({ length: 14 }, (_, place) => `v_b[${place + 1}]`).join(' '))}
${printing('x[3] vy[v_i] fz[14] mass[14] type[13] id[2] v_a[5] v_a[v_i] v_sets[3] v_sets[2]')}
next sets
${printing('v_sets[3] v_sets[2]')}`,
    inputs: { 'sets.txt': '# first\n2\n1 5\n3 7.5\n\n1\n2 -9\n' },
  },
  {
    name: 'functions of time',
    script: `${GAS}variable r equal ramp(1,3)
variable v equal vdisplace(1,0.5)
variable s equal swiggle(1,2,7)
variable c equal cwiggle(1,2,7)
timestep 0.5
thermo_style custom step v_r v_v v_s v_c
thermo_modify format float %.12g
thermo 2
run 6
run 4`,
  },
  {
    name: 'vectors and computes',
    script: `${GAS}compute r all reduce sum x y z vx
compute k all ke/atom
compute s all stress/atom NULL ke
variable v vector c_r*2+1
variable w vector sqrt(abs(v_v))+c_r[1]
variable i equal 2
variable each atom c_k*c_r[2]+c_s[4]
${'sum(v_v) min(v_w) max(c_r) ave(v_w) trap(c_r) slope(v_v) v_w[v_i] c_r[v_i] c_k[3] c_s[3][2] v_each[4]'
  .split(' ')
  .map((formula, place) => `variable e${place} equal ${formula}`)
  .join('\n')}
thermo_style custom step ${Array.from({ length: 11 }, (_, place) => `v_e${place}`).join(' ')}
thermo_modify format float %.12g
run 5`,
  },
  inFile(
    'schedules',
    GAS +
      Object.entries(SCHEDULES)
        .map(([formula, steps], place) => schedule(formula, steps, place))
        .join('\n'),
  ),
  inFile(
    'variable styles',
    `variable a loop 10 pad
variable b loop 8 12 pad
variable w world one
variable x equal 1/3
variable f format x %.3f
variable s string "x is $f"
variable s string "$s, still"
variable i internal 4.5
variable e getenv LAMELLA_NEVER_SET
variable l file list.txt
variable a index ignored
print "= a$a b$b $w $f $s $i [$e] $(v_f) $(v_b) $l $(next(l)) $l"
next a b
next l
print "= a$a b$b $l $(is_defined(variable,l)) $(is_file(list.txt)) $(is_file(no/such-file))"
next l
print "= $(is_defined(variable,l))"`,
    { 'list.txt': '# values\n\n1.5 more\nword # note\n  3\n' },
  ),
  inFile(
    'conditions',
    [
      ...['a == a', 'a != b && 1', 'a_1 == a_2', 'lj/cut == lj/cut', '1.0 == 1', '-1 < -.5', '1e3 >= 1000', '0'],
      ...['!(1 |^ 1)', '1 || 0 && 0', '(1 || 0) && 0', '2 > 1 == 1', '$(2*3) <= 5'],
    ]
      .map((condition) => `if "${condition}" then "print '= yes'" else "print '= no'"`)
      .join('\n'),
  ),
  inFile(
    'loops, jumps and included files',
    `variable outer index p q
label top
variable inner loop 5
label in
if "\${inner} == 1" then "print '= first'" &
elif "\${inner} == 3" "variable inner delete" "jump SELF out" "print '= skipped'" &
else "include in.part" "print '= back'"
next inner
jump SELF in
print \${never}
label out
clear
next outer
jump in.case top
jump in.last end
print "= not reached"`,
    {
      'in.part': 'variable k loop 2\nlabel top\nprint "= ${outer} ${inner} $k"\nnext k\njump SELF top\n',
      'in.last': 'print "= not this"\nlabel end\nprint "= last"\n',
    },
  ),
];
