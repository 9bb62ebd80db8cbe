import type { ScriptCase } from '../suite.js';

const model = (file: string, keywords = ''): string => `atom_style molecular
read_data ${file}.data ${keywords}
pair_style soft 1.2
pair_coeff * * 10
bond_style harmonic
bond_coeff * 20 1
fix move all nve
`;
const EXACTLY = 'modify sort id format float %.12g';
const STATE = `write_dump all custom state id mol type mass x y z ix iy iz vx vy vz ${EXACTLY}`;
const ENERGIES = 'thermo_style custom step atoms bonds angles pe ke press vol\nthermo_modify format float %.12g';

const beads = (style: string, rows: readonly string[]): string => `Beads

${rows.length} atoms
2 atom types
0 3 xlo xhi
0 3 ylo yhi
0 3 zlo zhi

Masses

1 1
2 2

Atoms # ${style}

${rows.join('\n')}
`;

const FRAME = `ITEM: TIMESTEP
40
ITEM: NUMBER OF ATOMS
3
ITEM: BOX BOUNDS pp pp pp
-1 3
0 4
0 3
ITEM: ATOMS id type xu yu zu vx vy speed q
8 2 7.5 1 1 1 0 3 0.25
2 1 0.5 -2 1 0 1 4 -1
5 2 2 2 2 0 0 5 0.5
`;

const readDump = (keywords: string): ScriptCase => ({
  name: `read_dump ${keywords}`,
  inputs: { frame: FRAME, beads: beads('charge', ['2 1 0 1 1 1 1 0 0', '3 2 1 2 1 1 0 0 0', '8 2 0 1 2 1 0 1 0']) },
  script: `atom_style charge
read_data beads
read_dump frame 40 x y z vx vz q label vz speed ${keywords}
write_dump all custom state id type q xu yu zu x y z vx vy vz modify sort id`,
  outputs: ['state'],
});

export const CASES: ScriptCase[] = [
  {
    name: 'the text dumps and their keywords',
    script: `${model('tilted')}group few id 1:6
region slab block 0 2 INF INF INF INF units box
variable twice atom 2*x
variable next equal stride(3,20,4)
compute ke all ke/atom
dump a few atom 5 atom
dump_modify a sort id scale no image yes time yes units yes delay 5
dump b all custom 6 custom id proc procp1 mass xs ysu zu fx c_ke v_twice
dump_modify b sort -10 region slab thresh vx > 0 thresh c_ke < 2 format 4 %8.3f
dump c few xyz 10 xyz
dump_modify c element C N O format line "%s   %.4f %.4f %10.3e"
dump d few custom 1 chosen id x
dump_modify d every v_next first yes sort id format line "%5d    %.3f"
dump e all custom 4 crossed id ix
dump_modify e sort id thresh ix != LAST
run 12
run 4`,
    outputs: ['atom', 'custom', 'xyz', 'chosen', 'crossed'],
    digits: 5,
  },
  {
    name: 'a second data file is added, shifted, with types of its own',
    script: `${model('upright', 'extra/atom/types 3 extra/bond/types 2')}
read_data upright.data add append offset 3 2 0 0 0 shift 5.5 0 0 group second
write_dump second custom state id mol type mass x y z vx ${EXACTLY}`,
    outputs: ['state'],
  },
  {
    name: 'ids of a merged file fall between those that exist, in a hybrid style',
    inputs: {
      first: beads('hybrid', ['9 1 1 1 1 0.5 7 -1', '2 2 2 1 1 0.5 8 1']),
      second: beads('hybrid', ['4 2 1 2 1 0 3 0.5', '1 1 1 1 4 0 3 0.25']),
    },
    script: `atom_style hybrid mdpd full
read_data first
read_data second add merge
read_data second add 10 20
write_dump all custom state id mol type q x y z iz modify sort id`,
    outputs: ['state'],
  },
  {
    name: 'a written data file carries the run on',
    script: `${model('tilted')}run 10
write_data saved.data nocoeff
clear
${model('saved')}${ENERGIES}
run 10
group few id 1:12
${STATE.replace('all', 'few')}`,
    outputs: ['state'],
    digits: 7,
  },
  {
    name: 'rerun of a scaled dump in a tilted box',
    script: `${model('tilted')}dump d all custom 5 frames id xs ys zs vx vy vz
dump_modify d format float %.17g
${ENERGIES}
thermo 5
run 20
undump d
rerun frames first 5 skip 2 dump x y z vx vy vz`,
  },
  ...['box no', 'trim yes', 'add keep', 'add yes replace no', 'purge yes replace no add keep'].map(readDump),
];
