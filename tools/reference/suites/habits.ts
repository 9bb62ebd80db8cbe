/** What published soft-matter scripts use beside the main styles. */
import type { ScriptCase } from '../suite.js';

const FORCES = {
  bond: 'harmonic\nbond_coeff * 30 1',
  angle: 'cosine\nangle_coeff * 2',
  dihedral: 'opls\ndihedral_coeff * 1 2 3 4',
  improper: 'zero\nimproper_coeff *',
};

/** LAMMPS lists local values in the order in which it stores the particles. */
const chains = (forces: Partial<typeof FORCES> = {}, data = 'upright'): string => `
atom_style molecular
atom_modify sort 0 0
special_bonds lj/coul 0 0.5 1
read_data ${data}.data
pair_style soft 1.5
pair_coeff * * 5
${Object.entries({ ...FORCES, ...forces })
  .map(([kind, style]) => `${kind}_style ${style}`)
  .join('\n')}
group some id 3:70`;

/** No bond crosses a face, where LAMMPS of 2021 takes the wrong image for the motion of a bond. */
const CLUSTER = `
atom_style bond
atom_modify sort 0 0
region room block -9 9 -9 9 -9 9
create_box 2 room bond/types 1 extra/bond/per/atom 4 extra/special/per/atom 20
region middle sphere 0 0 0 1.5
create_atoms 1 random 3 5 middle
create_atoms 2 random 3 6 middle
mass 1 1
mass 2 2.5
velocity all create 1 7
pair_style soft 1.5
pair_coeff * * 5
bond_style ${FORCES.bond}
${['1 2', '2 4', '3 6', '4 5', '5 1'].map((ends) => `create_bonds single/bond 1 ${ends}`).join('\n')}
group some id 1:6`;

const NVE = 'fix move all nve';

const running = (columns: string, run = 'run 40'): string =>
  `thermo_style custom step temp pe press ${columns}\nthermo_modify format float %.13g\nthermo 20\n${run}`;

const bonded = (kind: keyof typeof FORCES, style: string, coefficients: string): ScriptCase => ({
  name: `${kind} ${style}`,
  script: `${chains({ [kind]: `${style}\n${kind}_coeff * ${coefficients}` })}\n${NVE}\n${running('emol')}`,
});

const local = (name: string, properties: string, compute: string, system = chains()): ScriptCase => ({
  name,
  script: `${system}\n${NVE}
compute who some property/local ${properties}
compute what some ${compute}
dump out all local 20 out index c_who[*] ${compute.split(' ').length > 2 ? 'c_what[*]' : 'c_what'}
dump_modify out format float %.13g label TERMS
${running('')}`,
  outputs: ['out'],
});

const ordered = (compute: string, system = chains()): ScriptCase => ({
  name: compute,
  script: `${system}
pair_style soft 2.2
pair_coeff * * 5
compute order some ${compute}
dump out all custom 1 out id c_order[*]
dump_modify out sort id format float %.13g
${running('', 'run 0')}`,
  outputs: ['out'],
});

const correlated = (words: string): ScriptCase => ({
  name: `ave/correlate/long ${words}`,
  script: `${chains()}\n${NVE}
variable heat equal temp
fix long all ave/correlate/long ${words.replace('INPUTS', 'c_thermo_press[4] c_thermo_press[5] v_heat')} file out
${running('', 'run 70\nrun 50')}`,
  outputs: ['out'],
  digits: 5,
});

/** A gas around an obstacle, with particles near its faces, edges and corners. */
const obstacle = (shape: string, cleared: string): ScriptCase => ({
  name: `a wall outside a ${shape}`,
  script: `
lattice sc 1 origin 0.1 0.2 0.3
region room block -4 4 -4 4 -4 4
create_box 1 room
region cleared ${cleared} side out
create_atoms 1 region cleared
mass 1 1
velocity all create 0.5 3
pair_style soft 1.1
pair_coeff * * 3
variable edge equal 1.2+step/400
region obstacle ${shape} side out
${NVE}
fix wall all wall/region obstacle lj126 1 0.6 1.4
fix_modify wall virial yes
${running('pxy pxz pyz', 'run 0')}
print "= $(f_wall) $(f_wall[1]) $(f_wall[2]) $(f_wall[3])"
run 40`,
});

