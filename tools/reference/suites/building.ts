import type { ScriptCase } from '../suite.js';

const POSITIONS = 'id type x y z';
const VELOCITIES = 'id vx vy vz';

/** Builds a system and writes some of its columns. LAMMPS keeps its particles in the order in which they were made. */
const built = (name: string, script: string, columns: string, more?: Partial<ScriptCase>): ScriptCase => ({
  name,
  script: `atom_modify sort 0 0
${script}
dump state all custom 1 state.dump ${columns}
dump_modify state sort id format float %.15g
thermo_style custom step atoms bonds angles dihedrals impropers evdwl ebond eangle edihed eimp
thermo_modify format float %.12g
run 0`,
  outputs: ['state.dump'],
  digits: 11,
  ...more,
});

const gas = (count: number, style = 'atomic', types = ''): string => `atom_style ${style}
lattice sc 0.5
region cell block 0 3 0 3 0 4
create_box 4 cell ${types}
create_atoms 1 random ${count} 11 NULL
mass * 1
mass 2 3
region low block INF INF INF INF INF 2
group low region low
`;

const MIXTURE = `${gas(10)}set atom 3*6 type 2\n`;

/** A branched molecule with every kind of term, and a lone ion. */
export const MOLECULE_FILE = `A test molecule

5 atoms
3 bonds
2 angles
1 dihedrals
1 impropers

Coords

1 0 0 0
2 0.5 0.1 0
3 0.7 0.5 0.2
4 1.1 0.6 -0.25
5 -0.5 0.5 0.5

Types

1 1
2 2
3 2
4 1
5 3

Molecules

1 1
2 1
3 1
4 1
5 2

Charges

1 -1
2 0.25
3 -0.25
4 0
5 1

Bonds

1 1 1 2
2 2 2 3
3 1 3 4

Angles

1 1 1 2 3
2 1 2 3 4

Dihedrals

1 1 1 2 3 4

Impropers

1 1 2 1 3 4
`;

const TERM_TYPES = `bond/types 3 angle/types 2 dihedral/types 1 improper/types 1 extra/bond/per/atom 12 &
extra/angle/per/atom 4 extra/dihedral/per/atom 4 extra/improper/per/atom 4 extra/special/per/atom 60`;

/** Each type of term has its own stiffness, so the energies tell which particles are joined, and by what. */
const molecular = (
  name: string,
  script: string,
  cell = 'block 0 5 0 4.5 0 6',
  columns = 'id mol type q x y z ix iy iz',
) =>
  built(
    name,
    `atom_style full
region cell ${cell}
create_box 4 cell ${TERM_TYPES}
mass * 1
pair_style soft 1.2
pair_coeff * * 1
bond_style harmonic
bond_coeff 1 1 0
bond_coeff 2 3 0
bond_coeff 3 7 0
angle_style harmonic
angle_coeff 1 1 90
angle_coeff 2 3 90
dihedral_style harmonic
dihedral_coeff 1 1 1 2
improper_style harmonic
improper_coeff 1 1 0
molecule unit unit.mol
region low block INF INF INF INF INF 3
${script}`,
    columns,
    { inputs: { 'unit.mol': MOLECULE_FILE } },
  );

const MELT = 'create_atoms 0 random 5 21 NULL mol unit 87\ngroup low region low\n';
const TILTED = 'prism 0 5 0 4.5 0 6 1 -0.5 1.5';
const PLACES = 'id x y z ix iy iz';

const crystal = (name: string, lattice: string, creation: string, start = ''): ScriptCase =>
  built(
    name,
    `${start}lattice ${lattice}
region cell block -1 1 0 1.5 -0.25 1
create_box 3 cell
mass * 1
create_atoms ${creation}
print "= $(xlat) $(ylat) $(zlat)"`,
    POSITIONS,
  );

