import { expect, test } from 'vitest';
import { LamellaError, runScript } from '../../src/index.js';
import { FLUID } from '../support/scripts.js';

async function expectRefusal(script, problem, remedy) {
  const error = await runScript(script, { name: 'in.bad' }).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(LamellaError);
  expect(error.location).toMatchObject({ file: 'in.bad', line: script.split('\n').length });
  expect(error.problem).toContain(problem);
  expect(error.remedy).toContain(remedy);
}

test.each([
  ['pair_stlye dpd 1 1 1', 'unknown command "pair_stlye"', 'Did you mean "pair_style"?'],
  ['constructor', 'unknown command', 'Lamella runs these commands'],
  ['run 10', 'there is no box', 'read_data or create_box'],
  ['units metres', 'the unit system is "metres"', 'lj, real'],
  ['read_data absent.data', 'cannot read "absent.data"', 'Check the name'],
  ['print ${nope}', '"nope" is not defined', '-var nope'],
  ['print ${open', 'is not complete', '${name}'],
  ['print "open', 'never closed', 'Close it'],
  ['print $(1/0)', 'needs 1 / 0', 'Check the numbers'],
  ['print $(sqrt(-1))', 'sqrt(-1)', 'Check the numbers'],
  ['print $(2+)', 'ends too soon', 'brackets and operators'],
  ['print $(process.exit(3))', 'unexpected "."', 'brackets and operators'],
  [`print $(${'('.repeat(500)}1${')'.repeat(500)})`, 'the formula', 'Split it up'],
  ['variable a equal 1 + 2', '"+ 2" is left over', 'needs quotes'],
  ['variable a equal v_a+1\nprint $a', 'depends on itself', '${a}'],
  ['variable a index "$a"\nprint $a', 'substitutions', 'names itself'],
  ['shell rm x', 'shell command', '--allow-shell'],
  ['boundary p p pf', 'the z boundary is "pf"', 'Give p'],
  ['region b block 0 1 0 1 1 0', 'down to 0 along z', 'lower bound first'],
  ['region b block 0 1 0 1 0 INF\ncreate_box 1 b', 'Infinity along z', 'finite bounds'],
  [
    'lattice fcc 1\nregion b block 0 1e4 0 1e4 0 1e4\ncreate_box 1 b\ncreate_atoms 1 box',
    'more than the limit',
    'smaller system',
  ],
  [
    'region b block 0 1 0 1 0 1\ncreate_box 1 b\ncreate_atoms 1 single 0 0 0\nrun 0',
    'type 1 has no mass',
    'mass 1 1.0',
  ],
])('%j is refused', expectRefusal);

test.each([
  ['pair_style lj/cut 2.5\npair_coeff 1 1 1 1\nrun 1', 'no coefficients for types 2 and 2', 'pair_coeff 2 2'],
  [
    'pair_style none\npair_style dpd 1 1 1\npair_coeff 1 1 25 4\npair_coeff 2 2 25 4\nrun 1',
    'types 1 and 2',
    'cannot be mixed',
  ],
  ['pair_style hybrid soft 1 gauss 1\npair_coeff 1 1 soft 1\npair_coeff 2 2 gauss 1 1\nrun 1', 'types 1 and 2', 'none'],
  [
    'pair_style hybrid soft 1 gauss 1\npair_coeff * * soft 1\nrun 1',
    'no pair of types uses the sub-style gauss',
    'take it out',
  ],
  ['pair_style hybrid soft 1 soft 2\npair_coeff * * soft 1.5', 'holds soft 2 times', '"soft 1"'],
  ['pair_coeff 1 1 25', 'gamma of dpd is missing', 'pair_coeff I J A GAMMA [CUTOFF]'],
  ['pair_coeff 1 1 25 4,5', 'gamma of dpd is "4,5"', 'decimal point'],
  ['pair_coeff 1 1 25 -1', 'gamma of dpd is -1', 'positive'],
  ['pair_coeff 1 3 25 4.5', 'the second type is 3', 'from 1 to 2'],
  ['pair_style eam', 'the pair style "eam" is not supported', 'LAMMPS'],
  ['pair_modify tail yes', 'tail is "yes"', 'no'],
  ['bond_coeff 1 1 1', 'no bond types', 'data file'],
  ['neigh_modify exclude type 1 2', 'the keyword is "exclude"', 'every'],
  ['run 10.0', 'the number of steps is "10.0"', 'whole number'],
  ['run 10 every 2', 'the keyword is "every"', 'upto'],
  ['timestep 0', 'the time step is 0', 'above zero'],
  ['units real', 'the box exists already', 'before read_data'],
  ['fix move all langevin 1 1 1 1', 'has the style nve already', 'unfix move'],
  ['fix bath all langevin 1 1 1 1 zero yes', 'zero is "yes"', 'no'],
  ['fix again all nve\nrun 1', 'moved twice', 'Remove one'],
  ['fix bath water langevin 1 1 1 1', 'no group "water"', 'all'],
  ['unfix absent', 'no fix "absent"', 'move'],
  ['create_atoms 1 random 99999999999 1 NULL', 'more than the limit', 'smaller system'],
  ['region far sphere 50 50 50 1\ncreate_atoms 1 random 1 1 far', 'no room inside the box', 'bounds'],
  ['thermo_style custom step tmep', 'no quantity "tmep"', 'temp'],
  ['thermo_modify format float %n', '"%n" is not a format', '%g'],
  ['print $(temp)', 'not known before a run', 'run 0'],
  ['dump d all custom 1 x id speed', 'no column "speed"', 'vx'],
  ['dump d all atom 1 x.gz', 'would hold plain text', '.gz'],
  ['dump d all atom 1 absent/x\nrun 1', 'cannot write "absent/x"', 'Check the name'],
  ['compute s all stress/atom NULL kinetic', 'the term is "kinetic"', 'ke, pair'],
  ['compute s all stress/atom NULL\nthermo_style custom c_s[1]', 'is per-atom', 'compute reduce'],
  ['compute s all stress/atom NULL\ndump d all custom 1 x c_s', 'has 6 values', 'c_s[1] to c_s[6]'],
  ['compute s all stress/atom NULL\ndump d all custom 1 x c_s[7]', 'the index of c_s is 7', 'from 1 to 6'],
  ['group none empty\ncompute v none stress/voronoi', 'the group "none" is empty', 'definition'],
  ['group none empty\nfix s none stress/grid 1 1 1 1 1 8 file x.h5', 'the group "none" is empty', 'definition'],
  ['fix s all stress/grid 1 1 1 1 1 8', 'no file to go to', 'file NAME.h5'],
  ['fix s all stress/grid 10 20 100 1 1 8 file x.h5', 'frames in a block is 20', 'from 1 to 10'],
  ['fix s all stress/grid 1 1 1 999 999 999 file x.h5', 'GiB', 'fewer cells'],
  ['fix s all stress/grid 1 1 1 1 1 8 file absent/x.h5\nrun 1', 'cannot write "absent/x.h5"', 'Check the name'],
  [
    'fix a all stress/grid 1 1 1 1 1 8 file x.h5\nfix b all stress/grid 1 1 1 1 1 8 file ./x.h5',
    'writes to',
    'another name',
  ],
  ['rerun frames dump x y', 'the field z is missing', 'dump x y z'],
  ['timestep 1\nrun 100', 'blew up on step', 'time step'],
])('in a fluid, %j is refused', (lines, problem, remedy) => expectRefusal(FLUID + lines, problem, remedy));