const BONDS = 'btype batom1 batom2';

export const CASES: readonly ScriptCase[] = [
  bonded('bond', 'harmonic/shift', '7 1 1.4'),
  bonded('bond', 'harmonic/shift/cut', '2 0.6 0.9'),
  bonded('bond', 'gromos', '9 0.9'),
  bonded('angle', 'quartic', '110 3 -1 0.5'),
  bonded('angle', 'fourier', '2 0.3 0.7 -0.4'),
  bonded('improper', 'cvff', '2 -1 3'),

  local('lengths and forces of bonds', BONDS, 'bond/local dist engpot force fx fy fz'),
  local('motion of bonds', BONDS, 'bond/local engvib engrot engtrans omega velvib', CLUSTER),
  local(
    'bonds of a hybrid in a tilted box',
    BONDS,
    'bond/local dist engpot force',
    chains({ bond: 'hybrid fene morse\nbond_coeff * fene 10 2.5 1 0.5\nbond_coeff 2 morse 3 1 0.8' }, 'tilted'),
  ),
  local('angles', 'atype aatom1 aatom2 aatom3', 'angle/local theta eng'),
  local('dihedrals', 'dtype datom1 datom2 datom3 datom4', 'dihedral/local phi'),
  local('impropers', 'itype iatom1 iatom2 iatom3 iatom4', 'improper/local chi'),
  {
    name: 'local values are reduced and counted',
    script: `${chains()}\n${NVE}
compute bonds all bond/local dist engpot
compute who all property/local batom1
compute mean some reduce ave c_bonds[*]
compute sum all reduce sum c_bonds[2]
compute longest all reduce max c_bonds[1] c_who replace 2 1
fix lengths some ave/histo 5 4 20 0.5 1.5 8 c_bonds[1] mode vector file lengths
${running('ebond c_mean[*] c_sum c_longest[*]')}`,
    outputs: ['lengths'],
  },

  ordered('orientorder/atom'),
  ordered('orientorder/atom degrees 3 2 3 6 nnn 5 cutoff 1.6 wl yes wl/hat yes components 3', chains({}, 'tilted')),
  ordered('orientorder/atom degrees 1 4 nnn NULL cutoff 1.3 components 4'),
  ordered('hexorder/atom'),
  ordered('hexorder/atom degree 3 nnn 4 cutoff 1.4', chains({}, 'tilted')),

  obstacle('block -1 1.2 -0.9 0.6 -1.1 0.7', 'block -1.5 1.7 -1.4 1.1 -1.6 1.2'),
  obstacle('block -1 1.2 INF INF INF 0.7', 'block -1.5 1.7 INF INF INF 1.2'),
  obstacle('cylinder y 0.2 0 1.2 -0.9 0.6', 'cylinder y 0.2 0 1.7 -1.4 1.1'),
  obstacle('cylinder z 0.2 0 v_edge -1.1 0.7', 'cylinder z 0.2 0 1.7 -1.6 1.2'),

  {
    name: 'the index 0 is the whole value',
    script: `${chains()}\n${NVE}
compute size some gyration
compute heat all ke/atom
compute total some reduce sum c_heat[0]
fix mean all ave/time 5 2 20 c_size[0] c_size[1] c_total file out
${running('')}`,
    outputs: ['out'],
    digits: 5,
  },

  correlated('1 60 INPUTS'),
  correlated('2 40 INPUTS type full nlen 6 ncount 3 ncorr 5 overwrite'),
  correlated('5 40 INPUTS type upper nlen 4 start 20 title1 "# mine"'),
];
