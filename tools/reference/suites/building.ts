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
thermo_style custom step atoms bonds angles dihedrals impropers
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
];