/** Counts the particles of one gas in each region, and tells them apart by their centre of mass. */
const REGIONS = [
  'sphere 1 1 2 1.2',
  'sphere v_one 1 2 v_one side out',
  'cylinder x 1 2 1 INF 2',
  'cylinder y v_one 2 v_one 0.5 EDGE',
  'cylinder z 1 2 1.5 1 3 units box',
  'cone z 1.5 1 0 1.5 0.5 3',
  'cone x 1.5 1 2 0.5 0.2 2.5 side out',
  'plane 1 1 1 1 -2 0.5',
  'prism 0 1.5 0.5 2 0 3 0.5 -0.4 0.7',
  'prism 0 1.5 0.5 2 INF INF 0.5 0 0',
  'union 2 r0 r2',
  'intersect 3 r10 r7 r1',
  'union 2 r11 r5 side out',
  'block 0 2 0 1 0 2 move v_one NULL v_one',
  'block 0 2 0 1 0 2 rotate v_one 1 1 0.5 0.2 0 1 move NULL v_one NULL',
];

export const CASES: ScriptCase[] = [
  built(
    'set types at random',
    `${gas(300)}set group all type/fraction 2 0.3 12
set type 1 type/ratio 3 0.4 77
set region low type/subset 4 17 123456`,
    'id type',
  ),
  built(
    'set properties',
    `${gas(8, 'full')}variable shift equal 4.5
set atom 2*5 mol 3 charge -0.5
set atom 7* mol 4 vx 1 vz -2
set mol 4* image 1 NULL -2
set atom *2 x \${shift} y -0.25 type 3`,
    'id mol type q x y z ix iy iz vx vz',
  ),
  built(
    'velocity with no spin',
    `${MIXTURE}set atom 2 image 1 0 -1\nvelocity all create 2 5 rot yes dist gaussian`,
    VELOCITIES,
  ),
  built('velocity by member', `${MIXTURE}velocity low create 2 5 loop local mom no`, VELOCITIES),
  built(
    'velocity added up',
    `${MIXTURE}variable speed equal 0.7
velocity all set 1 NULL v_speed
velocity low set 0.5 2 NULL sum yes units box
velocity low create 1 8 sum yes loop geom
velocity all ramp vy -1 2 z 1 3 sum yes
velocity low zero angular
velocity all zero linear
velocity all scale 3 temp thermo_temp`,
    VELOCITIES,
  ),
  built(
    'velocity of a line with no spin',
    `${gas(0)}create_atoms 1 single 2 1 1\ncreate_atoms 2 single 1 2 3\nvelocity all create 1 3 rot yes`,
    VELOCITIES,
  ),
  built('delete a region', `${gas(30)}delete_atoms region low`, 'id x'),
  built('delete a group and keep the ids', `${gas(30)}delete_atoms group low compress no`, 'id x'),
  built('delete at random', `${gas(40)}delete_atoms porosity low 0.5 4321`, 'id x'),
  built('delete overlaps', `${gas(150)}pair_style soft 2\npair_coeff * * 1\ndelete_atoms overlap 0.9 all all`, 'id x'),
  built(
    'delete overlaps between groups',
    `${gas(80)}group high subtract all low\npair_style soft 2\npair_coeff * * 1\ndelete_atoms overlap 1.2 low high`,
    'id x',
  ),
  built(
    'groups',
    `${gas(20, 'bond')}set atom 1*8 mol 1
set atom 9*12 mol 2
group a id 2 15:19:2
group a include molecule
group b molecule <> 1 2
group c intersect a b low
group d subtract a c
group b clear
group b union c
group c delete
group e id > 18
set group d type 2
set group b type 3
set group e type 4`,
    POSITIONS,
  ),
  built(
    'regions',
    `${gas(60)}variable one equal 1.1
${REGIONS.map((shape, n) => `region r${n} ${shape}\ngroup g${n} region r${n}\nset group g${n} image ${n} NULL NULL\nset group g${n} type ${1 + (n % 4)}`).join('\n')}
${REGIONS.map((_, n) => `print "= $(count(g${n})) $(xcm(g${n},y))"`).join('\n')}`,
    'id type ix',
  ),
  built(
    'random positions in regions',
    `${gas(0)}region a cylinder y 1 2 0.8 1 9
region b cone z 2 2 0.2 0.9 0 2
region c union 2 a b
region d intersect 2 c low
create_atoms 1 random 3 5 a
create_atoms 2 random 3 6 b
create_atoms 3 random 3 7 c
create_atoms 4 random 3 8 d`,
    POSITIONS,
  ),
  built(
    'single particles, in the box and out',
    `${gas(0)}create_atoms 1 single 0 0 0
create_atoms 2 single 3 1 1
create_atoms 2 single -1 1 1
create_atoms 3 single -1 7 1 remap yes
create_atoms 4 single 1 2 3 units box`,
    `${POSITIONS} ix iy`,
  ),
  built(
    'a box around a sphere',
    'region ball sphere 1 2 3 2\ncreate_box 1 ball\nmass 1 1\ncreate_atoms 1 random 2 1 ball',
    POSITIONS,
  ),
  crystal('a turned lattice', 'bcc 0.6 orient x 1 1 0 orient y -1 1 0 origin 0.1 0.25 0', '1 box basis 2 3'),
  crystal('a lattice with other spacings', 'fcc 4 spacing 1 0.7 0.9', '2 box', 'units real\n'),
  crystal(
    'a custom lattice',
    'custom 0.7 a1 1 0 0.1 a2 0.5 0.9 0 a3 0 0.2 1.3 basis 0 0 0 basis 0.3 0.5 0.5',
    '1 box basis 1 2',
  ),
  crystal('a turned plane lattice', 'hex 0.9 orient x 2 1 0 orient y -1 2 0', '1 box', 'dimension 2\n'),
  crystal('a share of the sites', 'fcc 1', '1 box ratio 0.4 99'),
  crystal('a number of the sites', 'diamond 1', '1 box subset 5 7'),
  molecular('molecules at random', MELT),
  molecular(
    'molecules on sites, scaled and turned',
    `molecule other unit.mol scale 1.5 toff 1 boff 1 aoff 1
lattice sc 0.03
create_atoms 0 region low mol other 5 subset 2 3
create_atoms 1 single 0.1 4 3 mol unit 1 rotate 40 1 2 3 units box`,
    TILTED,
  ),
  molecular('types of terms', `${MELT}set group low bond 3 angle 2`, undefined, 'id'),
  molecular('delete whole molecules', `${MELT}group few id 2 15\ndelete_atoms group few mol yes`, undefined, 'id mol'),
  molecular(
    'delete ends with their terms',
    `${MELT}group few id 1 14\ndelete_atoms group few bond yes`,
    undefined,
    'id mol',
  ),
  molecular(
    'delete overlaps, but not along bonds',
    `${MELT}delete_atoms overlap 0.95 all all mol yes`,
    undefined,
    'id',
  ),
  molecular('ids anew', `${MELT}group few id 21:25\ndelete_atoms group few\nreset_atom_ids`, undefined, 'id x'),
  molecular('molecule ids anew', `${MELT}group few id 3:17\nreset_mol_ids few`, undefined, 'id mol'),
  molecular(
    'molecule ids with singles',
    `${MELT}reset_mol_ids all single yes compress no offset 10`,
    undefined,
    'id mol',
  ),
  molecular(
    'create bonds',
    `${MELT}create_atoms 4 random 30 3 NULL
group free type 4
create_bonds many free low 3 0.3 1.1
create_bonds many all all 2 0.6 0.8
create_bonds single/bond 2 1 5 special no
create_bonds single/angle 2 2 1 5 special no
create_bonds single/dihedral 1 3 2 1 5 special no
create_bonds single/improper 1 1 2 3 5`,
    TILTED,
    'id',
  ),
  molecular(
    'delete bonds',
    `${MELT}group few id 1:3 7
group more id 11:15
delete_bonds few multi remove special
delete_bonds few angle 1 any remove
delete_bonds more atom 1 remove special
delete_bonds low bond 2 remove special`,
    undefined,
    'id',
  ),
  molecular('replicate', `create_atoms 0 single 4.9 0.1 5.9 mol unit 3\nreplicate 2 1 3`),
  molecular('replicate a tilted box', `create_atoms 0 single 1 1.6 5.9 mol unit 3\nreplicate 1 2 2`, TILTED),
  built(
    'replicate groups and velocities',
    `${gas(3)}velocity all create 1 1\nreplicate 2 2 1\nset group low type 3`,
    'id type x y vz',
  ),
  built('displace at random', `${gas(8)}displace_atoms low random 2 0.5 9 12`, PLACES),
  built(
    'displace along, up a ramp and around',
    `${gas(8)}variable far equal 7.5
displace_atoms low move 1 v_far -2
displace_atoms all ramp x 0 3 z 1 3 units box
displace_atoms low rotate 1 1 1 1 0 2 70`,
    PLACES,
  ),
  built(
    'displace past shrink-wrapped faces',
    `boundary s m p\n${gas(8)}displace_atoms low move 3 3 3\nprint "= $(lx) $(ylo) $(yhi)"`,
    PLACES,
  ),
  built('change the box and keep the volume', `${gas(8)}change_box low x scale 1.5 y volume z volume remap`, PLACES),
  built(
    'change the box in steps',
    `${gas(8)}change_box all x final 0.5 2 set y delta -1 0.5 z volume remap
change_box all triclinic
change_box low xy final 0.5 yz delta -0.3 remap xz final 0.2 units box`,
    PLACES,
  ),
  built(
    'change the faces',
    `${gas(8)}set atom 1 image 1 1 1
change_box all triclinic
change_box all ortho y delta -1 1 boundary p f s
print "= $(zlo) $(zhi)"`,
    PLACES,
  ),
  built(
    'per-atom variables',
    `${gas(8, 'full')}variable half atom 0.5*x+id
variable kind atom 1+id%3
variable high atom z>2.5
set group all type v_kind mol v_half charge v_half image v_kind NULL v_high
group high variable high
set group high y v_half vz v_kind
velocity all set v_half 1 v_kind sum yes
displace_atoms high move v_kind v_half 0`,
    'id mol type q x y ix iy iz vx vy vz',
  ),
  built(
    'places that a formula picks',
    `${gas(0)}variable xx internal 0
variable zz internal 0
variable wave equal "v_zz < 1 + sin(2 * v_xx)"
create_atoms 1 box var wave set x xx set z zz
create_atoms 2 random 4 9 NULL var wave set x xx set z zz`,
    POSITIONS,
  ),
  ...['temp/partial 1 0 1', 'temp/com', 'temp/profile 1 1 1 z 2', 'temp/ramp vx 0 2 z 0 4'].map((style) =>
    built(
      `velocity by ${style}`,
      `${MIXTURE}compute heat all ${style}
velocity all create 1 4 temp heat
velocity all ramp vx 0 3 z 0 4 sum yes
velocity all scale 2 temp heat bias yes
variable before atom vx+2*vy+3*vz
variable inside atom 1.8+0.05*v_before
set group all z 1 x v_inside
set atom 2*7 z 4
velocity all create 0.5 9 temp heat bias yes`,
      `${VELOCITIES} x`,
    ),
  ),
  built(
    'molecules in a plane',
    `dimension 2
atom_style bond
region cell block 0 5 0 4 -0.5 0.5
create_box 2 cell
mass * 1
molecule pair pair.mol
create_atoms 1 random 4 5 NULL mol pair 6
velocity all create 1 2 rot yes
displace_atoms all rotate 1 1 0 0 0 1 30`,
    'id mol type x y ix iy vx vy',
    { inputs: { 'pair.mol': 'Two beads\n\n2 atoms\n\nCoords\n\n1 0 0 0\n2 1 0.5 0\n\nTypes\n\n1 1\n2 1\n' } },
  ),
  molecular(
    'molecules through open faces',
    `change_box all boundary s p f
create_atoms 0 single 0.1 1 1 mol unit 4
print "= $(xlo) $(xhi)"
create_atoms 0 single 0.1 3 5.9 mol unit 5
region above block INF INF INF INF 6 INF
delete_atoms region above mol yes`,
  ),
];
